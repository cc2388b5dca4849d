using System.Runtime.InteropServices;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>Cells that a file lists by index, in any order. Their values are spread over a full grid, in a temporary file if it is large.</summary>
internal sealed class ListedCells
{
    private const int Batch = 1 << 13;

    private readonly VolumeInput input;
    private readonly StoredArray indices;

    /// <param name="input">The file.</param>
    /// <param name="indices">A row of i, j, k for each cell.</param>
    /// <param name="domain">The solver's number of cells along each axis, if known.</param>
    public ListedCells(VolumeInput input, StoredArray indices, double[]? domain)
    {
        this.input = input;
        this.indices = indices.Shape is [> 0, 3]
            ? indices
            : throw indices.Error($"has the shape {indices.ShapeText}, so it lists no cells. Tag the tissue, and run again.");
        Box held = default;
        ForEachBatch((_, cells) =>
        {
            foreach (Box cell in cells)
            {
                held = held.Union(cell);
            }
        });

        // A domain that is nearly all air is cut down to the tissue.
        long mostCells = Math.Max(ReadLimits.SmallArrayBytes / sizeof(float), indices.Shape[0] * ReadLimits.Expansion);
        Box whole = domain?.All(size => size is >= 1 and <= ReadLimits.CellsPerAxis) == true
            ? new(0, (int)domain[0], 0, (int)domain[1], 0, (int)domain[2])
            : held;
        Bounds = whole.CellCount <= mostCells ? whole.Union(held) : held;
        if (Bounds.CellCount > mostCells)
        {
            throw indices.Error($"scatters {indices.Shape[0]:N0} cells over {held.Nx} × {held.Ny} × {held.Nz}, " +
                $"past the limit of 1 in {ReadLimits.Expansion}. Write an output for each body.");
        }
    }

    /// <summary>The indices that the grid covers.</summary>
    public Box Bounds { get; }

    /// <summary>One value for each listed cell, as a volume that is 0 elsewhere.</summary>
    public StoredArray Spread(StoredArray list)
    {
        if (list.Shape is not [long count] || count != indices.Shape[0])
        {
            throw list.Error($"has the shape {list.ShapeText} for {indices.Shape[0]:N0} listed cells. Export it again.");
        }

        // Doubles stay doubles, since unnormalised SAR may lie beyond the range of a float.
        ScratchBytes volume = input.Scratch(Bounds.CellCount * sizeof(double));
        var values = new double[Batch];
        ForEachBatch((first, cells) =>
        {
            list.ReadRange(first, values.AsSpan(0, cells.Length));
            for (int start = 0, end; start < cells.Length; start = end)
            {
                long offset = OffsetOf(cells[start]);
                for (end = start + 1; end < cells.Length && OffsetOf(cells[end]) == offset + end - start;)
                {
                    end++;
                }

                volume.Write(offset * sizeof(double), MemoryMarshal.AsBytes(values.AsSpan(start..end)));
            }
        });
        var run = new NumberRun(volume, 0, sizeof(double), new NumberType(NumberKind.Float, sizeof(double)));
        return StoredArray.InCOrder(input.File, list.Name, [Bounds.Nx, Bounds.Ny, Bounds.Nz], run);
    }

    private long OffsetOf(Box cell) => Bounds.OffsetOf(cell.X0, cell.Y0, cell.Z0);

    private void ForEachBatch(Action<long, ReadOnlySpan<Box>> use)
    {
        var cells = new Box[Math.Min(Batch, indices.Shape[0])];
        var stored = new double[3 * cells.Length];
        for (long first = 0; first < indices.Shape[0]; first += cells.Length)
        {
            int count = (int)Math.Min(cells.Length, indices.Shape[0] - first);
            BlockReader.Read<double>(indices.Real.Skip(3 * first), [new(1, 0, 0), new(1, 0, 0), new(3 * count, 1, 1)], stored, 1);
            for (int n = 0; n < count; n++)
            {
                (int i, int j, int k) = (Index(stored[3 * n]), Index(stored[(3 * n) + 1]), Index(stored[(3 * n) + 2]));
                cells[n] = new Box(i, i + 1, j, j + 1, k, k + 1);
            }

            use(first, cells.AsSpan(0, count));
        }
    }

    private int Index(double stored) => stored is >= 0 and < ReadLimits.CellsPerAxis && double.IsInteger(stored)
        ? (int)stored
        : throw indices.Error($"holds the index {stored}, which is not a whole number from 0 to {ReadLimits.CellsPerAxis - 1:N0}. Export it again.");
}
