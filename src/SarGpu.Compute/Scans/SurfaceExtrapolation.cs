namespace SarGpu.Compute.Scans;

/// <summary>
/// From the readings up to the shell, which a probe cannot reach. A cubic through the first four depths follows the near field but multiplies
/// noise about sixfold; a line through the first two is steady but biased. Their difference varies slowly across the surface, so each column
/// takes its own line, plus that difference averaged over its neighbours with their SAR as the weight.
/// </summary>
internal static class SurfaceExtrapolation
{
    private const double NeighbourhoodMm = 7;

    /// <summary>Readings this far below the first, under the peak, may be noise, and are not extrapolated from.</summary>
    private const double TrustedFraction = 0.03;

    /// <summary>No column is continued above this many times the highest reading, raised by the decay of the whole plane.</summary>
    private const double LargestExcess = 10;

    /// <param name="scan">At least <see cref="Scan.FewestDepths"/> deep.</param>
    /// <param name="logColumns">Its columns on <see cref="SplineScale.Logarithm"/>.</param>
    /// <returns>The surface value of each column, on the same scale.</returns>
    public static double[] Of(Scan scan, double[][] logColumns)
    {
        SarMap first = scan.Layer(0);
        double[] underPeak = scan.Column(first.PeakIndex);
        int trusted = underPeak.TakeWhile(sar => sar > TrustedFraction * underPeak[0]).Count();
        double[] line = Weights.Polynomial(scan.DepthsMm[..2], 0);
        double[] curve = Weights.Polynomial(scan.DepthsMm[..Math.Clamp(trusted, 2, Scan.FewestDepths)], 0);
        double[] surface = Array.ConvertAll(logColumns, column => Weights.Apply(line, column));
        double[] bend = [.. logColumns.Select((column, i) => first.SarWKg[i] * (Weights.Apply(curve, column) - surface[i]))];

        double[][] nearX = Weights.Gaussian(scan.XMm, NeighbourhoodMm), nearY = Weights.Gaussian(scan.YMm, NeighbourhoodMm);
        double[] pooledBend = Weights.Apply(nearX, nearY, bend), pooledWeight = Weights.Apply(nearX, nearY, first.SarWKg);
        double ceiling = SplineScale.Logarithm.From(CeilingShare(scan, first));
        return [.. surface.Select((value, i) =>
            Math.Min(ceiling, pooledWeight[i] > 0 ? value + (pooledBend[i] / pooledWeight[i]) : value))];
    }

    /// <summary>As a share of the highest reading. Without it, zeros among noise are continued to thousands of times that.</summary>
    private static double CeilingShare(Scan scan, SarMap first)
    {
        double firstWKg = first.SarWKg.Sum(), secondWKg = scan.Layer(1).SarWKg.Sum();
        double steps = scan.DepthsMm[0] / (scan.DepthsMm[1] - scan.DepthsMm[0]);
        return secondWKg > 0 ? LargestExcess * Math.Pow(Math.Max(1, firstWKg / secondWKg), steps) : double.PositiveInfinity;
    }
}
