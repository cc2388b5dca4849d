using SarGpu.Compute.Scans;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;
using static SarGpu.Reports.Scans.ScanPictures;

namespace SarGpu.Reports.Scans;

internal static class ScanReport
{
    /// <param name="result">The result.</param>
    /// <param name="powerRatio">What the readings were multiplied by.</param>
    /// <param name="scale">Of the colours.</param>
    public static Report Of(ScanPeaks result, double powerRatio, Scale? scale)
    {
        Scan scan = result.Scan;
        DepthProfile decay = result.Decay();
        return new Report("Peak spatial-average SAR of a scan", [scan.Name], "cpu")
        {
            Headlines = [.. result.Cubes.Select(
                cube => new Headline($"Over {Words.Grams(cube.MassKg)}", cube.SarWKg, $"cube at x, y = {Place(cube.XMm, cube.YMm)} mm"))],
            Verdict = result.Verdict,
            Pictures = [Maps(result, scale ?? Scale.Linear), Decay([CurveOf($"at x, y = {Place(decay.XMm, decay.YMm)} mm", decay)])],
            Inputs =
            [
                Table.Facts(
                    scan.Name,
                    ("Grid", Describe(scan)),
                    ("Scaled for power by", powerRatio == 1 ? "" : Words.Number(powerRatio, 6)),
                    ("Highest reading", $"{Words.Sar(scan.SarWKg.Max())} W/kg"),
                    ("At the surface", $"{Words.Sar(result.Surface.PeakWKg)} W/kg, extrapolated")),
            ],
            Assumptions = [Method],
            Warnings = result.Warnings,
        };
    }

    private static Picture Maps(ScanPeaks result, Scale scale)
    {
        InterpolatedScan scan = result.Interpolated;
        double[] depthsMm = Depths(result.Cubes.Max(cube => cube.MassKg), scan.DepthMm);
        SarMap[] planes = Array.ConvertAll(depthsMm, depthMm => scan.Plane(result.Surface.Raster, depthMm));
        SliceStack[] stacks = [.. result.Cubes.Select(cube => new SliceStack(
            [.. planes.Zip(depthsMm, (plane, depthMm) => SliceOf(plane, scan.Region, Words.Grams(cube.MassKg), cube, depthMm))]))];
        return new Picture(
            "maps",
            "Where the cubes stand",
            "Local SAR between the readings, on a plane parallel to the phantom's surface. The red square is the cube with the largest average.",
            MapFigure.Of(stacks, scale, new Slider("Depth", depthsMm, [.. Enumerable.Range(0, stacks.Length)])));
    }
}
