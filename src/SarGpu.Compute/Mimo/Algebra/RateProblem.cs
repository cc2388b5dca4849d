using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace SarGpu.Compute.Mimo.Algebra;

/// <param name="Layers">R = Σ w wᴴ over these, strongest first. It keeps every limit, and meets at least one.</param>
/// <param name="Weights">For each limit, its share of the proof; they sum to 1.</param>
/// <param name="Gains">The eigenvalues of G M⁻¹ for M = Σ weight × limit, largest first.</param>
internal sealed record RateOptimum(Complex[][] Layers, double[] Weights, double[] Gains)
{
    /// <summary>
    /// The largest ln det(I + GR) under tr(MR) ≤ budget, by water-filling. Any R that keeps every limit has tr(MR) ≤ 1,
    /// so this is a proven bound, however the weights were found.
    /// </summary>
    public double BoundNats(double budget)
    {
        // Depths are counted from the strongest mode's 1/gain, so that a weak signal is not lost in rounding.
        double[] depths = [.. Gains.TakeWhile(gain => gain > 0).Select(gain => (1 / gain) - (1 / Gains[0]))];
        double level = depths.Select((_, last) => (budget + depths.Take(last + 1).Sum()) / (last + 1)).Min();
        return depths.Select((depth, k) => RateProblem.LogOnePlus(Gains[k] * Math.Max(0, level - depth))).Sum();
    }
}

/// <summary>
/// The largest ln det(I + GR) over R ⪰ 0 with tr(A_i R) ≤ 1. It is convex, and is solved through its dual: for weights w on the limits and
/// M = Σ w_i A_i, the best R is diagonal in the basis that makes M the identity and G diagonal. Newton's method finds the weights,
/// with the barriers μ Σ ln w_i and μ ln det R, and μ falls until the gap is closed.
/// </summary>
internal sealed class RateProblem
{
    private const double Gap = 2e-7, Dust = 1e-6;
    private const int MostStages = 40, MostSteps = 60;

    private readonly Hermitian channel;
    private readonly IReadOnlyList<Hermitian> limits;
    private readonly Hermitian[] terms;
    private readonly NewtonSystem system = new();
    private double barrier;

    private RateProblem(Hermitian channel, IReadOnlyList<Hermitian> limits)
    {
        (this.channel, this.limits) = (channel, limits);
        terms = [.. limits.Select(_ => new Hermitian(channel.Order))];
    }

    /// <param name="channel">G, positive semidefinite and not 0.</param>
    /// <param name="limits">Each A_i. The first is positive definite.</param>
    /// <param name="cancellation">Stops it.</param>
    public static RateOptimum Solve(Hermitian channel, IReadOnlyList<Hermitian> limits, CancellationToken cancellation)
    {
        var problem = new RateProblem(channel, limits);
        Point point = problem.Start();
        (RateOptimum Optimum, double Gap) best = (problem.Round(point), double.PositiveInfinity);
        for (int stage = 0; stage < MostStages && best.Gap > Gap && problem.barrier > 1e-14 * point.Weights.Sum(); stage++)
        {
            cancellation.ThrowIfCancellationRequested();
            point = problem.Centre(point);
            RateOptimum optimum = problem.Round(point);
            double gap = 1 - (Nats(channel, optimum.Layers) / optimum.BoundNats(1));
            best = gap < best.Gap ? (optimum, gap) : best;
            problem.barrier /= 8;
        }

        return best.Optimum;
    }

    /// <summary>ln det(I + GR) for R = WWᴴ, from the eigenvalues of WᴴGW.</summary>
    public static double Nats(Hermitian channel, Complex[][] layers) =>
        Modes(Hermitian.Of(layers.Length, (i, j) => channel.Between(layers[i], layers[j]))).Values.Sum(LogOnePlus);

    public static double LogOnePlus(double x) => x < 1e-5 ? x - (x * x / 2) : Math.Log(1 + x);

    /// <summary>The eigenvalues, largest first and none below 0, and the eigenvectors in that order.</summary>
    private static (double[] Values, Complex[][] Vectors) Modes(Hermitian matrix)
    {
        double unit = matrix.Norm > 0 ? matrix.Norm : 1;
        Evd<Complex> evd = Matrix<Complex>.Build.Dense(matrix.Order, matrix.Order, (k, l) => matrix[k, l] / unit).Evd(Symmetricity.Hermitian);
        int[] falling = [.. Enumerable.Range(0, matrix.Order).OrderByDescending(k => evd.EigenValues[k].Real)];
        return (
            Array.ConvertAll(falling, k => evd.EigenValues[k].Real > 1e-14 ? evd.EigenValues[k].Real * unit : 0),
            Array.ConvertAll(falling, k => evd.EigenVectors.Column(k).ToArray()));
    }

