using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Mimo.Algebra;

/// <summary>Σ c_j V_j for some points V, with weights c ≥ 0 that sum to 1. At no drive is it above the largest of them.</summary>
internal sealed record Mixture(Hermitian[] Points, double[] Weights)
{
    public Hermitian Matrix { get; } = new Hermitian(Points[0].Order).SetToSum(Points, Weights);

    public static Mixture Of(Hermitian point) => new([point], [1]);
}

/// <summary>What was found of the largest smallest eigenvalue of mixture − Q.</summary>
/// <param name="Proof">A mixture above Q, checked by a Cholesky factorisation; null if none was found.</param>
/// <param name="Margin">That eigenvalue is at least this.</param>
/// <param name="Witness">The covariance, of trace 1, at which Q came highest beside every point.</param>
internal readonly record struct Cover(Mixture? Proof, double Margin, Hermitian Witness);

/// <summary>
/// Looks for a mixture of points that is above Q at every drive. It minimises t under Σ c_j V_j − Q + tI ≻ 0 by Newton's method on a barrier,
/// with few points at a time. The inverse of that matrix is a covariance, at which the highest of all the points is the next to join,
/// and at which a Q above them all shows that there is no cover. One thread uses an instance at a time.
/// </summary>
/// <param name="order">N.</param>
/// <param name="scale">The size of margin that matters. One a thousand times smaller counts as none.</param>
internal sealed class CoverProblem(int order, double scale)
{
    private const int MostSteps = 80, MostPoints = 48;

    private readonly Dominance dominance = new(order);
    private readonly Congruence whitening = new(order), adjoint = new(order);
    private readonly NewtonSystem system = new();
    private readonly Hermitian identity = Hermitian.Identity(order), sum = new(order), inverse = new(order);
    private readonly Hermitian[] terms = [.. Enumerable.Range(0, MostPoints + 1).Select(_ => new Hermitian(order))];

    // The unknowns are t, which is the weight of I, and then the weights of the points in use.
    private readonly Hermitian[] used = new Hermitian[MostPoints + 1];
    private readonly double[] weights = new double[MostPoints + 1], trial = new double[MostPoints + 1], step = new double[MostPoints + 1];
    private int count;
    private double barrier;

    /// <param name="points">All that may be used.</param>
    /// <param name="q">What is to be covered.</param>
    /// <param name="start">A mixture of them that is thought to be near.</param>
    /// <param name="precision">It ends once the margin is known to this share of itself.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cover Solve(List<Hermitian> points, Hermitian q, Mixture start, double precision)
    {
        Begin(q, start);
        var witness = new Hermitian(order);
        double most = double.PositiveInfinity;
        for (int steps = 0; steps < MostSteps && double.IsFinite(LogBarrier(q, weights)); steps++)
        {
            dominance.Invert(whitening);
            adjoint.SetToAdjoint(whitening).Of(identity, inverse);
            double trace = inverse.Trace, least = -weights[0];
            (Hermitian highest, double value) = Highest(points);
            if ((value - inverse.Dot(q)) / trace is var above && above < most)
            {
                most = above;
                witness.SetTo(inverse, 1 / trace);
            }

            if (most - least <= Math.Max(1e-3 * scale, precision * Math.Max(least, -most)))
            {
                break;
            }

            barrier = steps == 0 ? 1 / trace : barrier;
            if (!Join(highest, q) && !Advance(q))
            {
                break;
            }
        }

        return new Cover(weights[0] <= 0 ? Proven(q) : null, -weights[0], witness);
    }

    private void Begin(Hermitian q, Mixture start)
    {
        count = 1;
        used[0] = identity;
        for (int j = 0; j < start.Points.Length; j++)
        {
            if (start.Weights[j] >= 0.02 / start.Points.Length && count < MostPoints / 2)
            {
                (used[count], weights[count]) = (start.Points[j], start.Weights[j] + (0.05 / start.Points.Length));
                count++;
            }
        }

        Normalise(weights.AsSpan(1, count - 1));
        weights[0] = 0.1 * scale;
        while (!double.IsFinite(LogBarrier(q, weights)) && double.IsFinite(weights[0]))
        {
            weights[0] *= 2;
        }

        weights[0] *= 1.5;
    }

    private static void Normalise(Span<double> shares)
    {
        double total = 0;
        foreach (double share in shares)
        {
            total += share;
        }

        foreach (ref double share in shares)
        {
            share /= total;
        }
    }

