using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Mimo.Algebra;

/// <param name="Value">xᴴQx.</param>
/// <param name="Phasors">x, each of modulus 1.</param>
/// <param name="UpperBound">No such x gives more.</param>
internal sealed record PhaseOptimum(double Value, Complex[] Phasors, double UpperBound);

/// <summary>
/// The largest xᴴQx over |x_k| = 1. Ascent on one phase at a time gives a value that is reached. The proof is the dual of the
/// semidefinite relaxation: if diag(y) − Q is positive semidefinite, then xᴴQx ≤ Σ y_k. It holds for any y, however y was found.
/// One thread uses an instance at a time.
/// </summary>
internal sealed class PhaseProblem(int order)
{
    private const double Tight = 1e-7;
    private const int Roundings = 24;

    // The relaxation has an optimum of rank √N at most, and one more column removes spurious local maxima.
    private readonly int relaxedRank = (int)Math.Sqrt(order) + 1;
    private readonly Complex[] entries = new Complex[order * order];
    private readonly double[] dual = new double[order];
    private readonly Dominance dominance = new(order);

    /// <summary>Null when it is proven that no phases give more than <paramref name="floor"/>.</summary>
    public PhaseOptimum? Solve(Hermitian q, double floor)
    {
        if (Start(q, floor) is not { } phasors)
        {
            return null;
        }

        double value = Ascend(phasors, gain: 1e-15), ceiling = value + (Tight * Math.Abs(value));
        return Proves(q, ceiling) ? new PhaseOptimum(value, phasors, ceiling) : Relax(q, floor, value, phasors);
    }

    /// <summary>Whether the quick tests alone prove that no phases give more than <paramref name="floor"/>.</summary>
    public bool RulesOut(Hermitian q, double floor) => Start(q, floor) is null;

    private static double Modulus(Complex z) => Math.Sqrt((z.Real * z.Real) + (z.Imaginary * z.Imaginary));

    private static Complex Phasor(Complex z) => z == 0 ? 1 : z / Modulus(z);

    private static Complex[] RandomPhasors(Random random, int count, double modulus) =>
        [.. Enumerable.Range(0, count).Select(_ => Complex.FromPolarCoordinates(modulus, 2 * Math.PI * random.NextDouble()))];

    /// <summary>Roughly the best phases, or null if the dual points met on the way already prove the floor.</summary>
    private Complex[]? Start(Hermitian q, double floor)
    {
        if (Unpack(q) <= floor || Proves(q, floor))
        {
            return null;
        }

        Complex[] phasors = StrongestColumn();
        return Proves(q, floor, after: Ascend(phasors, gain: 1e-3)) ? null : phasors;
    }

    /// <summary>Solves the relaxation, in which each x_k is a unit vector, and rounds its solution to new starting phases.</summary>
    private PhaseOptimum? Relax(Hermitian q, double floor, double value, Complex[] phasors)
    {
        var random = new Random(order);
        Complex[] vectors = RandomPhasors(random, order * relaxedRank, 1 / Math.Sqrt(relaxedRank));
        if (Proves(q, floor, after: Ascend(vectors, gain: 1e-5)) || Proves(q, floor, after: Ascend(vectors, gain: 1e-12)))
        {
            return null;
        }

        double bound = dual.Sum() + (order * Spectrum.Of(q.PlusDiagonal(k => -dual[k])).Largest);
        for (int round = 0; round < Roundings; round++)
        {
            Complex[] start = Project(vectors, RandomPhasors(random, relaxedRank, 1));
            double reached = Ascend(start, gain: 1e-12);
            (value, phasors) = reached > value ? (reached, start) : (value, phasors);
        }

        return new PhaseOptimum(value, phasors, Math.Max(bound, value));
    }

    private Complex[] Project(Complex[] vectors, Complex[] direction)
    {
        var projected = new Complex[order];
        for (int i = 0; i < vectors.Length; i++)
        {
            projected[i % order] += vectors[i] * direction[i / order];
        }

        return Array.ConvertAll(projected, Phasor);
    }

    /// <summary>Sets y_k = Σ_l |Q_kl|, the dual point of Gershgorin's theorem, and returns its bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Unpack(Hermitian q)
    {
        double bound = 0;
        for (int k = 0; k < order; k++)
        {
            dual[k] = 0;
            for (int l = 0; l < order; l++)
            {
                dual[k] += Modulus(entries[(k * order) + l] = q[k, l]);
            }

            bound += dual[k];
        }

        return bound;
    }

    private Complex[] StrongestColumn()
    {
        int column = dual.AsSpan().IndexOf(dual.Max());
        var phasors = new Complex[order];
        for (int k = 0; k < order; k++)
        {
            phasors[k] = Phasor(entries[(k * order) + column]);
        }

        return phasors;
    }

    private bool Proves(Hermitian q, double ceiling, double after) => after < ceiling && Proves(q, ceiling);

    /// <summary>Moves the present dual point until it sums to the ceiling, and tests it. A silent source gets a share too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Proves(Hermitian q, double ceiling)
    {
        double sum = 0, size = 0;
        foreach (double y in dual)
        {
            (sum, size) = (sum + y, size + Math.Abs(y));
        }

        Span<double> moved = stackalloc double[order];
        double even = ceiling > sum ? 0.1 : 0;
        for (int k = 0; k < order; k++)
        {
            moved[k] = dual[k] + ((ceiling - sum) * (((1 - even) * Math.Abs(dual[k]) / size) + (even / order)));
        }

        return dominance.Holds(moved, q);
    }

    /// <summary>
    /// Turns each x_k in turn towards g_k = Σ_(l≠k) Q_kl x_l until a round adds less than the share <paramref name="gain"/>.
    /// <paramref name="x"/> holds one column of N numbers for each dimension of x_k. Leaves y_k = Re conj(x_k)·(Qx)_k and returns Σ y_k = xᴴQx.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Ascend(Complex[] x, double gain)
    {
        const int MostRounds = 2000;
        Span<Complex> pull = stackalloc Complex[x.Length / order];
        double added = double.PositiveInfinity, size = 0;
        for (int round = 0; round < MostRounds && added > gain * size; round++)
        {
            (added, size) = (0, 0);
            for (int k = 0; k < order; k++)
            {
                (double strength, double along) = Pull(x, k, pull);
                (added, size) = (added + strength - along, size + strength);
                for (int column = 0; column < pull.Length && strength > 0; column++)
                {
                    x[(column * order) + k] = pull[column] / strength;
                }
            }
        }

        for (int k = 0; k < order; k++)
        {
            dual[k] = entries[k * (order + 1)].Real + Pull(x, k, pull).Along;
        }

        return dual.Sum();
    }

    /// <summary>Fills g_k, and returns its length and its part along x_k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Strength, double Along) Pull(Complex[] x, int k, Span<Complex> pull)
    {
        ReadOnlySpan<Complex> row = entries.AsSpan(k * order, order);
        double squared = 0, along = 0;
        for (int column = 0; column < pull.Length; column++)
        {
            ReadOnlySpan<Complex> values = x.AsSpan(column * order, order);
            Complex g = default;
            for (int l = 0; l < row.Length; l++)
            {
                g += l == k ? default : row[l] * values[l];
            }

            pull[column] = g;
            squared += (g.Real * g.Real) + (g.Imaginary * g.Imaginary);
            along += (g.Real * values[k].Real) + (g.Imaginary * values[k].Imaginary);
        }

        return (Math.Sqrt(squared), along);
    }
}
