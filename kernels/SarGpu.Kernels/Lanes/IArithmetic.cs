namespace SarGpu.Kernels.Lanes;

/// <summary>Numbers side by side: one in a GPU thread, a register of them in a SIMD loop. Each operator works lane by lane.</summary>
internal interface IArithmetic<T>
    where T : struct, IArithmetic<T>
{
    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);
}
