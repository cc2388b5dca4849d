namespace SarGpu.Compute.Scans;

/// <summary>
/// A scale on which SAR, as a fraction s of its peak, is smooth enough for a spline through coarse readings. The offsets keep zeros and
/// readings at the noise floor from ringing.
/// </summary>
internal enum SplineScale
{
    /// <summary>ln(s + 0.003): for exponential decay and Gaussian peaks.</summary>
    Logarithm,

    /// <summary>1/(s + 0.2): for the sharp peak with long tails of an antenna close to the shell.</summary>
    Reciprocal,

    /// <summary>s itself: for interference fringes, whose nulls the other two cannot follow.</summary>
    Linear,
}

internal static class SplineScales
{
    private const double LogarithmOffset = 0.003;
    private const double ReciprocalOffset = 0.2;

    /// <summary>A spline that would rise further than this above its readings is ringing, and is cut off.</summary>
    private const double LargestRise = 2;

    public static double From(this SplineScale scale, double fraction) => scale switch
    {
        SplineScale.Logarithm => Math.Log(fraction + LogarithmOffset),
        SplineScale.Reciprocal => 1 / (fraction + ReciprocalOffset),
        _ => fraction,
    };

    public static double Back(this SplineScale scale, double value) => Math.Max(0, scale switch
    {
        SplineScale.Logarithm => Math.Exp(value) - LogarithmOffset,
        SplineScale.Reciprocal => (1 / Math.Max(value, 1 / (LargestRise + ReciprocalOffset))) - ReciprocalOffset,
        _ => value,
    });

    /// <summary>Cross-validation: the scale on which the peak of a layer and its four neighbours are best predicted from the other readings.</summary>
    public static SplineScale BestFor(SarMap layer)
    {
        (double[] xMm, double[] yMm) = layer.Raster;
        (int i, int j) = Math.DivRem(layer.PeakIndex, yMm.Length);
        double peakWKg = Math.Max(layer.PeakWKg, double.Epsilon);
        double[] alongX = [.. xMm.Select((_, at) => layer.SarWKg[(at * yMm.Length) + j] / peakWKg)];
        double[] alongY = [.. yMm.Select((_, at) => layer.SarWKg[(i * yMm.Length) + at] / peakWKg)];
        (SplineScale best, double least) = (SplineScale.Logarithm, double.PositiveInfinity);
        for (SplineScale scale = SplineScale.Logarithm; scale <= SplineScale.Linear; scale++)
        {
            double error = scale.SquaredError(xMm, alongX, i) + scale.SquaredError(yMm, alongY, j);
            (best, least) = error < least ? (scale, error) : (best, least);
        }

        return best;
    }

    private static double SquaredError(this SplineScale scale, double[] knots, double[] fractions, int peak)
    {
        double[] scaled = Array.ConvertAll(fractions, fraction => scale.From(fraction));
        double error = 0;
        for (int left = Math.Max(1, peak - 1); left <= Math.Min(knots.Length - 2, peak + 1); left++)
        {
            double[] weights = Weights.Spline([.. knots[..left], .. knots[(left + 1)..]], [knots[left]])[0];
            error += Math.Pow(scale.Back(Weights.Apply(weights, [.. scaled[..left], .. scaled[(left + 1)..]])) - fractions[left], 2);
        }

        return error;
    }
}
