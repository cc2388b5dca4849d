using ILGPU;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>A sliding maximum over one axis of segments. Thread t works in sheet t / Width, at place t % Width of every line.</summary>
internal struct SlideArguments
{
    public DeviceSegments Axis;

    /// <summary>[sheet, segment % Ring, place]. It is overwritten with the maxima up to each split.</summary>
    public ArrayView<int> Lines;

    /// <summary>Each thread's maximum from the split on, kept from one launch to the next.</summary>
    public ArrayView<int> Running;

    /// <summary>[sheet, cell - First, place].</summary>
    public ArrayView<int> Result;

    public int Ring, Width, First, End;
}

internal struct StatusArguments
{
    public DeviceRing<byte> IsTissue;
    public DeviceRing<int> Valid;
    public DeviceSegments Z;

    /// <summary>[row of Cells, segment along z].</summary>
    public ArrayView<int> Paint;

    public ArrayView<float> Averages;
    public ArrayView<byte> Statuses;
    public ArrayView<int> Unused, Counters;
    public CellRange Cells;
}

internal struct CountArguments
{
    public ArrayView<byte> Statuses;

    /// <summary>For each column (i, k), its valid cells and its used cells.</summary>
    public ArrayView<int> Counts;

    public int Rows, Columns;
}

/// <summary>Step 2: hands the paint on the segments back to the cells.</summary>
internal static class CoverKernels
{
    private const byte Unused = 1, Used = 2, Valid = 3;

    /// <summary>Van Herk's method: three maxima for each cell, however many segments lie over it.</summary>
    public static void Slide(Index1D thread, SlideArguments a)
    {
        int sheet = thread / a.Width, place = thread - (sheet * a.Width), running = a.Running[thread];
        long lines = ((long)sheet * a.Ring * a.Width) + place, result = ((long)sheet * (a.End - a.First) * a.Width) + place;
        for (int cell = a.First; cell < a.End; cell++)
        {
            int first = a.Axis.FirstOver(cell), end = a.Axis.EndOver(cell);
            bool fresh = cell == 0 || a.Axis.Split(cell) != a.Axis.Split(Math.Max(cell - 1, 0));
            int from = fresh ? first : a.Axis.EndOver(Math.Max(cell - 1, 0)), most = 0;
            for (int segment = end - 1; segment >= from; segment--)
            {
                long at = lines + ((long)(segment % a.Ring) * a.Width);
                most = Math.Max(most, a.Lines[at]);
                if (fresh)
                {
                    a.Lines[at] = most;
                }
            }

            running = fresh ? 0 : Math.Max(running, most);
            a.Result[result + ((long)(cell - a.First) * a.Width)] = Math.Max(running, a.Lines[lines + ((long)(first % a.Ring) * a.Width)]);
        }

        a.Running[thread] = running;
    }

    /// <summary>A thread for each cell. Only tissue without a valid cube looks along z, and it lists itself if it finds no paint.</summary>
    public static void Classify(Index1D thread, StatusArguments a)
    {
        a.Cells.CellOf(thread, out int i, out int j, out int k);
        int paint = a.Valid.Values[a.Valid.At(i, j, k)];
        byte status = paint != 0 ? Valid : (byte)0;
        if (paint == 0 && a.IsTissue.Values[a.IsTissue.At(i, j, k)] != 0)
        {
            int row = thread / (a.Cells.Z1 - a.Cells.Z0) * a.Z.Count, end = row + a.Z.EndOver(k);
            for (int at = row + a.Z.FirstOver(k); at < end; at++)
            {
                paint = Math.Max(paint, a.Paint[at]);
            }

            status = paint != 0 ? Used : Unused;
            if (paint == 0)
            {
                a.Unused[Atomic.Add(ref a.Counters[0], 1)] = thread;
            }
        }

        a.Statuses[thread] = status;
        a.Averages[thread] = paint != 0 ? Interop.IntAsFloat((uint)Paints.AverageBits(paint)) : 0;
    }

    /// <summary>A thread for each column, so that no atomic is needed.</summary>
    public static void Count(Index1D thread, CountArguments a)
    {
        int at = (thread / a.Columns * a.Rows * a.Columns) + (thread % a.Columns), valid = 0, used = 0;
        for (int row = 0; row < a.Rows; row++, at += a.Columns)
        {
            valid += a.Statuses[at] == Valid ? 1 : 0;
            used += a.Statuses[at] == Used ? 1 : 0;
        }

        a.Counts[2 * thread] = valid;
        a.Counts[(2 * thread) + 1] = used;
    }
}
