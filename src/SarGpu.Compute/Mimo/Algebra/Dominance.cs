using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Mimo.Algebra;

/// <summary>
/// Proves that aᴴVa exceeds aᴴQa for every a, by a Cholesky factorisation of V − Q. This runs once or more for each cube,
/// so unlike a library's it allocates nothing and stops at the first pivot that fails. One thread uses an instance at a time.
/// </summary>
internal sealed class Dominance(int order)
{
    private readonly Complex[] factor = new Complex[order * order];
    private readonly double[] inversePivots = new double[order];
    private readonly Hermitian diagonal = new(order);

    public bool Holds(ReadOnlySpan<double> upperDiagonal, Hermitian lower)
    {
        for (int k = 0; k < order; k++)
        {
            diagonal.Packed[k * (order + 1)] = upperDiagonal[k];
        }

        return Holds(diagonal, lower);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Holds(Hermitian upper, Hermitian lower)
    {
        for (int at = 0; at < factor.Length; at += order + 1)
        {
            if (!(upper.Packed[at] > lower.Packed[at]))
            {
                return false;
            }
        }

        for (int k = 0; k < order; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                Complex rest = upper[k, l] - lower[k, l] - RowProduct(k, l);
                if (l < k)
                {
                    factor[(k * order) + l] = rest * inversePivots[l];
                }
                else if (rest.Real > 0)
                {
                    inversePivots[k] = 1 / Math.Sqrt(rest.Real);
                }
                else
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>After a proof, ln det(V − Q).</summary>
    public double LogDeterminant()
    {
        double sum = 0;
        foreach (double inverse in inversePivots)
        {
            sum -= 2 * Math.Log(inverse);
        }

        return sum;
    }

    /// <summary>After a proof V − Q = LLᴴ, sets T = L⁻¹. The entries above its diagonal must be 0 already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Congruence Invert(Congruence inverse)
    {
        Span<Complex> column = stackalloc Complex[order];
        for (int l = 0; l < order; l++)
        {
            for (int k = l; k < order; k++)
            {
                Complex rest = k == l ? 1 : 0;
                for (int m = l; m < k; m++)
                {
                    rest -= factor[(k * order) + m] * column[m];
                }

                inverse[k, l] = column[k] = rest * inversePivots[k];
            }
        }

        return inverse;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex RowProduct(int k, int l)
    {
        ReadOnlySpan<Complex> left = factor.AsSpan(k * order, l), right = factor.AsSpan(l * order, l);
        Complex sum = default;
        for (int m = 0; m < left.Length; m++)
        {
            sum += left[m] * Complex.Conjugate(right[m]);
        }

        return sum;
    }
}
