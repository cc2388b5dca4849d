using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Mimo;

internal static class MatrixFormulas
{
    /// <summary>Re + Im of conj(e_k) e_l, which is how a Hermitian matrix is packed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Packed<T>(T reK, T imK, T reL, T imL)
        where T : struct, ILanes<T> => (reK * (reL + imL)) + (imK * (imL - reL));
}

/// <summary>Where a cube's face cuts an axis: in which cell, and what part of that cell lies below it.</summary>
internal readonly struct Face(int cell, float part)
{
    public readonly int Cell = cell;
    public readonly float Part = part;

    /// <summary>Counted from the first of some cells, and moved onto their ends if it lies beyond.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Face Within(int first, int count) =>
        new(Math.Min(Math.Max(Cell - first, 0), count - 1), Cell < first ? 0 : Cell >= first + count ? 1 : Part);
}

internal struct CubeFaces
{
    public Face LowX, HighX, LowY, HighY, LowZ, HighZ;
}
