using MathNet.Numerics.Interpolation;

namespace SarGpu.Compute.Scans;

/// <summary>Interpolation is linear in the data, so it is held as weights: one row for each point wanted, one column for each knot.</summary>
internal static class Weights
{
    /// <summary>
    /// A cubic spline whose end slopes are those of the cubics through the last four knots. Points beyond the knots get the end value.
    /// </summary>
    public static double[][] Spline(double[] knots, double[] points)
    {
        double[][] weights = Array.ConvertAll(points, _ => new double[knots.Length]);
        int end = Math.Min(4, knots.Length);
        for (int k = 0; k < knots.Length; k++)
        {
            double[] unit = Unit(knots.Length, k);
            double firstSlope = new NevillePolynomialInterpolation(knots[..end], unit[..end]).Differentiate(knots[0]);
            double lastSlope = new NevillePolynomialInterpolation(knots[^end..], unit[^end..]).Differentiate(knots[^1]);
            var spline = CubicSpline.InterpolateBoundariesSorted(
                knots, unit, SplineBoundaryCondition.FirstDerivative, firstSlope, SplineBoundaryCondition.FirstDerivative, lastSlope);
            for (int i = 0; i < points.Length; i++)
            {
                weights[i][k] = spline.Interpolate(Math.Clamp(points[i], knots[0], knots[^1]));
            }
        }

        return weights;
    }

    /// <summary>The polynomial through all the knots, at one point.</summary>
    public static double[] Polynomial(double[] knots, double point)
    {
        var weights = new double[knots.Length];
        for (int k = 0; k < knots.Length; k++)
        {
            weights[k] = new NevillePolynomialInterpolation(knots, Unit(knots.Length, k)).Interpolate(point);
        }

        return weights;
    }

    /// <summary>Gaussian smoothing at the knots themselves, not normalised.</summary>
    public static double[][] Gaussian(double[] knots, double sigma) =>
        Array.ConvertAll(knots, centre => Array.ConvertAll(knots, knot => Math.Exp(-0.5 * Math.Pow((knot - centre) / sigma, 2))));

    /// <summary>Σ weights[k] × values[k]; there may be more values than weights.</summary>
    public static double Apply(ReadOnlySpan<double> weights, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            sum += weights[k] * values[k];
        }

        return sum;
    }

    /// <summary>Applies weights along both axes of a plane that has y fastest.</summary>
    public static double[] Apply(double[][] alongX, double[][] alongY, double[] plane) => ApplyAndTranspose(alongX, ApplyAndTranspose(alongY, plane));

    private static double[] ApplyAndTranspose(double[][] weights, double[] plane)
    {
        int length = weights[0].Length, rows = plane.Length / length;
        var result = new double[weights.Length * rows];
        for (int i = 0; i < weights.Length; i++)
        {
            for (int row = 0; row < rows; row++)
            {
                result[(i * rows) + row] = Apply(weights[i], plane.AsSpan(row * length, length));
            }
        }

        return result;
    }

    private static double[] Unit(int length, int at)
    {
        var unit = new double[length];
        unit[at] = 1;
        return unit;
    }
}
