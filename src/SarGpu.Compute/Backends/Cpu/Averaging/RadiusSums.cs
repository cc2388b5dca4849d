using System.Diagnostics;
using System.Runtime.CompilerServices;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// One table's sums over the cubes around a row of equal cells. The cubes of one radius share their rectangles across x and y,
/// so the running sums along z over those are taken once, in long strides, and kept for the last few radii. Cells are asked for in order.
/// </summary>
internal unsafe struct RadiusSums<T>
    where T : unmanaged, ICubeLanes<T>
{
    // The lines of the squares come first, and then those of the crosses.
    private const int Radii = 8, Lines = 2 * Radii, Spare = 2 * TableRing.Lead;

    // A line is filled this many cells further than it is needed, and the table is fetched this many rows early.
    private const int CellsAhead = 32, RowsAhead = 3;

    private readonly TableRing table;
    private readonly Line* lines;
    private int i, j;
    private long rowKey;

    public RadiusSums(in TableRing table, Arena arena)
    {
        this.table = table;
        lines = arena.TakeZeroed<Line>(Lines);
        long* sums = arena.TakeZeroed<long>(Lines * (table.RowStride + Spare));
        for (int line = 0; line < Lines; line++)
        {
            lines[line].Sums = sums + (line * (table.RowStride + Spare)) + TableRing.Lead - 1;
        }
    }

    public static long BytesFor(long cells) => Lines * sizeof(long) * (cells + Spare);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginRow(int i, int j)
    {
        this.i = i;
        this.j = j;
        rowKey += 1L << 24;
    }

    /// <summary>The sums over the boxes of one radius around a vector of cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Box(int k, int radius) => Between(Square(k, radius), k - radius, k + radius + 1);

    /// <summary>
    /// With B₁ and B₂ the sums over the boxes that are grown along one axis and along two, the sum over a cube that takes a part f of its
    /// outer layers is inner (1 − f)³ + B₁ f (1 − f)² + B₂ f² (1 − f) + outer f³. The large terms cancel as integers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Cubic<T> Cubic(int k, int radius)
    {
        long* small = Square(k, radius - 1), large = Square(k, radius), cross = Cross(k, radius);
        nint z0 = k - radius, z1 = k + radius + 1;
        T inner = Between(small, z0 + 1, z1 - 1), outer = Between(large, z0, z1);
        T once = T.IntegerAdd(Between(small, z0, z1), Between(cross, z0 + 1, z1 - 1));
        T twice = T.IntegerAdd(Between(large, z0 + 1, z1 - 1), Between(cross, z0, z1));
        T faces = T.IntegerSubtract(once, T.IntegerAdd(inner, T.IntegerAdd(inner, inner)));
        T edges = T.IntegerSubtract(T.IntegerSubtract(twice, once), faces), corners = T.IntegerSubtract(T.IntegerSubtract(outer, inner), T.IntegerAdd(faces, edges));
        return new Cubic<T> { C0 = T.IntegerToReal(inner), C1 = T.IntegerToReal(faces), C2 = T.IntegerToReal(edges), C3 = T.IntegerToReal(corners) };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Between(long* sums, nint z0, nint z1) => T.IntegerSubtract(T.Load(sums + z1), T.Load(sums + z0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly long* Square(int k, int radius)
    {
        Line* line = lines + (radius & (Radii - 1));
        if (line->Key != rowKey + radius || k > line->LastCell)
        {
            FillSquare(line, k, radius);
        }

        return line->Sums;
    }

    /// <summary>The two rectangles that are a layer short along x or along y, added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly long* Cross(int k, int radius)
    {
        Line* line = lines + Radii + (radius & (Radii - 1));
        if (line->Key != rowKey + radius || k > line->LastCell)
        {
            FillCross(line, k, radius);
        }

        return line->Sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly void FillSquare(Line* line, int k, int radius)
    {
        TableColumn square = table.Column(i - radius, i + radius + 1, j - radius, j + radius + 1);
        long* sums = line->Sums;
        nint later = RowsAhead * table.RowStride;
        for (nint at = Extend(line, k, radius), end = line->End; at < end; at += T.Count)
        {
            square.Below<T>(at).Store(sums + at);

            // The cubes a few rows on will need these lines, and the runs along z are too short for the hardware to see that.
            if ((at & (TableRing.Lead - 1)) == 1)
            {
                square.Prefetch(at + later);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly void FillCross(Line* line, int k, int radius)
    {
        TableColumn longInX = table.Column(i - radius, i + radius + 1, j - radius + 1, j + radius);
        TableColumn longInY = table.Column(i - radius + 1, i + radius, j - radius, j + radius + 1);
        long* sums = line->Sums;
        for (nint at = Extend(line, k, radius), end = line->End; at < end; at += T.Count)
        {
            T.IntegerAdd(longInX.Below<T>(at), longInY.Below<T>(at)).Store(sums + at);
        }
    }

    /// <summary>Moves a line's end past what a vector of cells needs, within the table's row, and returns the first entry to fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int Extend(Line* line, int k, int radius)
    {
        const int Lead = TableRing.Lead;
        Debug.Assert(k - radius > -Lead && k + radius + 1 <= table.RowStride - Lead, "The box lies outside its row.");
        int first = Math.Max(((k - radius - 2) & -Lead) + 1, line->Key == rowKey + radius ? line->End : 1 - Lead);
        int end = ((k + radius + T.Count + CellsAhead + Lead) & -Lead) + 1;
        line->Key = rowKey + radius;
        line->LastCell = end - radius - 2 - T.Count;
        line->End = Math.Min(end, table.RowStride - Lead + 1);
        return first;
    }

    private struct Line
    {
        /// <summary>Entry k is the sum below k, as in the table.</summary>
        public long* Sums;

        /// <summary>Its row and radius.</summary>
        public long Key;

        /// <summary>The end of its entries, and the last vector of cells that they serve.</summary>
        public int End, LastCell;
    }
}
