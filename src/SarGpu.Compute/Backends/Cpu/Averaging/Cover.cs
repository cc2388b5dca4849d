using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// Step 2 for one mass: which cells lie in a valid cube, and the largest average among those cubes. A cube is painted on the rows of
/// its <see cref="SegmentAxis"/> segments across x and y, usually four; a sliding maximum along each axis then hands the paint to the cells.
/// A row holds a <see cref="Paints"/> integer for each cell if volumes are wanted, and otherwise a bit.
/// </summary>
internal sealed unsafe class Cover
{
    private readonly SegmentAxis alongX, alongY;
    private readonly NativeSegments x, y;
    private readonly bool values;
    private readonly int rowInts, firstSegment;
    private readonly PlaneRing<int> segments, resolved;
    private readonly int* running, rowLocks;
    private int cleared;

    public Cover(Tile tile, int massIndex, bool values, Arena arena)
    {
        (alongX, alongY, this.values) = (tile.X.Segments[massIndex], tile.Y.Segments[massIndex], values);
        (x, y) = (new NativeSegments(alongX, arena), new NativeSegments(alongY, arena));
        int cells = tile.Z.Cells.Count;
        rowInts = ((values ? cells : 2 * ((cells + 64) / 64)) + 15) & -16;
        cleared = firstSegment = alongX.FirstOver[tile.X.Owned.First];
        segments = new PlaneRing<int>(arena, tile.Schedule.SegmentPlanes[massIndex], alongY.Count, rowInts);
        resolved = new PlaneRing<int>(arena, tile.Schedule.SlabPlanes, alongY.Count + 2, rowInts);
        running = arena.Take<int>(segments.PlaneLength);
        rowLocks = arena.TakeZeroed<int>(16L * alongY.Count);
    }

    public int SegmentRows => alongY.Count;

    /// <summary>Wipes the planes of segments below <paramref name="end"/> that are new.</summary>
    public void Admit(int end, ParallelLoop loop)
    {
        int first = cleared;
        cleared = Math.Max(cleared, end);
        loop.For(cleared - first, (_, plane) => NativeMemory.Clear(segments.Row(first + plane, 0), (nuint)segments.PlaneLength * sizeof(int)));
    }

    /// <summary>Lays some runs on the cells [x0, x1) × [y0, y1). Any thread may.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Paint(int x0, int x1, int y0, int y1, in CoveredRuns runs)
    {
        if (x0 >= x1 || y0 >= y1 || runs.IsEmpty)
        {
            return;
        }

        Debug.Assert(runs.FirstAligned >= 0 && runs.End <= (values ? rowInts : 32 * rowInts), "The paint leaves its row.");
        for (int row = y.StartingAt(y0); row >= 0; row = SegmentWalk.Next(y, row, y1))
        {
            if (values)
            {
                PaintValues(x0, x1, row, runs);
            }
            else
            {
                PaintBits(x0, x1, row, runs);
            }
        }
    }

    /// <summary>Where a row holds bits: covers a box of cells. Any thread may.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mark(in Box cells)
    {
        Debug.Assert(cells.Z0 >= 0 && cells.Z1 <= 32 * rowInts, "The paint leaves its row.");
        for (int plane = FirstPlane(cells.X0, cells.X1); plane >= 0; plane = SegmentWalk.Next(x, plane, cells.X1))
        {
            for (int row = y.StartingAt(cells.Y0); row >= 0; row = SegmentWalk.Next(y, row, cells.Y1))
            {
                ulong* painted = (ulong*)segments.Row(plane, row);
                for (int word = cells.Z0 >> 6; word << 6 < cells.Z1; word++)
                {
                    ulong bits = Bits.Within(word << 6, cells.Z0, cells.Z1);
                    if ((painted[word] & bits) != bits)
                    {
                        Interlocked.Or(ref painted[word], bits);
                    }
                }
            }
        }
    }

    /// <summary>Where a row holds averages: paints a box of cells. Any thread may.</summary>
    /// <param name="cells">It may reach past the ends of the rows.</param>
    /// <param name="averageBits">By cell along z, and negative for a vector's length on either side of the box.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Paint(in Box cells, int* averageBits)
    {
        int first = Math.Max(cells.Z0, 0) & -Vector<int>.Count, end = Math.Min(cells.Z1, rowInts);
        int firstPlane = FirstPlane(cells.X0, cells.X1);
        Vector<int> offset = new(Paints.Of(0));
        for (int row = y.StartingAt(cells.Y0); row >= 0; row = SegmentWalk.Next(y, row, cells.Y1))
        {
            Lock(row);
            for (int plane = firstPlane; plane >= 0; plane = SegmentWalk.Next(x, plane, cells.X1))
            {
                int* painted = segments.Row(plane, row);
                for (int k = first; k < end; k += Vector<int>.Count)
                {
                    Vector.Max(Vector.Load(painted + k), Vector.Load(averageBits + k) + offset).Store(painted + k);
                }
            }

            Unlock(row);
        }
    }

