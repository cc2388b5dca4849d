using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Mimo.Algebra;

/// <summary>
/// A Hermitian matrix H, packed as the N² real numbers Re H + Im H, row by row. The real part is symmetric and the imaginary part
/// antisymmetric, so nothing is lost, and trace(QR) is the plain dot product of two packed matrices.
/// </summary>
internal sealed class Hermitian(int order)
{
    public int Order => order;

    public double[] Packed { get; } = new double[order * order];

    public double Trace
    {
        get
        {
            double sum = 0;
            for (int at = 0; at < Packed.Length; at += order + 1)
            {
                sum += Packed[at];
            }

            return sum;
        }
    }

    /// <summary>The Frobenius norm, which no eigenvalue exceeds.</summary>
    public double Norm => Math.Sqrt(Dot(this));

    /// <summary>Σ|H_kl|, which aᴴHa does not exceed while every |a_k| ≤ 1.</summary>
    public double SumOfModuli => new Hermitian(order).SetToModuli(this).Packed.Sum();

    public Complex this[int k, int l]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            double here = Packed[(k * order) + l], mirror = Packed[(l * order) + k];
            return new Complex((here + mirror) / 2, (here - mirror) / 2);
        }
    }

    public static Hermitian Of(int order, Func<int, int, Complex> entry)
    {
        var matrix = new Hermitian(order);
        for (int k = 0; k < order; k++)
        {
            for (int l = 0; l < order; l++)
            {
                Complex value = entry(k, l);
                matrix.Packed[(k * order) + l] = value.Real + value.Imaginary;
            }
        }

        return matrix;
    }

    public static Hermitian Of(Complex[,] entries) => Of(entries.GetLength(0), (k, l) => entries[k, l]);

    public static Hermitian Identity(int order) => Of(order, (k, l) => k == l ? 1 : 0);

    /// <summary>The real matrix whose product, entry by entry, is <see cref="Unweighted"/> by these powers.</summary>
    public static Hermitian PerWatt(IReadOnlyList<double> powerW) => Of(powerW.Count, (_, _) => 1).Unweighted(powerW);

    /// <summary>a aᴴ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Hermitian Outer(Complex[] a)
    {
        var matrix = new Hermitian(a.Length);
        for (int k = 0, at = 0; k < a.Length; k++)
        {
            foreach (Complex other in a)
            {
                Complex value = a[k] * Complex.Conjugate(other);
                matrix.Packed[at++] = value.Real + value.Imaginary;
            }
        }

        return matrix;
    }

    /// <summary>Σ a aᴴ.</summary>
    public static Hermitian Outer(Complex[][] vectors) => vectors.Skip(1).Aggregate(Outer(vectors[0]), (sum, a) => sum.Add(Outer(a), 1));

    /// <summary>aᴴHb.</summary>
    public Complex Between(Complex[] a, Complex[] b)
    {
        Complex sum = 0;
        for (int k = 0; k < order; k++)
        {
            for (int l = 0; l < order; l++)
            {
                sum += Complex.Conjugate(a[k]) * this[k, l] * b[l];
            }
        }

        return sum;
    }

    /// <summary>Overwrites this matrix, so that a loop over cubes allocates nothing.</summary>
    public Hermitian Load(ReadOnlySpan<float> packed, double unit)
    {
        RealVectors.Widen(packed, unit, Packed);
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(Span<float> packed, double unit)
    {
        for (int i = 0; i < Packed.Length; i++)
        {
            packed[i] = (float)(Packed[i] / unit);
        }
    }

    /// <summary>trace(HR), which is aᴴHa for R = a aᴴ.</summary>
    public double Dot(Hermitian other) => RealVectors.Dot<double>(Packed, other.Packed);

    /// <summary>Row and column k times √factors[k].</summary>
    public Hermitian Weighted(IReadOnlyList<double> factors) => Of(order, (k, l) => this[k, l] * Math.Sqrt(factors[k] * factors[l]));

    /// <summary>Undoes <see cref="Weighted"/>; a factor of 0 gives zeros.</summary>
    public Hermitian Unweighted(IReadOnlyList<double> factors) => Weighted([.. factors.Select(factor => factor > 0 ? 1 / factor : 0)]);

    public Hermitian PlusDiagonal(Func<int, double> value) => Of(order, (k, l) => this[k, l] + (k == l ? value(k) : 0));

    public Hermitian Times(double factor) => new Hermitian(order).SetTo(this, factor);

    public Hermitian Plus(Hermitian other, double factor = 1) => Times(1).Add(other, factor);

    /// <summary>Adds a multiple of another to this matrix.</summary>
    public Hermitian Add(Hermitian other, double factor)
    {
        RealVectors.AddScaled(Packed, factor, other.Packed);
        return this;
    }

    /// <summary>Overwrites this matrix with a multiple of another.</summary>
    public Hermitian SetTo(Hermitian other, double factor)
    {
        Array.Clear(Packed);
        return Add(other, factor);
    }

    /// <summary>Overwrites this matrix with the |H_kl| of another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Hermitian SetToModuli(Hermitian other)
    {
        for (int k = 0; k < order; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                double here = other.Packed[(k * order) + l], mirror = other.Packed[(l * order) + k];
                Packed[(k * order) + l] = Packed[(l * order) + k] = Math.Sqrt(0.5 * ((here * here) + (mirror * mirror)));
            }
        }

        return this;
    }

    /// <summary>Overwrites this matrix with H ∘ C, entry by entry, for a real C.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Hermitian SetToProduct(Hermitian other, Hermitian real)
    {
        for (int at = 0; at < Packed.Length; at++)
        {
            Packed[at] = other.Packed[at] * real.Packed[at];
        }

        return this;
    }

    /// <summary>Overwrites this matrix with Σ factors[m] × terms[m].</summary>
    public Hermitian SetToSum(IReadOnlyList<Hermitian> terms, ReadOnlySpan<double> factors)
    {
        Array.Clear(Packed);
        for (int m = 0; m < factors.Length; m++)
        {
            RealVectors.AddScaled(Packed, factors[m], terms[m].Packed);
        }

        return this;
    }

    public Complex[,] ToArray()
    {
        var entries = new Complex[order, order];
        for (int k = 0; k < order; k++)
        {
            for (int l = 0; l < order; l++)
            {
                entries[k, l] = this[k, l];
            }
        }

        return entries;
    }
}
