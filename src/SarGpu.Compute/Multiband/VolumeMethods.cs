using SarGpu.Compute.Scans;
using static System.FormattableString;

namespace SarGpu.Compute.Multiband;

/// <summary>Methods 3 and 4, which add the bands point by point and then average.</summary>
internal sealed class VolumeMethods(double massKg, MapCache maps)
{
    /// <summary>What extrapolation and interpolation add within a zoom scan of the usual steps.</summary>
    private const double ZoomUncertainty = 0.02;

    /// <summary>What a borrowed depth profile adds beyond it.</summary>
    private const double ExtensionUncertainty = 0.1;

    public MethodResult Method3(IReadOnlyList<BandResult> bands)
    {
        string? lack = Lack.Of(bands, band => band.Model.Area is not null, "an area scan")
            ?? Lack.Of(bands, band => band.Model.Estimate is not null, "a zoom scan");
        if (lack is not null)
        {
            return new MethodResult(3, null, lack);
        }

        Region common = Region.Common(bands.Select(band => band.Model.Estimate!.Region));
        if (Unenclosed(bands, common) is { } outside)
        {
            return new MethodResult(3, null, $"The area scans all cover only {common}, which does not enclose the zoom scan of {outside}. "
                + "Scan one region for all bands.");
        }

        SurfaceCube cube = Average(bands.Select(band => band.Model.Estimate!), common);
        double uncertaintyWKg = Uncertainty(bands, cube);
        return new MethodResult(
            3, cube.SarWKg, Invariant($"At x {cube.XMm:F1}, y {cube.YMm:F1} mm. The estimate's uncertainty is {uncertaintyWKg:G2} W/kg."))
        {
            Cube = cube,
            UncertaintyWKg = uncertaintyWKg,
        };
    }

    public MethodResult Method4(IReadOnlyList<BandResult> bands)
    {
        if (Lack.Of(bands, band => band.Model.Volume is not null, "a volume scan") is { } lack)
        {
            return new MethodResult(4, null, lack);
        }

        Region common = Region.Common(bands.Select(band => band.Model.Volume!.Region));
        if (Unenclosed(bands, common) is { } outside)
        {
            return new MethodResult(4, null, $"The volume scans all cover only {common}, which does not enclose the zoom scan of {outside}.");
        }

        // Without zoom scans to enclose, each band's own peak must at least be inside.
        if (bands.FirstOrDefault(band => band.Peak is { Source: PeakSource.Volume, Cube: { } own } && !common.Contains(own.Footprint)) is { } cut)
        {
            return new MethodResult(
                4, null, $"The volume scans all cover only {common}, which does not enclose the peak of {cut.Name}. Scan one grid for all bands.");
        }

        SurfaceCube cube = Average(bands.Select(band => band.Model.Volume!), common);
        return new MethodResult(4, cube.SarWKg, Invariant($"At x {cube.XMm:F1}, y {cube.YMm:F1} mm.")) { Cube = cube };
    }

    private static string? Unenclosed(IReadOnlyList<BandResult> bands, Region region) =>
        bands.FirstOrDefault(band => band.Model.Zooms.Any(zoom => !region.Contains(zoom.Region)))?.Name;

    private SurfaceCube Average(IEnumerable<IDistribution> bands, Region region) =>
        CubeSearch.Slide(SarMap.Sum([.. bands.Select(band => maps.DepthMean(band, region, massKg))]), region, massKg);

    /// <summary>
    /// Each band's part of the cube that lies beyond its zoom scans is in doubt. The bands' doubts add in full, since they share a cause.
    /// </summary>
    private double Uncertainty(IReadOnlyList<BandResult> bands, SurfaceCube cube)
    {
        double extendedWKg = bands.Select(band => band.Model).Sum(model =>
        {
            double beyond = 1 - (model.Zooms.Max(zoom => zoom.Region.Intersect(cube.Footprint).AreaMm2) / cube.Footprint.AreaMm2);
            double shareWKg = CubeSearch.DepthMean(model.Estimate!, cube.Footprint, massKg).SarWKg.Average();
            return beyond * shareWKg * double.Hypot(ExtensionUncertainty, model.Mismatch);
        });
        return double.Hypot(ZoomUncertainty * cube.SarWKg, extendedWKg);
    }
}
