using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Kernels.Resampling;

/// <summary>A = √(P·X) where the density Z is tissue, and 0 elsewhere: local SAR as a field of one real part.</summary>
internal readonly struct RootInTissue : ICellFormula
{
    public static bool IsChecked => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> =>
        cell.A = T.IfPositive(cell.Z, T.Sqrt(cell.P * Formula.NotNegative(cell.X)), T.Of(0));
}

/// <summary>A = X·Y.</summary>
internal readonly struct Multiply : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A = cell.X * cell.Y;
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
