using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Summing;

/// <summary>A step that treats each cell alone. A kernel or a SIMD loop carries it over whole arrays.</summary>
internal interface ICellFormula
{
    /// <summary>Whether it changes <see cref="Operands{T}.B"/> as well as <see cref="Operands{T}.A"/>.</summary>
    static virtual bool WritesB => false;

    /// <summary>Whether a result that is not finite is a fault. Formulas turn what cannot be into NaN, so one check finds it all.</summary>
    static virtual bool IsChecked => false;

    static abstract void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T>;
}

/// <summary>What a formula sees of a cell: two values that it may change, three that it reads, and two constants.</summary>
internal struct Operands<T>
    where T : struct, ILanes<T>
{
    public T A, B, X, Y, Z, P, Q;
}