    /// <summary>−ln det(Σ c_j V_j + tI − Q) − Σ ln c_j, or infinity outside. It leaves that matrix factored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogBarrier(Hermitian q, double[] at)
    {
        if (!dominance.Holds(sum.SetToSum(used, at.AsSpan(0, count)), q))
        {
            return double.PositiveInfinity;
        }

        double value = -dominance.LogDeterminant();
        for (int j = 1; j < count; j++)
        {
            value -= Math.Log(at[j]);
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Hermitian Point, double Value) Highest(List<Hermitian> points)
    {
        (Hermitian Point, double Value) best = (points[0], double.NegativeInfinity);
        foreach (Hermitian point in points)
        {
            double value = inverse.Dot(point);
            best = value > best.Value ? (point, value) : best;
        }

        return best;
    }

    /// <summary>Gives a point that is not in use a small share, in place of the weakest if there is no room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Join(Hermitian point, Hermitian q)
    {
        if (Array.IndexOf(used, point, 0, count) >= 0 || count > MostPoints)
        {
            return false;
        }

        used[count++] = point;
        for (double share = 0.5 / count; share > 1e-9; share /= 3)
        {
            for (int j = 0; j < count; j++)
            {
                trial[j] = j == 0 ? weights[0] : j < count - 1 ? (1 - (2 * share)) * weights[j] : 2 * share;
            }

            // Half of a share that stays inside is well inside.
            if (double.IsFinite(LogBarrier(q, trial)))
            {
                weights[count - 1] = 0;
                for (int j = 1; j < count; j++)
                {
                    weights[j] = 0.5 * (weights[j] + trial[j]);
                }

                return true;
            }
        }

        count--;
        LogBarrier(q, weights);
        return false;
    }

    /// <summary>One Newton step on t / μ + the barrier, with Σ c_j = 1. Near the centre μ falls first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Advance(Hermitian q)
    {
        // Counting each point from the present sum changes no step that keeps Σ c_j, and keeps the system well conditioned.
        Span<double> descent = stackalloc double[count], ones = stackalloc double[count];
        sum.Add(identity, -weights[0]);
        for (int j = 0; j < count; j++)
        {
            whitening.Of(j == 0 ? identity : inverse.SetTo(used[j], 1).Add(sum, -1), terms[j]);
            descent[j] = terms[j].Trace + (j == 0 ? -1 / barrier : 1 / weights[j]);
            trial[j] = j == 0 ? 0 : 1 / (weights[j] * weights[j]);
            ones[j] = j == 0 ? 0 : 1;
        }

        if (!system.Factor(terms, trial.AsSpan(0, count)))
        {
            return false;
        }

        system.Solve(ones);
        double decrement = Direction(descent, ones);
        if (decrement < 2)
        {
            descent[0] -= 3 / barrier;
            barrier /= 4;
            decrement = Direction(descent, ones);
        }

        double value = LogBarrier(q, weights);
        for (double part = NewtonSystem.Reach(weights.AsSpan(1, count - 1), step.AsSpan(1)); part > 1e-6; part /= 2)
        {
            for (int j = 0; j < count; j++)
            {
                trial[j] = weights[j] + (part * step[j]);
            }

            if (LogBarrier(q, trial) + (part * step[0] / barrier) <= value - (0.2 * part * decrement))
            {
                trial.CopyTo(weights, 0);
                return true;
            }
        }

        return false;
    }

    /// <summary>Sets the step, given H⁻¹ of the ones that sum the weights, and returns Newton's decrement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Direction(ReadOnlySpan<double> descent, ReadOnlySpan<double> solvedOnes)
    {
        descent.CopyTo(step);
        system.Solve(step);
        double drift = 0, stiffness = 0;
        for (int j = 1; j < count; j++)
        {
            drift += step[j];
            stiffness += solvedOnes[j];
        }

        for (int j = 0; j < count; j++)
        {
            step[j] -= drift / stiffness * solvedOnes[j];
        }

        return RealVectors.Dot(descent, step);
    }

    /// <summary>The proof stands by itself: whatever the search did, these weights sum to 1 and their matrix is above Q.</summary>
    private Mixture? Proven(Hermitian q)
    {
        double[] shares = weights[1..count];
        Normalise(shares);
        var mixture = new Mixture(used[1..count], shares);
        return Array.TrueForAll(shares, share => share >= 0) && dominance.Holds(mixture.Matrix, q) ? mixture : null;
    }
}
