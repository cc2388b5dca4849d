using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Mimo.Algebra;

/// <summary>The two loops over packed matrices that run for each cube or cell, without a library's allocations.</summary>
internal static class RealVectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int at = 0; at < a.Length; at++)
        {
            sum += a[at] * b[at];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(double[] sum, double factor, double[] term)
    {
        int at = 0;
        for (; at <= sum.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            (new Vector<double>(sum, at) + (factor * new Vector<double>(term, at))).CopyTo(sum, at);
        }

        for (; at < sum.Length; at++)
        {
            sum[at] += factor * term[at];
        }
    }
}
