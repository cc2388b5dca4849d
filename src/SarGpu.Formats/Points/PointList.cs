using System.Runtime.InteropServices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Points;

/// <summary>One number that each row of an export gives.</summary>
/// <param name="Title">What messages call it.</param>
/// <param name="Read">Gets it from a row. NaN is kept as it is.</param>
internal sealed record PointValue(string Title, Func<TextRow, double> Read)
{
    public static PointValue Of(Column column) => new(column.Title, row => row.NumberOrNaN(column));
}

/// <summary>
/// A solver's text export, one row for each point of a grid in any order, turned into binary arrays in one pass. Rows are kept as floats in the
/// file's order, and moved only if that order is not a plain nesting of the three axes.
/// </summary>
internal sealed class PointList
{
    public const long MaxRows = int.MaxValue;

    private const int BlockRows = 1024;

    /// <summary>The largest value must lie this near 1, so that floats hold everything within 80 dB of it.</summary>
    private const double FloatReach = 1e29;

    private readonly VolumeInput input;
    private readonly TextTable table;
    private readonly Func<TextRow, long, int, double> position;
    private readonly PointValue[] values;
    private readonly PointAxis[] axes = [new(), new(), new()];
    private readonly int[][] lineOfNumber = new int[3][];
    private readonly long[] strides = new long[3];
    private readonly Spool numbers;
    private Spool cells;
    private long rows;
    private long rowsWithNaN;
    private double largest;

    /// <param name="input">Owns the arrays.</param>
    /// <param name="table">The export.</param>
    /// <param name="position">A row's coordinate along an axis, from the row and its number.</param>
    /// <param name="values">What to keep. The first <paramref name="sourceValues"/> are the field or the scalar.</param>
    /// <param name="sourceValues">How many are not materials.</param>
    public PointList(VolumeInput input, TextTable table, Func<TextRow, long, int, double> position, PointValue[] values, int sourceValues)
    {
        (this.input, this.table, this.position, this.values) = (input, table, position, values);
        SourceValues = sourceValues;
        cells = input.Own(new Spool(input.Path, input.Caches));
        using (numbers = input.Own(new Spool(input.Path, input.Caches)))
        {
            ReadRows();
            FindGrid();
            if (!IsInOrder())
            {
                Reorder();
            }
        }

        CheckValues();
    }

    /// <summary>The grid's points along x, y and z.</summary>
    public double[][] Lines { get; } = new double[3][];

    public int SourceValues { get; }

    public long Rows => rows;

    private int RowBytes => values.Length * sizeof(float);

    /// <summary>One of the value columns as an array (nx, ny, nz).</summary>
    public StoredArray Array(int column) => new(
        input.File, values[column].Title, [Lines[0].Length, Lines[1].Length, Lines[2].Length], strides,
        new NumberRun(cells, column * sizeof(float), RowBytes, NumberType.Single), null);

    /// <summary>While one block's numbers are parsed, another thread decodes and splits the next.</summary>
    private static IEnumerable<TextRow[]> ReadAhead(IEnumerable<TextRow[]> blocks)
    {
        using IEnumerator<TextRow[]> source = blocks.GetEnumerator();
        Task<bool> next = Task.Run(source.MoveNext);
        try
        {
            while (next.GetAwaiter().GetResult())
            {
                TextRow[] block = source.Current;
                next = Task.Run(source.MoveNext);
                yield return block;
            }
        }
        finally
        {
            Task.WaitAny(next);
        }
    }

    private void ReadRows()
    {
        var numberBlock = new int[3 * BlockRows];
        var cellBlock = new float[values.Length * BlockRows];
        IEnumerable<TextRow[]> blocks = table.Rows(MaxRows).Chunk(BlockRows);
        foreach (TextRow[] block in input.Options.Threads > 1 ? ReadAhead(blocks) : blocks)
        {
            long first = rows;
            for (int i = 0; i < block.Length; i++, rows++)
            {
                ReadRow(block[i], numberBlock.AsSpan(3 * i, 3), cellBlock.AsSpan(values.Length * i, values.Length));
            }

            cells.Write(first * RowBytes, MemoryMarshal.AsBytes(cellBlock.AsSpan(0, values.Length * block.Length)));
            numbers.Write(first * 3 * sizeof(int), MemoryMarshal.AsBytes(numberBlock.AsSpan(0, 3 * block.Length)));
        }
    }

