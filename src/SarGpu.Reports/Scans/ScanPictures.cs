using SarGpu.Compute.Scans;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;
using SarGpu.Views;

namespace SarGpu.Reports.Scans;

/// <summary>What the reports of one scan and of several bands both draw.</summary>
internal static class ScanPictures
{
    public const string Method =
        "The liquid is homogeneous, with a density of 1000 kg/m³, and z is the depth from the inner surface of the shell. "
        + "Readings are extrapolated to the surface and interpolated to 1 mm or finer, and the cube slides on the surface. "
        + "This follows IEC 62209; SarGpu is not certified to that standard.";

    /// <summary>The maps, and the decay with depth.</summary>
    public static IEnumerable<Picture> Of(ReportContent content)
    {
        IEnumerable<Picture> maps = content.Maps.Select(Picture.Of);
        return content.Decays.Count == 0 ? maps : maps.Append(new Picture(
            "decay",
            "Decay with depth",
            "SAR under the highest reading. Markers are readings, and the dotted part is the extrapolation to the surface, "
                + "where a probe cannot reach.",
            LineChart.Of("Depth z (mm)", "Local SAR", [.. content.Decays.Select(decay => CurveOf(decay.Name, decay.Place, decay.Profile))])));
    }

    private static Curve CurveOf(string name, int place, DepthProfile profile)
    {
        (double X, double Y)[] curve = [.. profile.CurveDepthsMm.Zip(profile.CurveWKg)];
        (double X, double Y)[] readings = [.. profile.MeasuredDepthsMm.Zip(profile.MeasuredWKg)];
        return new Curve(name, [readings[0], .. curve.Where(point => point.X > readings[0].X)], readings)
        {
            Extrapolated = [.. curve.Where(point => point.X < readings[0].X)],
            StandIn = $"Band {place + 1}",
        };
    }
}
