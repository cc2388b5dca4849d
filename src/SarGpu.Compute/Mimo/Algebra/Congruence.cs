using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Mimo.Algebra;

/// <summary>
/// The change of basis H → T H Tᴴ, on packed matrices. With T = A + jB and H packed as P, the result is packed as
/// (AP + BPᵀ)Aᵀ + (BP − APᵀ)Bᵀ, so it takes only real products. Threads may share an instance once it is set.
/// </summary>
internal sealed class Congruence(int order)
{
    // [A B; B −A] and [Aᵀ; Bᵀ], row by row.
    private readonly double[] left = new double[4 * order * order], right = new double[2 * order * order];

    public Complex this[int k, int l]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(left[(2 * k * order) + l], left[(((2 * k) + 1) * order) + l]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            int upper = (2 * k * order) + l, lower = upper + (2 * order * order);
            left[upper] = right[(l * order) + k] = value.Real;
            left[upper + order] = left[lower] = right[((order + l) * order) + k] = value.Imaginary;
            left[lower + order] = -value.Real;
        }
    }

    /// <summary>T = L⁻¹ for M = LLᴴ, which turns M into I. Null unless M is positive definite.</summary>
    public static Congruence? Whitening(Hermitian metric)
    {
        var dominance = new Dominance(metric.Order);
        return dominance.Holds(metric, new Hermitian(metric.Order)) ? dominance.Invert(new Congruence(metric.Order)) : null;
    }

    /// <summary>The T that gives the matrix of d_kᴴ H d_l for some drives d.</summary>
    public static Congruence Onto(Complex[][] drives)
    {
        var onto = new Congruence(drives.Length);
        for (int at = 0; at < drives.Length * drives.Length; at++)
        {
            (int k, int l) = Math.DivRem(at, drives.Length);
            onto[k, l] = Complex.Conjugate(drives[k][l]);
        }

        return onto;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Congruence SetToAdjoint(Congruence other)
    {
        for (int k = 0; k < order; k++)
        {
            for (int l = 0; l < order; l++)
            {
                this[k, l] = Complex.Conjugate(other[l, k]);
            }
        }

        return this;
    }

    public Hermitian Of(Hermitian matrix) => Of(matrix, new Hermitian(order));

    /// <summary>Writes T H Tᴴ over <paramref name="result"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public Hermitian Of(Hermitian matrix, Hermitian result)
    {
        int numbers = order * order;
        Span<double> both = stackalloc double[2 * numbers], row = stackalloc double[2 * order];
        double[] packed = matrix.Packed;
        packed.CopyTo(both);
        for (int k = 0; k < order; k++)
        {
            for (int l = 0; l < order; l++)
            {
                both[numbers + (l * order) + k] = packed[(k * order) + l];
            }
        }

        for (int k = 0; k < order; k++)
        {
            RealVectors.Combine(left.AsSpan(2 * k * order, 2 * order), both, row[..order]);
            RealVectors.Combine(left.AsSpan(2 * (order + k) * order, 2 * order), both, row[order..]);
            RealVectors.Combine(row, right, result.Packed.AsSpan(k * order, order));
        }

        return result;
    }

    /// <summary>Tᴴy: the drive whose aᴴHa is the yᴴ(T H Tᴴ)y of the new basis.</summary>
    public Complex[] Back(Complex[] y)
    {
        var a = new Complex[order];
        for (int k = 0; k < order; k++)
        {
            for (int l = 0; l < order; l++)
            {
                a[l] += Complex.Conjugate(this[k, l]) * y[k];
            }
        }

        return a;
    }
}
