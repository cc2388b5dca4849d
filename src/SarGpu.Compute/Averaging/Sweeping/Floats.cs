using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Small SIMD loops over rows of floats.</summary>
internal static class Floats
{
    /// <summary>The largest of some values that are not negative, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Max(ReadOnlySpan<float> values)
    {
        Vector<float> most = Vector<float>.Zero;
        for (; values.Length >= Vector<float>.Count; values = values[Vector<float>.Count..])
        {
            most = Vector.MaxNative(most, new Vector<float>(values));
        }

        float max = 0;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            max = float.MaxNative(max, float.MaxNative(most[lane], lane < values.Length ? values[lane] : 0));
        }

        return max;
    }

    /// <summary>Multiplies in double precision, since the factor may be beyond the range of a float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<float> values, double factor)
    {
        for (; values.Length >= Vector<float>.Count; values = values[Vector<float>.Count..])
        {
            Vector.Widen(new Vector<float>(values), out Vector<double> low, out Vector<double> high);
            Vector.Narrow(low * factor, high * factor).CopyTo(values);
        }

        foreach (ref float value in values)
        {
            value = (float)(value * factor);
        }
    }
}
