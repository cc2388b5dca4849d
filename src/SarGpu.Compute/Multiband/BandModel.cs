using SarGpu.Compute.Scans;

namespace SarGpu.Compute.Multiband;

/// <summary>What a band's peak rests on.</summary>
internal enum PeakSource
{
    Stated,
    Zoom,
    Volume,

    /// <summary>Method 3's estimate, for correlated antennas whose zoom scans lie in different places.</summary>
    Estimate,

    /// <summary>(Σ √peak)² over correlated antennas, which no phases can exceed.</summary>
    Bound,

    /// <summary>Fast SAR, which serves for screening only.</summary>
    Fast,
}

/// <param name="SarWKg">The peak spatial-average SAR.</param>
/// <param name="Source">What it rests on.</param>
/// <param name="Cube">Where it is, if a scan shows that.</param>
internal sealed record BandPeak(double SarWKg, PeakSource Source, SurfaceCube? Cube = null)
{
    public bool IsMeasured => Source != PeakSource.Fast;

    public string SourceText => Source switch
    {
        PeakSource.Stated => "stated value",
        PeakSource.Zoom => "zoom scan",
        PeakSource.Volume => "volume scan",
        PeakSource.Estimate => "area and zoom scans",
        PeakSource.Bound => "fcs of the antennas' peaks",
        _ => "fast SAR from the area scan",
    };

    public static BandPeak? In(IDistribution? distribution, PeakSource source, double massKg) =>
        distribution is not null && CubeSearch.Find(distribution, massKg) is var cube ? new BandPeak(cube.SarWKg, source, cube) : null;
}

/// <summary>A band as methods 1 to 4 see it, whether it is one antenna or several. What its data cannot give is null.</summary>
/// <param name="Peak">For method 1, by mass.</param>
/// <param name="Area">For method 2: the plane of the area scan.</param>
/// <param name="Estimate">For method 3.</param>
/// <param name="Volume">For method 4.</param>
internal sealed record BandModel(Func<double, BandPeak?> Peak, IDistribution? Area, IDistribution? Estimate, IDistribution? Volume)
{
    /// <summary>The scans behind <see cref="Area"/>.</summary>
    public IReadOnlyList<Scan> AreaScans { get; init; } = [];

    public IReadOnlyList<InterpolatedScan> Zooms { get; init; } = [];

    /// <summary>See <see cref="ExtendedZoom.Mismatch"/>.</summary>
    public double Mismatch { get; init; }

    public static BandModel Of(Measurement measurement, Liquid? liquid)
    {
        InterpolatedScan? area = Interpolate(measurement.Area), volume = Interpolate(measurement.Volume);
        InterpolatedScan[] zooms = [.. measurement.Zooms.Select(zoom => new InterpolatedScan(zoom))];
        ExtendedZoom? estimate = area is not null && zooms.Length > 0 ? new ExtendedZoom(area, zooms) : null;
        return new BandModel(Remembered(Peak), area, estimate, volume)
        {
            AreaScans = area is null ? [] : [area.Scan],
            Zooms = zooms,
            Mismatch = estimate?.Mismatch() ?? 0,
        };

        BandPeak? Peak(double massKg) => zooms
            .Select(zoom => BandPeak.In(zoom, PeakSource.Zoom, massKg))
            .Append(measurement.StatedWKg(massKg) is { } stated ? new BandPeak(stated, PeakSource.Stated) : null)
            .MaxBy(peak => peak?.SarWKg)
            ?? BandPeak.In(volume, PeakSource.Volume, massKg)
            ?? BandPeak.In(area is null || liquid is null ? null : new FastSar(area, liquid), PeakSource.Fast, massKg);
    }

    public static Func<double, BandPeak?> Remembered(Func<double, BandPeak?> peak)
    {
        Dictionary<double, BandPeak?> known = [];
        return massKg => known.TryGetValue(massKg, out BandPeak? found) ? found : known[massKg] = peak(massKg);
    }

    /// <summary>This model, with what it lacks taken from a less exact one.</summary>
    public BandModel Or(BandModel fallback) => new(
        massKg => Peak(massKg) is { IsMeasured: true } own ? own : fallback.Peak(massKg) ?? Peak(massKg),
        Area ?? fallback.Area,
        Estimate ?? fallback.Estimate,
        Volume ?? fallback.Volume)
    {
        AreaScans = Area is null ? fallback.AreaScans : AreaScans,
        Zooms = Zooms.Count == 0 || (Estimate is null && fallback.Estimate is not null) ? [.. Zooms, .. fallback.Zooms] : Zooms,
        Mismatch = Estimate is null ? fallback.Mismatch : Mismatch,
    };

    private static InterpolatedScan? Interpolate(Scan? scan) => scan is null ? null : new InterpolatedScan(scan);
}
