using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Summing;

// The steps from which every sum of sources is made. Each scales a value before it squares it, since solver output may be 1e-25.

/// <summary>A = P·X for a density X; 0 for background, which may be NaN; NaN for a negative one.</summary>
internal readonly struct CleanDensity : ICellFormula
{
    public static bool IsChecked => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> =>
        cell.A = T.IfPositive(cell.X, cell.P * cell.X, T.IfPositive(T.Of(0) - cell.X, T.Of(float.NaN), T.Of(0)));
}

/// <summary>A += P·X for an X that cannot be negative: local SAR.</summary>
internal readonly struct AddScaled : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A += cell.P * Formula.NotNegative(cell.X);
}

/// <summary>A += √(P·X).</summary>
internal readonly struct AddRoot : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A += T.Sqrt(cell.P * cell.X);
}

/// <summary>A += X².</summary>
internal readonly struct AddSquare : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A += cell.X * cell.X;
}

/// <summary>A + jB += (P + jQ)(X + jY).</summary>
internal readonly struct AddPhasor : ICellFormula
{
    public static bool WritesB => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T>
    {
        cell.A += (cell.P * cell.X) - (cell.Q * cell.Y);
        cell.B += (cell.P * cell.Y) + (cell.Q * cell.X);
    }
}

/// <summary>A += |P·(X + jY)|.</summary>
internal readonly struct AddMagnitude : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A += T.Sqrt(Formula.Norm(cell.P * cell.X, cell.P * cell.Y));
}

/// <summary>A += |P·(X + jY)|².</summary>
internal readonly struct AddNorm : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A += Formula.Norm(cell.P * cell.X, cell.P * cell.Y);
}

/// <summary>A += σ|E|²/ρ, for |E|² in X, σ in P·Y and ρ in Z.</summary>
internal readonly struct AddAbsorbed : ICellFormula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A += cell.X * (cell.P * Formula.NotNegative(cell.Y) / cell.Z);
}

/// <summary>A = P·X where the density Z is tissue and 0 elsewhere, for an X that cannot be negative.</summary>
internal readonly struct KeepTissue : ICellFormula
{
    public static bool IsChecked => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T> => cell.A = T.IfPositive(cell.Z, cell.P * Formula.NotNegative(cell.X), T.Of(0));
}

/// <summary>A + jB = (P + jQ)(X + jY) where the density Z is tissue, and 0 elsewhere.</summary>
internal readonly struct KeepTissuePhasor : ICellFormula
{
    public static bool WritesB => true;

    public static bool IsChecked => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref Operands<T> cell)
        where T : struct, ILanes<T>
    {
        cell.A = T.IfPositive(cell.Z, (cell.P * cell.X) - (cell.Q * cell.Y), T.Of(0));
        cell.B = T.IfPositive(cell.Z, (cell.P * cell.Y) + (cell.Q * cell.X), T.Of(0));
    }
}

internal static class Formula
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Norm<T>(T re, T im)
        where T : struct, ILanes<T> => (re * re) + (im * im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T NotNegative<T>(T value)
        where T : struct, ILanes<T> => T.IfPositive(T.Of(0) - value, T.Of(float.NaN), value);
}
