using ILGPU;
using SarGpu.Kernels.Groups;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>Paint carried from the segments of one axis to its cells. A thread takes one run of cells at one place of one sheet.</summary>
internal struct SlideArguments
{
    public DeviceSegments Axis;

    /// <summary>[sheet, segment % Ring, place].</summary>
    public ArrayView<int> Lines;

    /// <summary>[sheet, cell - First, place].</summary>
    public ArrayView<int> Result;

    public int Ring, Width, First, End, RunLength;

    /// <inheritdoc cref="SegmentPainter.Bits"/>
    public int Bits;

    public readonly int Runs => (End - First + RunLength - 1) / RunLength;
}

internal struct StatusArguments
{
    public DeviceRing<byte> IsTissue;
    public DeviceRing<int> Valid;
    public DeviceSegments Z;

    /// <summary>[row of Cells, word of paint along z].</summary>
    public ArrayView<int> Paint;

    /// <summary>Of each cell, unless the paint is bits.</summary>
    public ArrayView<float> Averages;

    /// <inheritdoc cref="Averages"/>
    public ArrayView<byte> Statuses;

    public ArrayView<int> Unused;
    public ArrayView<StepCounters> Counters;
    public CellRange Cells;
    public int PaintWidth;

    /// <inheritdoc cref="SegmentPainter.Bits"/>
    public int Bits;

    public readonly int RunsInRow => (Cells.Z1 - Cells.Z0 + CoverKernels.RunLength - 1) / CoverKernels.RunLength;

    public readonly int Runs => (Cells.X1 - Cells.X0) * (Cells.Y1 - Cells.Y0) * RunsInRow;
}

/// <summary>Step 2: hands the paint on the segments back to the cells.</summary>
internal static class CoverKernels
{
    /// <summary>The cells along z that a thread of <see cref="Classify"/> takes.</summary>
    public const int RunLength = 16;

    private const byte Unused = 1, Used = 2, Valid = 3;

    // A group's counts of valid and of used cells share a word.
    private const int UsedShift = 16;

    /// <summary>
    /// Van Herk's method. Neighbouring cells share a segment, the split. One pass mixes the paint from there backwards
    /// and one forwards, so a cell costs the same however many segments lie over it.
    /// </summary>
    public static void Slide(Index1D thread, SlideArguments a)
    {
        int line = thread / a.Width, place = thread - (line * a.Width), sheet = line / a.Runs;
        int first = a.First + ((line - (sheet * a.Runs)) * a.RunLength), stop = Math.Min(first + a.RunLength, a.End);
        int lines = (sheet * a.Ring * a.Width) + place, result = (((sheet * (a.End - a.First)) - a.First) * a.Width) + place;
        while (first < stop)
        {
            int split = a.Axis.EndOver(first), end = first + 1;
            while (end < stop && a.Axis.FirstOver(end) < split)
            {
                end++;
            }

            for (int cell = end - 1, segment = split, paint = 0; cell >= first; cell--)
            {
                for (; segment > a.Axis.FirstOver(cell); segment--)
                {
                    paint = SegmentPainter.Mix(a.Bits, paint, a.Lines[lines + ((segment - 1) % a.Ring * a.Width)]);
                }

                a.Result[result + (cell * a.Width)] = paint;
            }

            for (int cell = first + 1, segment = split, paint = 0; cell < end; cell++)
            {
                for (; segment < a.Axis.EndOver(cell); segment++)
                {
                    paint = SegmentPainter.Mix(a.Bits, paint, a.Lines[lines + (segment % a.Ring * a.Width)]);
                }

                int at = result + (cell * a.Width);
                a.Result[at] = SegmentPainter.Mix(a.Bits, paint, a.Result[at]);
            }

            first = end;
        }
    }

    /// <summary>Gives each cell its status, counts the valid and the used ones, and lists the unused.</summary>
    public static void Classify<TGroup>(StatusArguments a)
        where TGroup : struct, IGroup
    {
        // No ?: may choose the argument: ILGPU would make two calls of it, with barriers that only some threads reach.
        int counts = ClassifyRun(a, (Grid.IdxX * IGroup.Size) + Group.IdxX);
        counts = TGroup.Sum(counts);
        if (Group.IdxX == 0 && counts != 0)
        {
            Atomic.Add(ref a.Counters[0].Valid, counts & ((1 << UsedShift) - 1));
            Atomic.Add(ref a.Counters[0].Used, counts >> UsedShift);
        }
    }

    private static int ClassifyRun(in StatusArguments a, int run)
    {
        int row = run / a.RunsInRow, first = a.Cells.Z0 + ((run - (row * a.RunsInRow)) * RunLength);
        int plane = row / (a.Cells.Y1 - a.Cells.Y0), i = a.Cells.X0 + plane;
        int j = a.Cells.Y0 + row - (plane * (a.Cells.Y1 - a.Cells.Y0));
        int valid = a.Valid.At(i, j, 0), tissue = a.IsTissue.At(i, j, 0), cells = (row * (a.Cells.Z1 - a.Cells.Z0)) - a.Cells.Z0;
        int end = Math.Min(first + RunLength, a.Cells.Z1), counts = 0;
        for (int k = first; k < end && run < a.Runs; k++)
        {
            int paint = a.Valid.Values[valid + k];
            byte status = paint != 0 ? Valid : (byte)0;
            counts += paint != 0 ? 1 : 0;
            if (paint == 0 && a.IsTissue.Values[tissue + k] != 0)
            {
                paint = PaintOver(a, row * a.PaintWidth, a.Z.FirstOver(k), a.Z.EndOver(k));
                status = paint != 0 ? Used : Unused;
                counts += paint != 0 ? 1 << UsedShift : 0;
                if (paint == 0)
                {
                    a.Unused[Atomic.Add(ref a.Counters[0].Unused, 1)] = cells + k;
                }
            }

            if (a.Bits == 0)
            {
                a.Statuses[cells + k] = status;
                a.Averages[cells + k] = paint != 0 ? Interop.IntAsFloat((uint)Paints.AverageBits(paint)) : 0;
            }
        }

        return counts;
    }

    // The paint on the segments [first, end) of a row.
    private static int PaintOver(in StatusArguments a, int row, int first, int end)
    {
        int shift = a.Bits != 0 ? SegmentPainter.BitShift : 0, low = first >> shift, high = (end - 1) >> shift, paint = 0;
        int fromFirst = a.Bits != 0 ? ~((1 << (first & SegmentPainter.BitMask)) - 1) : -1;
        int toEnd = a.Bits != 0 ? (2 << ((end - 1) & SegmentPainter.BitMask)) - 1 : -1;
        for (int word = low; word <= high; word++)
        {
            int within = (word == low ? fromFirst : -1) & (word == high ? toEnd : -1);
            paint = SegmentPainter.Mix(a.Bits, paint, a.Paint[row + word] & within);
        }

        return paint;
    }
}
