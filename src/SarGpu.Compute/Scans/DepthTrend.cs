namespace SarGpu.Compute.Scans;

/// <summary>How a zoom or volume scan's readings change with depth.</summary>
/// <param name="Steadiness">
/// The sum of the steps down every column over the sum of their sizes: -1 for a steady fall, near 0 for noise and 1 for
/// a steady rise.
/// </param>
/// <param name="Rise">The deepest plane's sum over the first's.</param>
internal readonly record struct DepthTrend(double Steadiness, double Rise)
{
    /// <summary>Between closer planes, noise would hide the trend.</summary>
    private const int MostSteps = 6;

    public bool IsSteady => Math.Abs(Steadiness) > 0.6;

    /// <summary>A probe's zero may drift steadily too, but not far.</summary>
    public bool IsReversed => IsSteady && Rise > 1.2;

    public static DepthTrend Of(Scan scan)
    {
        int depths = scan.DepthsMm.Length, steps = Math.Min(MostSteps, depths - 1);
        double firstWKg = 0, lastWKg = 0, travelWKg = 0;
        for (int top = 0; top < scan.SarWKg.Length; top += depths)
        {
            ReadOnlySpan<double> column = scan.SarWKg.AsSpan(top, depths);
            firstWKg += column[0];
            lastWKg += column[^1];
            for (int step = 0; step < steps; step++)
            {
                travelWKg += Math.Abs(column[(step + 1) * (depths - 1) / steps] - column[step * (depths - 1) / steps]);
            }
        }

        return travelWKg > 0
            ? new DepthTrend((lastWKg - firstWKg) / travelWKg, lastWKg / firstWKg)
            : new DepthTrend(0, 1);
    }
}
