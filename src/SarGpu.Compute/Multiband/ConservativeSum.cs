using SarGpu.Compute.Scans;

namespace SarGpu.Compute.Multiband;

/// <summary>The first conservative sum of correlated antennas, (Σ √SAR)². It is taken after interpolation, so their grids may differ.</summary>
internal sealed class ConservativeSum : IDistribution
{
    private readonly IDistribution[] antennas;

    private ConservativeSum(IDistribution[] antennas)
    {
        this.antennas = antennas;
        Region = Region.Common(antennas.Select(antenna => antenna.Region));
    }

    public string Name => string.Join(" with ", antennas.Select(antenna => antenna.Name));

    public Region Region { get; }

    public double DepthMm => antennas.Min(antenna => antenna.DepthMm);

    /// <summary>The antennas as one band.</summary>
    public static BandModel Of(IReadOnlyList<BandModel> antennas)
    {
        ConservativeSum? estimate = Sum(antennas.Select(antenna => antenna.Estimate)), volume = Sum(antennas.Select(antenna => antenna.Volume));
        InterpolatedScan[] zooms = [.. antennas.SelectMany(antenna => antenna.Zooms)];
        return new BandModel(BandModel.Remembered(Peak), Sum(antennas.Select(antenna => antenna.Area)), estimate, volume)
        {
            AreaScans = [.. antennas.SelectMany(antenna => antenna.AreaScans)],
            Zooms = zooms,
            Mismatch = antennas.Max(antenna => antenna.Mismatch),
        };

        // The sum may peak between the antennas, so only a distribution that covers all their zoom scans will do.
        BandPeak? Peak(double massKg) =>
            BandPeak.In(Covering(Sum(antennas.Select(antenna => antenna.Zooms is [var only] ? only : null))), PeakSource.Zoom, massKg)
            ?? BandPeak.In(Covering(volume), PeakSource.Volume, massKg)
            ?? BandPeak.In(Covering(estimate), PeakSource.Estimate, massKg)
            ?? Bound([.. antennas.Select(antenna => antenna.Peak(massKg))]);

        ConservativeSum? Covering(ConservativeSum? sum) =>
            sum is { Region.IsEmpty: false } && zooms.All(zoom => sum.Region.Contains(zoom.Region)) ? sum : null;
    }

    public SarMap Plane(Raster raster, double depthMm)
    {
        SarMap fields = SarMap.Sum(
            [.. antennas.Select(antenna => new SarMap(raster, Array.ConvertAll(antenna.Plane(raster, depthMm).SarWKg, Math.Sqrt)))]);
        return new SarMap(raster, Array.ConvertAll(fields.SarWKg, field => field * field));
    }

    private static ConservativeSum? Sum(IEnumerable<IDistribution?> parts) =>
        parts.All(part => part is not null) ? new ConservativeSum([.. parts!]) : null;

    /// <summary>By Minkowski's inequality no cube's average of (Σ √SAR)² exceeds (Σ √peak)².</summary>
    private static BandPeak? Bound(BandPeak?[] peaks) => peaks.Contains(null) ? null : new BandPeak(
        Math.Pow(peaks.Sum(peak => Math.Sqrt(peak!.SarWKg)), 2),
        peaks.Any(peak => peak!.Source == PeakSource.Fast) ? PeakSource.Fast : PeakSource.Bound);
}