    /// <summary>The sliding maximum along x, for planes [first, end) and some rows of segments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ResolveAlongX(int first, int end, int firstRow, int endRow)
    {
        for (int i = first; i < end; i++)
        {
            Slide(alongX, i, new SegmentPlanes(segments, firstRow), running + ((long)firstRow * rowInts), resolved.Row(i, firstRow), (endRow - firstRow) * rowInts);
        }
    }

    /// <summary>The paint on row (i, j), once plane i is resolved along x. Rows must be asked for in order, from the first that is owned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int* Row(int i, int j)
    {
        int* runningRow = resolved.Row(i, alongY.Count), row = runningRow + rowInts;
        Slide(alongY, j, new SegmentRowsOf(resolved.Row(i, 0), rowInts), runningRow, row, rowInts);
        return row;
    }

    // One step of van Herk's sliding maximum, in place: see SegmentAxis.Splits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Slide<TLines>(SegmentAxis axis, int cell, TLines lines, int* runningMax, int* result, int length)
        where TLines : struct, ILines
    {
        (int first, int end, int split) = (axis.FirstOver[cell], axis.EndOver[cell], axis.Splits[cell]);
        if (cell == 0 || split != axis.Splits[cell - 1])
        {
            for (int segment = end - 2; segment >= first; segment--)
            {
                Join(lines[segment], lines[segment + 1], lines[segment], length);
            }

            new Span<int>(runningMax, length).Clear();
        }
        else
        {
            for (int segment = axis.EndOver[cell - 1]; segment < end; segment++)
            {
                Join(runningMax, lines[segment], runningMax, length);
            }
        }

        Join(lines[first], runningMax, result, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(int* a, int* b, int* result, int length)
    {
        bool max = values;
        for (int at = 0; at < length; at += Vector<int>.Count)
        {
            Vector<int> left = Vector.Load(a + at), right = Vector.Load(b + at);
            (max ? Vector.Max(left, right) : left | right).Store(result + at);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PaintBits(int x0, int x1, int row, in CoveredRuns runs)
    {
        for (int word = runs.FirstAligned >> 6; word << 6 < runs.End; word++)
        {
            ulong bits = runs.BitsFrom(word << 6);
            for (int plane = x.StartingAt(x0); plane >= 0; plane = SegmentWalk.Next(x, plane, x1))
            {
                ref ulong painted = ref ((ulong*)segments.Row(plane, row))[word];
                if (plane >= firstSegment && (painted & bits) != bits)
                {
                    Interlocked.Or(ref painted, bits);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PaintValues(int x0, int x1, int row, in CoveredRuns runs)
    {
        Lock(row);
        for (int plane = x.StartingAt(x0); plane >= 0; plane = SegmentWalk.Next(x, plane, x1))
        {
            int* painted = segments.Row(plane, row);
            for (int k = runs.FirstAligned; k < runs.End && plane >= firstSegment; k += Vector<int>.Count)
            {
                Vector.Max(Vector.Load(painted + k), runs.PaintFrom(k)).Store(painted + k);
            }
        }

        Unlock(row);
    }

    // Planes of segments before the first lie over no owned cell.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstPlane(int x0, int x1)
    {
        int plane = x.StartingAt(x0);
        while (plane >= 0 && plane < firstSegment)
        {
            plane = SegmentWalk.Next(x, plane, x1);
        }

        return plane;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Lock(int row)
    {
        for (SpinWait spin = default; Interlocked.Exchange(ref rowLocks[16 * row], 1) != 0;)
        {
            spin.SpinOnce(ParallelLoop.SpinsBeforeSleep);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Unlock(int row) => Volatile.Write(ref rowLocks[16 * row], 0);

    /// <summary>Paints the boxes of a single cube.</summary>
    internal readonly struct Brush(Cover cover, float averageWKg) : IBoxPainter
    {
        public void Paint(int x0, int x1, int y0, int y1, int z0, int z1)
        {
            CoveredRuns runs = default;
            runs.Add(z0, z1, averageWKg);
            cover.Paint(x0, x1, y0, y1, runs);
        }
    }

    private interface ILines
    {
        int* this[int segment] { get; }
    }

    private readonly struct SegmentPlanes(PlaneRing<int> ring, int row) : ILines
    {
        public int* this[int segment] => ring.Row(segment, row);
    }

    private readonly struct SegmentRowsOf(int* plane, int rowInts) : ILines
    {
        public int* this[int segment] => plane + ((long)segment * rowInts);
    }

    private readonly struct NativeSegments(SegmentAxis axis, Arena arena) : ISegments
    {
        private readonly int* starts = arena.Copy(axis.Starts), ends = arena.Copy(axis.Ends);
        private readonly int* startingAt = arena.Copy(axis.StartingAt), endingAt = arena.Copy(axis.EndingAt);

        public int Start(int segment) => starts[segment];

        public int End(int segment) => ends[segment];

        public int StartingAt(int cell) => startingAt[cell];

        public int EndingAt(int cell) => endingAt[cell];
    }
}
