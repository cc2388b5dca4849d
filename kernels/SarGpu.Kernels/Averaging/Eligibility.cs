using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging;

/// <summary>Which of an unused cell's six face cubes count: those with at most 1.05 times the volume of the smallest.</summary>
internal struct Eligibility<T>
    where T : struct, IReal<T>
{
    // The cube root of 1.05, as a ratio of integers, since a kernel may have no doubles.
    private const long Numerator = 4577442253812104, Denominator = 1L << 52;

    /// <summary>The longest eligible side, by the cubes seen so far.</summary>
    public T Longest;

    /// <summary>Before any cube is seen.</summary>
    public static Eligibility<T> Open => new() { Longest = T.From(AxisPiece.Endless) };

    /// <summary>Takes in a cube's side, or a side that it is known not to exceed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void See(T side)
    {
        T longest = side * (T.From(Numerator) / T.From(Denominator));
        Longest = T.IfGreater(Longest, longest, longest, Longest);
    }

    /// <summary>The lanes in which a cube of this side is eligible, once all six have been seen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly uint Admits(T side) => ~T.Greater(side, Longest);
}
