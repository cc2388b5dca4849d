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
        SurfaceCube? judged = Array.Find(cubes, cube => cube.MassKg == limit?.MassKg);
        SurfaceCube weighed = judged ?? cubes[0];

        // A cube of another mass has no bearing on the verdict.
        Warning[] warnings =
        [
            .. ScanChecks.Warnings(scan, frequencyHz, limit),
            .. ScanChecks.SizeWarnings(scan, frequencyHz, limit),
            .. new ScanReview(scan, frequencyHz).Weigh(weighed, EdgeDoubts(weighed), judged is null ? null : limit),
            .. cubes.Where(cube => cube != weighed).SelectMany(EdgeDoubts).Where(doubt => !doubt.IsSlight)
                .Select(doubt => doubt.Warning),
            .. Limit.Warnings(limit is null ? [] : [frequencyHz ?? scan.Stated.FrequencyHz]),
        ];
        return new ScanPeaks(interpolated, interpolated.Plane(Raster.Over(scan.Region), 0), cubes, warnings)
        {
            Verdict = judged is null ? null : limit!.Judge(judged.SarWKg, warnings),
        };

        IEnumerable<Doubt> EdgeDoubts(SurfaceCube cube) =>
            cube.TouchesSide || !scan.IsNoise ? cube.Doubts(scan.Name) : [];
    }

    public DepthProfile Decay() => DepthProfile.Of(Interpolated);
}
