namespace SarGpu.Compute.Scans;

/// <summary>The decay with depth under a scan's highest reading, for drawing.</summary>
/// <param name="XMm">Where the column is.</param>
/// <param name="YMm">Where the column is.</param>
/// <param name="MeasuredDepthsMm">The depths of its readings. Above the first, the curve is extrapolated.</param>
/// <param name="MeasuredWKg">Its readings.</param>
/// <param name="CurveDepthsMm">From 0 to the last reading.</param>
/// <param name="CurveWKg">The SAR that the result rests on.</param>
internal sealed record DepthProfile(double XMm, double YMm, double[] MeasuredDepthsMm, double[] MeasuredWKg, double[] CurveDepthsMm, double[] CurveWKg)
{
    private const int CurveSteps = 100;

    public static DepthProfile Of(InterpolatedScan interpolated)
    {
        Scan scan = interpolated.Scan;
        int peak = scan.Layer(0).PeakIndex;
        (double xMm, double yMm) = scan.Raster.PointOf(peak);
        double[] depthsMm = [.. Enumerable.Range(0, CurveSteps + 1).Select(step => interpolated.DepthMm * step / CurveSteps)];
        double[] curveWKg = Array.ConvertAll(depthsMm, depthMm => interpolated.Plane(new Raster([xMm], [yMm]), depthMm).SarWKg[0]);
        return new DepthProfile(xMm, yMm, scan.DepthsMm, scan.Column(peak), depthsMm, curveWKg);
    }
}
