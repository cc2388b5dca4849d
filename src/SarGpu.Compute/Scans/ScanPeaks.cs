using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scans;

/// <summary>The peak spatial-average SAR of a zoom or volume scan.</summary>
/// <param name="Interpolated">The scan, and the distribution made from it.</param>
/// <param name="Surface">The SAR extrapolated to z = 0.</param>
/// <param name="Cubes">The best cube of each mass.</param>
/// <param name="Warnings">Doubts about the scan.</param>
internal sealed record ScanPeaks(InterpolatedScan Interpolated, SarMap Surface, IReadOnlyList<SurfaceCube> Cubes, IReadOnlyList<Warning> Warnings)
{
    public Scan Scan => Interpolated.Scan;

    /// <summary>Null without a limit, or when its mass is not among the masses.</summary>
    public Verdict? Verdict { get; init; }

    public static ScanPeaks Of(Scan scan, IReadOnlyList<double> massesKg, double? frequencyHz = null, Limit? limit = null)
    {
        var interpolated = new InterpolatedScan(scan);
        SurfaceCube[] cubes = [.. massesKg.Select(massKg => CubeSearch.Find(interpolated, massKg))];
        Warning[] warnings =
        [
            .. ScanChecks.Warnings(scan, frequencyHz),
            .. cubes.SelectMany(cube => cube.Warnings(scan.Name)),
            .. Limit.Warnings(limit is null ? [] : [frequencyHz]),
        ];
        return new ScanPeaks(interpolated, interpolated.Plane(Raster.Over(scan.Region), 0), cubes, warnings)
        {
            Verdict = Array.Find(cubes, cube => cube.MassKg == limit?.MassKg) is { } judged ? limit!.Judge(judged.SarWKg) : null,
        };
    }

    public DepthProfile Decay() => DepthProfile.Of(Interpolated);
}
