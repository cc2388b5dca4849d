using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Model;

internal enum CellStatus : byte
{
    Background = 0,
    Unused = 1,
    Used = 2,
    Valid = 3,
}

/// <summary>Where a cube lies on its cell. <see cref="LowX"/> has its low x face on the cell's, and so grows towards +x.</summary>
internal enum CubeAnchor : byte
{
    Centre,
    LowX,
    HighX,
    LowY,
    HighY,
    LowZ,
    HighZ,
}

/// <summary>A cube that holds the averaging mass.</summary>
/// <param name="Cell">The index of the cell that it belongs to.</param>
/// <param name="Anchor">Where it lies on that cell.</param>
/// <param name="SideM">Its side.</param>
/// <param name="AverageWKg">The power inside over the mass inside.</param>
internal readonly record struct Cube(long Cell, CubeAnchor Anchor, double SideM, double AverageWKg)
{
    /// <summary>Its two faces across one axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double LowM, double HighM) Extent(Grid grid, int axis)
    {
        (int i, int j, int k) = grid.CellOf(Cell);
        return Extent(grid[axis], axis, axis == 0 ? i : axis == 1 ? j : k);
    }

    /// <summary>The same, given that axis's edges and the cell's place along it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double LowM, double HighM) Extent(Axis along, int axis, int cell)
    {
        double lowM = ((int)Anchor - (2 * axis)) switch
        {
            1 => along.EdgesM[cell],
            2 => along.EdgesM[cell + 1] - SideM,
            _ => along.CentreM(cell) - (SideM / 2),
        };
        return (lowM, lowM + SideM);
    }

    /// <summary>The order of peaks: the larger average as a float, then the lower cell, so that no tie depends on how work is cut.</summary>
    public bool Outranks(Cube other) =>
        Rank(AverageWKg) != Rank(other.AverageWKg) ? AverageWKg > other.AverageWKg : (Cell, Anchor).CompareTo((other.Cell, other.Anchor)) < 0;

    // Rounded to a float's 24 bits, but with a double's range.
    private static long Rank(double value) => (BitConverter.DoubleToInt64Bits(value) + (1L << 28)) >> 29;
}
