using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Scans;

/// <summary>What the reports of one scan and of several bands both draw.</summary>
internal static class ScanPictures
{
    public const string Method =
        "The liquid is homogeneous, with a density of 1000 kg/m³, and z is the depth from the inner surface of the shell. Readings are extrapolated to the surface "
        + "and interpolated to 1 mm or finer, and the cube slides on the surface. This follows IEC 62209; SarGpu is not certified to that standard.";

    private const int DepthSteps = 11;

    /// <summary>Whole millimetres from the surface to about the far face of a cube, or as deep as the data goes.</summary>
    public static double[] Depths(double massKg, double knownMm)
    {
        double stepMm = Math.Ceiling(SurfaceCube.SideMmOf(massKg) / DepthSteps);
        return [.. Enumerable.Range(0, DepthSteps + 1).Select(step => step * stepMm).Where(depthMm => depthMm <= knownMm)];
    }

    public static Slice SliceOf(SarMap sar, Region region, string title, SurfaceCube? cube, double depthMm)
    {
        (int nx, int ny) = (sar.Raster.XMm.Length, sar.Raster.YMm.Length);
        MapAxis Side(string name, double lowMm, double lengthMm, int count) =>
            new(name, Axis.Uniform(lowMm / 1000, lengthMm / 1000 / count, count), 0, count, Math.Max(region.WidthMm, region.HeightMm) / 1000);
        double unitWKg = sar.PeakWKg > 0 ? sar.PeakWKg : 1;
        var map = new Map(Side("x", region.X0Mm, region.WidthMm, nx), Side("y", region.Y0Mm, region.HeightMm, ny), unitWKg);
        for (int at = 0; at < sar.SarWKg.Length; at++)
        {
            map.Add(at / ny, at % ny, (float)(sar.SarWKg[at] / unitWKg));
        }

        return new Slice(map, $"{title}, z = {Words.Mm(depthMm)} mm", depthMm <= cube?.SideMm ? cube.Footprint : null);
    }

    public static Curve CurveOf(string name, DepthProfile profile)
    {
        (double X, double Y)[] curve = [.. profile.CurveDepthsMm.Zip(profile.CurveWKg)], readings = [.. profile.MeasuredDepthsMm.Zip(profile.MeasuredWKg)];
        return new Curve(name, [readings[0], .. curve.Where(point => point.X > readings[0].X)], readings)
        {
            Extrapolated = [.. curve.Where(point => point.X < readings[0].X)],
        };
    }

    public static Picture Decay(IReadOnlyList<Curve> curves) => new(
        "decay",
        "Decay with depth",
        "SAR under the highest reading. Markers are readings, and the dotted part is the extrapolation to the surface, where a probe cannot reach.",
        LineChart.Of("Depth z (mm)", "Local SAR", curves));

    public static string Describe(Scan scan) =>
        $"{scan.XMm.Length} × {scan.YMm.Length} × {scan.DepthsMm.Length} points: {scan.Region}, "
        + $"z {Words.Mm(scan.DepthsMm[0])}{(scan.DepthsMm.Length > 1 ? $" to {Words.Mm(scan.DepthsMm[^1])}" : "")} mm";

    public static string Place(double xMm, double yMm) => Words.Position(Math.Round(xMm, 1), Math.Round(yMm, 1));
}
