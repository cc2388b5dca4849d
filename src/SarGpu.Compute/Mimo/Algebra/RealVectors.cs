using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Mimo.Algebra;

/// <summary>The loops over packed matrices that run for each cube or cell, without a library's allocations.</summary>
internal static unsafe class RealVectors
{
    private static int Lanes => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Dot<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where T : unmanaged, INumber<T>
    {
        Vector<T> even = default, odd = default;
        int at = 0, lanes = Vector<T>.Count;
        fixed (T* x = a, y = b[..a.Length])
        {
            for (; at <= a.Length - (2 * lanes); at += 2 * lanes)
            {
                even += Vector.Load(x + at) * Vector.Load(y + at);
                odd += Vector.Load(x + at + lanes) * Vector.Load(y + at + lanes);
            }
        }

        T sum = Vector.Sum(even + odd);
        for (; at < a.Length; at++)
        {
            sum += a[at] * b[at];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(double[] sum, double factor, double[] term)
    {
        int at = 0;
        for (; at <= sum.Length - Lanes; at += Lanes)
        {
            (new Vector<double>(sum, at) + (factor * new Vector<double>(term, at))).CopyTo(sum, at);
        }

        for (; at < sum.Length; at++)
        {
            sum[at] += factor * term[at];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen(ReadOnlySpan<float> values, double factor, double[] result)
    {
        int at = 0;
        for (; at <= result.Length - (2 * Lanes); at += 2 * Lanes)
        {
            Vector.Widen(new Vector<float>(values[at..]), out Vector<double> low, out Vector<double> high);
            (factor * low).CopyTo(result, at);
            (factor * high).CopyTo(result, at + Lanes);
        }

        for (; at < result.Length; at++)
        {
            result[at] = factor * values[at];
        }
    }

    /// <summary>result = Σ_t weights[t] × row t, for an even number of rows as long as the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(ReadOnlySpan<double> weights, ReadOnlySpan<double> rows, Span<double> result)
    {
        nint length = result.Length, at = 0;
        fixed (double* weight = weights, first = rows[..(weights.Length * result.Length)], to = result)
        {
            for (; at <= length - (2 * Lanes); at += 2 * Lanes)
            {
                Vector<double> low = default, high = default, nextLow = default, nextHigh = default;
                double* row = first + at;
                for (nint t = 0; t < weights.Length; t += 2, row += 2 * length)
                {
                    Vector<double> factor = new(weight[t]), next = new(weight[t + 1]);
                    low = Vector.MultiplyAddEstimate(factor, Vector.Load(row), low);
                    high = Vector.MultiplyAddEstimate(factor, Vector.Load(row + Lanes), high);
                    nextLow = Vector.MultiplyAddEstimate(next, Vector.Load(row + length), nextLow);
                    nextHigh = Vector.MultiplyAddEstimate(next, Vector.Load(row + length + Lanes), nextHigh);
                }

                (low + nextLow).Store(to + at);
                (high + nextHigh).Store(to + at + Lanes);
            }

            for (; at < length; at++)
            {
                double sum = 0;
                for (nint t = 0; t < weights.Length; t++)
                {
                    sum += weight[t] * first[(t * length) + at];
                }

                to[at] = sum;
            }
        }
    }
}