    /// <summary>Equal weights, with more on the first if another limit is indefinite, and of the size at which the best mode is just worth using.</summary>
    private Point Start()
    {
        double[] weights = [.. limits.Select(_ => 1.0 / limits.Count)];
        Point? point;
        while ((point = At(weights)) is null)
        {
            weights[0] = double.IsFinite(weights[0]) ? 4 * weights[0] : throw new ArgumentException("The first limit is not positive definite.");
        }

        double size = point.Gains[0] / (1 + point.Gains[0]);
        barrier = size * Math.Min(1, point.Gains[0]) / limits.Count;
        return At(Array.ConvertAll(weights, weight => size * weight))!;
    }

    private Point? At(double[] weights)
    {
        if (Congruence.Whitening(new Hermitian(channel.Order).SetToSum(limits, weights)) is not { } whitening)
        {
            return null;
        }

        (double[] gains, Complex[][] vectors) = Modes(whitening.Of(channel));
        double logDeterminant = -2 * Enumerable.Range(0, channel.Order).Sum(k => Math.Log(whitening[k, k].Real));
        return new Point(weights, gains, Array.ConvertAll(vectors, whitening.Back), logDeterminant);
    }

    /// <summary>A mode's power r, from gain / (1 + gain r) + μ / r = 1.</summary>
    private double Power(double gain)
    {
        double b = 1 - gain - (barrier * gain), root = Math.Sqrt((b * b) + (4 * gain * barrier));
        return b > 0 ? 2 * barrier / (b + root) : (root - b) / (2 * gain);
    }

    private double Dual(Point point) =>
        point.Weights.Sum(weight => weight - (barrier * Math.Log(weight))) - (barrier * point.LogDeterminant)
        + point.Gains.Sum(gain => Power(gain) is var power ? LogOnePlus(gain * power) - power + (barrier * Math.Log(power)) : 0);

    private Point Centre(Point point)
    {
        for (int count = 0; count < MostSteps; count++)
        {
            (double[] step, double decrement) = Newton(point);
            if (!(decrement > 1e-7 * barrier) || Advance(point, step, decrement) is not { } next)
            {
                break;
            }

            point = next;
        }

        return point;
    }

    /// <summary>Near the centre the whole step is safe, and the dual's fall may be lost in its rounding.</summary>
    private Point? Advance(Point point, double[] step, double decrement)
    {
        double value = Dual(point);
        for (double part = NewtonSystem.Reach(point.Weights, step); part > 1e-9; part /= 2)
        {
            if (At([.. point.Weights.Zip(step, (weight, change) => weight + (part * change))]) is { } next
                && (decrement < 0.05 * barrier || Dual(next) <= value - (0.1 * part * decrement)))
            {
                return next;
            }
        }

        return null;
    }

    /// <summary>In the modes' basis, entry (k, l) of R answers a change of that entry of M alone, against the curvature of the objective there.</summary>
    private (double[] Step, double Decrement) Newton(Point point)
    {
        int order = channel.Order;
        double[] powers = Array.ConvertAll(point.Gains, Power), slopes = [.. point.Gains.Zip(powers, (gain, power) => gain / (1 + (gain * power)))];
        Hermitian yielding = Hermitian.Of(order, (k, l) => 1 / Math.Sqrt((slopes[k] * slopes[l]) + (barrier / (powers[k] * powers[l]))));
        Congruence basis = Congruence.Onto(point.Directions);
        var descent = new double[limits.Count];
        for (int i = 0; i < limits.Count; i++)
        {
            basis.Of(limits[i], terms[i]);
            descent[i] = (barrier / point.Weights[i]) - 1;
            for (int k = 0; k < order; k++)
            {
                descent[i] += terms[i][k, k].Real * powers[k];
            }

            terms[i].SetToProduct(terms[i], yielding);
        }

        double[] step = [.. descent];
        if (!system.Factor(terms, Array.ConvertAll(point.Weights, weight => barrier / (weight * weight))))
        {
            return (step, 0);
        }

        system.Solve(step);
        return (step, RealVectors.Dot<double>(step, descent));
    }

    /// <summary>Leaves out the modes that only the barrier feeds, and scales the rest onto the tightest limit.</summary>
    private RateOptimum Round(Point point)
    {
        double[] powers = Array.ConvertAll(point.Gains, Power);
        Complex[][] layers =
        [
            .. point.Directions.Select((direction, k) => Array.ConvertAll(direction, entry => entry * Math.Sqrt(powers[k])))
                .Where((_, k) => k == 0 || (point.Gains[k] > 0 && powers[k] > Dust * powers[0])),
        ];
        Hermitian covariance = Hermitian.Outer(layers);
        double scale = 1 / Math.Sqrt(limits.Max(covariance.Dot)), sum = point.Weights.Sum();
        return new RateOptimum(
            [.. layers.Select(layer => Array.ConvertAll(layer, entry => entry * scale))],
            Array.ConvertAll(point.Weights, weight => weight / sum),
            Array.ConvertAll(point.Gains, gain => gain * sum));
    }

    /// <summary>Weights, the modes that they give, each a drive d with dᴴMd = 1, and ln det M.</summary>
    private sealed record Point(double[] Weights, double[] Gains, Complex[][] Directions, double LogDeterminant);
}
