using SarGpu.Kernels.Lanes;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// A register of 64-bit lanes, one for each of a few neighbouring cells along z. Operators take them as doubles;
/// the members named Integer take the same bits as integers. A set of lanes is a bit mask.
/// </summary>
internal unsafe interface ICubeLanes<T> : IReal<T>
    where T : unmanaged, ICubeLanes<T>
{
    /// <summary>2, 4 or 8.</summary>
    static abstract int Count { get; }

    static abstract T Of(double value);

    static abstract T OfInteger(long value);

    static abstract T Load(void* from);

    /// <summary>It may read twice as many floats as there are lanes.</summary>
    static abstract T LoadFloats(float* from);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    static abstract T Floor(T a);

    static abstract T Select(uint lanes, T then, T otherwise);

    /// <summary>Lane n of the result is lane indices[n] of the values.</summary>
    static abstract T Shuffle(T values, T indices);

    /// <summary>The last lane, in every lane.</summary>
    static abstract T Last(T a);

    static abstract T IntegerAdd(T a, T b);

    static abstract T IntegerSubtract(T a, T b);

    /// <summary>One bit for each lane in which a &gt; b.</summary>
    static abstract uint IntegerGreater(T a, T b);

    /// <summary>Each lane plus all the lanes before it.</summary>
    static abstract T IntegerRunningSum(T a);

    static abstract T IntegerToReal(T a);

    /// <summary>Rounds down values in [0, 2⁶³).</summary>
    static abstract T RealToInteger(T a);

    void Store(void* to);

    /// <summary>Writes one float for each lane.</summary>
    void StoreFloats(float* to);
}
