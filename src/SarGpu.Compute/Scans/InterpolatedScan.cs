namespace SarGpu.Compute.Scans;

/// <summary>
/// A scan between its readings: cubic splines of log SAR down each column from the extrapolated surface, then cubic splines across each plane
/// on the scale that suits the scan. An area scan gives its one plane at every depth.
/// </summary>
internal sealed class InterpolatedScan : IDistribution
{
    private readonly double peakWKg;
    private readonly double[] depthsMm;
    private readonly double[][] logColumns;
    private readonly SplineScale lateralScale;

    public InterpolatedScan(Scan scan)
    {
        Scan = scan;
        peakWKg = Math.Max(scan.SarWKg.Max(), double.Epsilon);
        lateralScale = SplineScales.BestFor(scan.Layer(0));
        depthsMm = scan.DepthsMm;
        logColumns = [.. scan.SarWKg.Select(sar => SplineScale.Logarithm.From(sar / peakWKg)).Chunk(depthsMm.Length)];
        if (depthsMm.Length > 1 && depthsMm[0] > Region.ToleranceMm / 10)
        {
            double[] surface = SurfaceExtrapolation.Of(scan, logColumns);
            depthsMm = [0, .. depthsMm];
            logColumns = [.. logColumns.Select((column, i) => (double[])[surface[i], .. column])];
        }
    }

    public Scan Scan { get; }

    public string Name => Scan.Name;

    public Region Region => Scan.Region;

    public double DepthMm => depthsMm[^1];

    public SarMap Plane(Raster raster, double depthMm)
    {
        double[] down = depthsMm.Length == 1 ? [1] : Weights.Spline(depthsMm, [depthMm])[0];
        double[] coarse = Array.ConvertAll(logColumns, column => SplineScale.Logarithm.Back(Weights.Apply(down, column)));
        double top = Math.Max(coarse.Max(), double.Epsilon);
        double[] scaled = Array.ConvertAll(coarse, fraction => lateralScale.From(fraction / top));
        double[] fine = Weights.Apply(Weights.Spline(Scan.XMm, raster.XMm), Weights.Spline(Scan.YMm, raster.YMm), scaled);
        for (int i = 0; i < fine.Length; i++)
        {
            fine[i] = lateralScale.Back(fine[i]) * top * peakWKg;
        }

        return new SarMap(raster, fine);
    }
}