    private void ReadRow(in TextRow row, Span<int> rowNumbers, Span<float> rowCells)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if ((rowNumbers[axis] = axes[axis].NumberOf(position(row, rows, axis), rows)) >= ReadLimits.CellsPerAxis)
            {
                throw row.Error(
                    $"{Axes.Names[axis]} has more than the limit of {ReadLimits.CellsPerAxis:N0} distinct values. Export on a rectangular grid.");
            }
        }

        bool hasNaN = false;
        for (int i = 0; i < rowCells.Length; i++)
        {
            double value = values[i].Read(row);
            rowCells[i] = (float)value;
            value = i < SourceValues ? value : 0;
            hasNaN |= !double.IsFinite(value);
            largest = Math.Abs(value) > largest && double.IsFinite(value) ? Math.Abs(value) : largest;
        }

        rowsWithNaN += hasNaN ? 1 : 0;
    }

    private void FindGrid()
    {
        long points = 1;
        foreach (int axis in Enumerable.Range(0, 3).OrderBy(axis => axes[axis].FirstChange))
        {
            (Lines[axis], lineOfNumber[axis]) = axes[axis].Sorted();
            (strides[axis], points) = (points, points * Lines[axis].Length);
        }

        if (points > rows)
        {
            throw input.Error(
                $"it has {rows:N0} rows, but their coordinates make a grid of {string.Join(" x ", Lines.Select(lines => lines.Length))} points. " +
                "It is truncated, or not on a rectangular grid. Export it again, on a grid with fixed steps.");
        }
    }

    /// <summary>For each row of a block, its place among the grid's points.</summary>
    private long[] PlacesOf(long firstRow)
    {
        var places = new long[Math.Min(BlockRows, rows - firstRow)];
        Span<int> block = stackalloc int[3 * places.Length];
        numbers.Read(firstRow * 3 * sizeof(int), MemoryMarshal.AsBytes(block));
        for (int i = 0; i < block.Length; i++)
        {
            places[i / 3] += strides[i % 3] * lineOfNumber[i % 3][block[i]];
        }

        return places;
    }

    private bool IsInOrder()
    {
        for (long row = 0; row < rows;)
        {
            foreach (long place in PlacesOf(row))
            {
                if (place != row++)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private void Reorder()
    {
        using Spool unordered = cells;
        cells = input.Own(new Spool(input.Path, input.Caches));
        var taken = new System.Collections.BitArray((int)rows);
        var block = new byte[BlockRows * RowBytes];
        for (long first = 0; first < rows; first += BlockRows)
        {
            long[] places = PlacesOf(first);
            unordered.Read(first * RowBytes, block.AsSpan(0, places.Length * RowBytes));
            for (int i = 0; i < places.Length; i++)
            {
                taken[(int)places[i]] = taken[(int)places[i]] ? throw Repeated(first + i) : true;
                cells.Write(places[i] * RowBytes, block.AsSpan(i * RowBytes, RowBytes));
            }
        }
    }

    private InputException Repeated(long row) =>
        table.Rows().ElementAt((int)row).Error("this point is in the file twice. Export one field at one frequency, on a grid with fixed steps.");

    private void CheckValues()
    {
        if (largest is > FloatReach or (> 0 and < 1 / FloatReach))
        {
            throw input.Error($"its largest value is {largest:G3}, outside the range of {1 / FloatReach:G1} to {FloatReach:G1} for text exports. "
                + "Normalise it to a source of about 1 W.");
        }

        if (rowsWithNaN > 0 && !input.Options.Background.HasFlag(BackgroundCells.NaN))
        {
            input.Warn(
                WarningCode.PointsWithoutValue,
                $"{rowsWithNaN:N0} points have no value, as inside metal. They must be background, by --materials or by --background nan.");
        }
    }
}
