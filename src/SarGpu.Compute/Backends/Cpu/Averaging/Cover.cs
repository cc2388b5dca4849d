using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// Step 2 for one mass: which cells lie in a valid cube, and the largest average among those cubes. A cube is painted on the rows of
/// its <see cref="SlotAxis"/> slots across x and y, usually four; a sliding maximum along each axis then hands the paint to the cells.
/// A row holds a <see cref="Paints"/> integer for each cell if volumes are wanted, and otherwise a bit.
/// </summary>
internal sealed unsafe class Cover
{
    private readonly SlotAxis alongX, alongY;
    private readonly NativeSlots x, y;
    private readonly bool values;
    private readonly int rowInts, firstSlot;
    private readonly PlaneRing<int> slots, resolved;
    private readonly int* running, rowLocks;
    private int cleared;

    public Cover(Tile tile, int mass, bool values, Arena arena)
    {
        (alongX, alongY, this.values) = (tile.X.Slots[mass], tile.Y.Slots[mass], values);
        (x, y) = (new NativeSlots(alongX, arena), new NativeSlots(alongY, arena));
        int cells = tile.Z.Cells.Count;
        rowInts = ((values ? cells : 2 * ((cells + 64) / 64)) + 15) & -16;
        cleared = firstSlot = alongX.FirstOver[tile.X.Owned.First];
        slots = new PlaneRing<int>(arena, tile.Schedule.SlotPlanes[mass], alongY.Count, rowInts);
        resolved = new PlaneRing<int>(arena, tile.Schedule.SlabPlanes, alongY.Count + 2, rowInts);
        running = arena.Take<int>(slots.PlaneLength);
        rowLocks = arena.TakeZeroed<int>(16L * alongY.Count);
    }

    public int SlotRows => alongY.Count;

    /// <summary>Wipes the planes of slots below <paramref name="end"/> that are new.</summary>
    public void Admit(int end, Team team)
    {
        int first = cleared;
        cleared = Math.Max(cleared, end);
        team.For(cleared - first, (_, plane) => NativeMemory.Clear(slots.Row(first + plane, 0), (nuint)slots.PlaneLength * sizeof(int)));
    }

    /// <summary>Lays a stroke on the cells [x0, x1) × [y0, y1). Any thread may.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Paint(int x0, int x1, int y0, int y1, in Stroke stroke)
    {
        if (x0 >= x1 || y0 >= y1 || stroke.IsEmpty)
        {
            return;
        }

        for (int row = y.StartingAt(y0); row >= 0; row = SlotWalk.Next(y, row, y1))
        {
            if (values)
            {
                PaintValues(x0, x1, row, stroke);
            }
            else
            {
                PaintBits(x0, x1, row, stroke);
            }
        }
    }

    /// <summary>The sliding maximum along x, for planes [first, end) and some rows of slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ResolveAlongX(int first, int end, int firstRow, int endRow)
    {
        for (int i = first; i < end; i++)
        {
            Slide(alongX, i, new SlotPlanes(slots, firstRow), running + ((long)firstRow * rowInts), resolved.Row(i, firstRow), (endRow - firstRow) * rowInts);
        }
    }

    /// <summary>The paint on row (i, j), once plane i is resolved along x. Rows must be asked for in order, from the first that is owned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int* Row(int i, int j)
    {
        int* runningRow = resolved.Row(i, alongY.Count), row = runningRow + rowInts;
        Slide(alongY, j, new SlotRowsOf(resolved.Row(i, 0), rowInts), runningRow, row, rowInts);
        return row;
    }

    // One step of van Herk's sliding maximum, in place: see SlotAxis.Splits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Slide<TLines>(SlotAxis axis, int cell, TLines lines, int* runningMax, int* result, int length)
        where TLines : struct, ILines
    {
        (int first, int end, int split) = (axis.FirstOver[cell], axis.EndOver[cell], axis.Splits[cell]);
        if (cell == 0 || split != axis.Splits[cell - 1])
        {
            for (int slot = end - 2; slot >= first; slot--)
            {
                Join(lines[slot], lines[slot + 1], lines[slot], length);
            }

            new Span<int>(runningMax, length).Clear();
        }
        else
        {
            for (int slot = axis.EndOver[cell - 1]; slot < end; slot++)
            {
                Join(runningMax, lines[slot], runningMax, length);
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
    private void PaintBits(int x0, int x1, int row, in Stroke stroke)
    {
        for (int word = stroke.FirstAligned >> 6; word << 6 < stroke.End; word++)
        {
            ulong bits = stroke.BitsFrom(word << 6);
            for (int plane = x.StartingAt(x0); plane >= 0; plane = SlotWalk.Next(x, plane, x1))
            {
                ref ulong painted = ref ((ulong*)slots.Row(plane, row))[word];
                if (plane >= firstSlot && (painted & bits) != bits)
                {
                    Interlocked.Or(ref painted, bits);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PaintValues(int x0, int x1, int row, in Stroke stroke)
    {
        ref int taken = ref rowLocks[16 * row];
        for (SpinWait spin = default; Interlocked.Exchange(ref taken, 1) != 0;)
        {
            spin.SpinOnce(Team.SpinsBeforeSleep);
        }

        for (int plane = x.StartingAt(x0); plane >= 0; plane = SlotWalk.Next(x, plane, x1))
        {
            int* painted = slots.Row(plane, row);
            for (int k = stroke.FirstAligned; k < stroke.End && plane >= firstSlot; k += Vector<int>.Count)
            {
                Vector.Max(Vector.Load(painted + k), stroke.PaintFrom(k)).Store(painted + k);
            }
        }

        Volatile.Write(ref taken, 0);
    }

    /// <summary>Paints the boxes of a single cube.</summary>
    internal readonly struct Brush(Cover cover, float averageWKg) : IBoxPainter
    {
        public void Paint(int x0, int x1, int y0, int y1, int z0, int z1)
        {
            Stroke stroke = default;
            stroke.Add(z0, z1, averageWKg);
            cover.Paint(x0, x1, y0, y1, stroke);
        }
    }

    private interface ILines
    {
        int* this[int slot] { get; }
    }

    private readonly struct SlotPlanes(PlaneRing<int> ring, int row) : ILines
    {
        public int* this[int slot] => ring.Row(slot, row);
    }

    private readonly struct SlotRowsOf(int* plane, int rowInts) : ILines
    {
        public int* this[int slot] => plane + ((long)slot * rowInts);
    }

    private readonly struct NativeSlots(SlotAxis axis, Arena arena) : ISlots
    {
        private readonly int* starts = arena.Copy(axis.Starts), ends = arena.Copy(axis.Ends);
        private readonly int* startingAt = arena.Copy(axis.StartingAt), endingAt = arena.Copy(axis.EndingAt);

        public int Start(int slot) => starts[slot];

        public int End(int slot) => ends[slot];

        public int StartingAt(int cell) => startingAt[cell];

        public int EndingAt(int cell) => endingAt[cell];
    }
}
