using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Mimo.Algebra;

/// <summary>
/// The Hessian of a barrier on weights, factored: the dot products of some packed matrices, plus a diagonal.
/// It is solved many times for each cube, so unlike a library's it keeps its buffers. One thread uses an instance at a time.
/// </summary>
internal sealed class NewtonSystem
{
    private double[] factor = [];
    private int size;

    /// <summary>H_ij = terms[i] · terms[j] + δ_ij diagonal[i]. False if rounding has made it singular.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor(ReadOnlySpan<Hermitian> terms, ReadOnlySpan<double> diagonal)
    {
        size = diagonal.Length;
        factor = factor.Length >= size * size ? factor : new double[2 * size * size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double entry = terms[i].Dot(terms[j]), known = RealVectors.Dot<double>(factor.AsSpan(i * size, j), factor.AsSpan(j * size, j));

                // Nearly equal terms make H nearly singular, and a ridge at the level of rounding keeps its pivots positive.
                factor[(i * size) + j] = j < i ? (entry - known) / factor[j * (size + 1)] : Math.Sqrt((entry * (1 + 1e-14)) + diagonal[i] - known);
            }

            if (!(factor[i * (size + 1)] > 0))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Overwrites x with H⁻¹x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> x)
    {
        for (int i = 0; i < size; i++)
        {
            x[i] = (x[i] - RealVectors.Dot<double>(x[..i], factor.AsSpan(i * size, i))) / factor[i * (size + 1)];
        }

        for (int i = size - 1; i >= 0; i--)
        {
            x[i] /= factor[i * (size + 1)];
            for (int j = 0; j < i; j++)
            {
                x[j] -= x[i] * factor[(i * size) + j];
            }
        }
    }

    /// <summary>The longest part of a step, at most all of it, that keeps positive weights well clear of 0.</summary>
    public static double Reach(ReadOnlySpan<double> weights, ReadOnlySpan<double> step)
    {
        double reach = 1;
        for (int i = 0; i < weights.Length; i++)
        {
            reach = step[i] < 0 ? Math.Min(reach, -0.95 * weights[i] / step[i]) : reach;
        }

        return reach;
    }
}
