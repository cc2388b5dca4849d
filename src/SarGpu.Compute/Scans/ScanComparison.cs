namespace SarGpu.Compute.Scans;

/// <summary>
/// Two scans of one source on the shallowest plane that both reach. The finer is interpolated to the readings of the
/// coarser, so that coarse steps do not pass for a difference.
/// </summary>
/// <param name="Ratio">
/// The level of the first over that of the second; of their highest readings if they differ in shape.
/// </param>
/// <param name="DiffersInShape">Whether they differ by more than a factor, as when the device moved between them.</param>
internal sealed record ScanComparison(double Ratio, bool DiffersInShape)
{
    /// <summary>The relative rms difference, at one level, that sound scans stay below.</summary>
    private const double LargestResidual = 0.25;

    /// <summary>Scans that meet only below this share of their peaks say too little about each other.</summary>
    private const double LeastShareOfPeak = 0.1;

    /// <summary>Null when they have too little in common.</summary>
    public static ScanComparison? Of(Scan first, Scan second)
    {
        bool swap = second.DepthsMm.Length > 1
            && (first.DepthsMm.Length == 1 || first.LateralStepMm > second.LateralStepMm);
        (Scan fine, Scan coarse) = swap ? (second, first) : (first, second);
        Region region = fine.Region;
        var shared = new Raster(
            [.. coarse.XMm.Where(xMm => region.Contains(xMm, region.Y0Mm))],
            [.. coarse.YMm.Where(yMm => region.Contains(region.X0Mm, yMm))]);
        double depthMm = coarse.DepthsMm.Length == 1
            ? coarse.DepthsMm[0]
            : Math.Max(fine.DepthsMm[0], coarse.DepthsMm[0]);
        if (shared.Count == 0 || depthMm > Math.Min(fine.DepthsMm[^1], coarse.DepthsMm[^1]))
        {
            return null;
        }

        (InterpolatedScan one, InterpolatedScan other) = (new(first), new(second));
        (double[] a, double[] b) = (one.Plane(shared, depthMm).SarWKg, other.Plane(shared, depthMm).SarWKg);
        (double peakA, double peakB) =
            (one.Plane(first.Raster, depthMm).PeakWKg, other.Plane(second.Raster, depthMm).PeakWKg);
        if (a.Max() <= LeastShareOfPeak * peakA && b.Max() <= LeastShareOfPeak * peakB)
        {
            return null;
        }

        (double rmsA, double rmsB) = (Rms(a), Rms(b));
        if (Rms([.. a.Zip(b, (x, y) => x - y)]) < Scan.FaintWKg / 3)
        {
            return new ScanComparison(1, DiffersInShape: false);
        }

        // A scan of zeros has no shape, and cannot be raised to the other's level.
        double residual = rmsA > 0 && rmsB > 0 ? Rms([.. a.Zip(b, (x, y) => (x / rmsA) - (y / rmsB))]) : 1;
        return residual > LargestResidual
            ? new ScanComparison(peakA / peakB, DiffersInShape: true)
            : new ScanComparison(rmsA / rmsB, DiffersInShape: false);
    }

    private static double Rms(double[] values) => Math.Sqrt(values.Average(value => value * value));
}
