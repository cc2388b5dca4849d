namespace SarGpu.Kernels.Lanes;

/// <summary>
/// Floats side by side: one in a GPU thread, a register of them in a SIMD loop. A formula over this type is written once for both.
/// Nothing is fused or estimated, so a CPU gives the same bits at every width.
/// </summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract T Of(float value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T Sqrt(T a);

    /// <summary><paramref name="then"/> where <paramref name="a"/> is above 0, and <paramref name="otherwise"/> elsewhere, NaN included.</summary>
    static abstract T IfPositive(T a, T then, T otherwise);
}
