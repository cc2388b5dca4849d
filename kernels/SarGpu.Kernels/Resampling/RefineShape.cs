using System.Runtime.CompilerServices;

namespace SarGpu.Kernels.Resampling;

/// <summary>The rows of an axis' table. The first two have a column for each new cell, the others for each old one.</summary>
internal static class RefineRows
{
    /// <summary>The old cell at a new cell's centre, and that centre's ξ within it, from −½ to ½.</summary>
    public const int Parent = 0, Place = 1;

    /// <summary>An old cell's own number, and its width in mm.</summary>
    public const int Index = 2, Width = 3;

    /// <summary>The means of ξ² and ξ⁴ over its children.</summary>
    public const int SecondMoment = 4, FourthMoment = 5;

    /// <summary>Where the weights of the samples below and above it begin.</summary>
    public const int LowSide = 6, HighSide = LowSide + SideRows, Count = HighSide + SideRows;

    /// <summary>
    /// Within a side, a sample's weight in the slope, followed by that in the bend: among five samples, among three
    /// around the cell, and among three at a run's end. A line through two has no bend.
    /// </summary>
    public const int FiveNear = 0, FiveFar = 2, Around = 4, EndNear = 6, EndFar = 8, Line = 10;

    private const int SideRows = 11;
}

/// <summary>Along one axis: some new cells, the old cells that they are made from, and where the axis' table lies.</summary>
internal readonly record struct RefineAxis(int OldFirst, int OldCount, int First, int Count, int Table, int TableRow)
{
    /// <summary>Where a row's entry lies, for a cell of the whole axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Entry(int row, int cell) => Table + (row * TableRow) + cell;
}

/// <summary>
/// A box of new cells and the region of old ones behind it. An array of several parts holds them one after another.
/// Cells count from the corner of the box or the region.
/// </summary>
internal readonly record struct RefineShape(RefineAxis X, RefineAxis Y, RefineAxis Z)
{
    /// <summary>The floats of the widest register. Parts and padded rows are whole numbers of them.</summary>
    public const int Register = 16;

    /// <summary>The distance between the parts of an array over the region.</summary>
    public int OldPart => Padded(X.OldCount * Y.OldCount * Z.OldCount);

    /// <summary>The same over the box.</summary>
    public int NewPart => Padded(X.Count * Y.Count * Z.Count) + Register;

    /// <summary>The length of a row of old cells in the runs, and in the arrays between the passes.</summary>
    public int Row => Padded(Z.OldCount);

    /// <summary>The distance between the runs along x, y and z, which cover the region.</summary>
    public int RunsPart => X.OldCount * Y.OldCount * Row;

    /// <summary>The distance between parts once x is resampled.</summary>
    public int AlongXPart => X.Count * Y.OldCount * Row;

    /// <summary>The same once y is too. The parabolas along z take three times the room, laid out as a back end likes.</summary>
    public int AlongYPart => X.Count * Y.Count * Row;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OldRowAt(int i, int j) => ((i * Y.OldCount) + j) * Z.OldCount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RunsRowAt(int axis, int i, int j) => (axis * RunsPart) + (((i * Y.OldCount) + j) * Row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RefineAxis Along(int axis) => axis == 0 ? X : axis == 1 ? Y : Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Padded(int count) => (count + Register - 1) & -Register;
}

/// <summary>Floats in a device's memory or the host's, for the steps that take one cell at a time on both.</summary>
internal interface IFloats
{
    float Read(int index);

    void Write(int index, float value);
}

/// <summary>What every step of refining a source reads.</summary>
internal struct Refinement<TFloats>
    where TFloats : struct, IFloats
{
    public RefineShape Shape;

    /// <summary>6 for a field, 1 for the root of local SAR.</summary>
    public int Parts;

    public TFloats Table, Runs;

    /// <summary>The old cell of the region at the centre of a new cell of the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Parent(in RefineAxis axis, int cell) =>
        (int)Table.Read(axis.Entry(RefineRows.Parent, axis.First + cell)) - axis.OldFirst;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly float Place(in RefineAxis axis, int cell) => Table.Read(axis.Entry(RefineRows.Place, axis.First + cell));
}
