using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Kernels.Resampling;

/// <summary>A = 1 where X is above 0, and 0 elsewhere.</summary>
internal readonly struct MarkPositive : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A = T.IfPositive(cell.X, T.Of(1), T.Of(0));
}

/// <summary>A = X, but not below 0.</summary>
internal readonly struct ClampAtZero : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A = T.IfPositive(T.Of(0) - cell.X, T.Of(0), cell.X);
}

/// <summary>A = X/Y, or 0 where Y is.</summary>
internal readonly struct Divide : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A = T.IfPositive(cell.Y, cell.X / cell.Y, T.Of(0));
}

/// <summary>A = X·Y/Z, or 0 where Z is.</summary>
internal readonly struct TimesRatio : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A = T.IfPositive(cell.Z, cell.X * (cell.Y / cell.Z), T.Of(0));
}
