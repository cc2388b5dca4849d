using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>The grid of arrays that have no coordinates of their own.</summary>
internal static class BareGrid
{
    public static bool HasCells(this Grid grid, long[] cells) => (grid.X.Count, grid.Y.Count, grid.Z.Count) == (cells[0], cells[1], cells[2]);

    /// <param name="input">The file.</param>
    /// <param name="array">The array, for messages.</param>
    /// <param name="cells">Their number along x, y and z.</param>
    /// <param name="statedSizesM">The cell size, where the file has one.</param>
    public static Grid Of(VolumeInput input, StoredArray array, long[] cells, IReadOnlyList<double>? statedSizesM = null)
    {
        if (cells.Max() > ReadLimits.CellsPerAxis)
        {
            throw array.Error(
                $"has the shape {array.ShapeText}, past the limit of {ReadLimits.CellsPerAxis:N0} cells along an axis. Export a smaller region.");
        }

        return input.HostGrid is { } host
            ? OfMaterials(input, array, cells, statedSizesM, host)
            : Uniform(input, array, cells, statedSizesM ?? input.Options.Arrays.CellSizeM, [0, 0, 0], "--cell-size");
    }

    private static Grid OfMaterials(VolumeInput input, StoredArray array, long[] cells, IReadOnlyList<double>? statedSizesM, Grid host)
    {
        ReaderOptions options = input.Options;
        IReadOnlyList<double> originM = options.MaterialsOriginM, ownSizesM = statedSizesM ?? options.MaterialsCellSizeM;
        input.Applied.UnionWith(statedSizesM is null ? ["--materials-origin", "--materials-cell-size"] : ["--materials-origin"]);
        if (ownSizesM.Count == 0 && host.HasCells(cells))
        {
            input.Assume(Topics.Coordinates, "those of the field", Origin.Convention);
            return originM.Count == 0
                ? host
                : Axes.Build(axis => new Axis([.. host[axis].EdgesM.Select(edgeM => edgeM - host[axis].EdgesM[0] + originM[axis])]));
        }

        if (ownSizesM.Count == 0)
        {
            Grid shared = Uniform(input, array, cells, options.Arrays.CellSizeM, originM.Count == 0 ? [0, 0, 0] : originM, "--materials-cell-size");
            if (originM.Count == 0 && Enumerable.Range(0, 3).All(axis => host[axis].EdgesM.AsSpan(0, 2).SequenceEqual(shared[axis].EdgesM.AsSpan(0, 2))))
            {
                input.Warn(
                    WarningCode.MaterialsMisplaced,
                    $"it has {StoredArray.Describe(cells)} cells, which is not the field's shape, but takes the field's cell size and corner. " +
                        "Say where it lies with --materials-cell-size and --materials-origin.");
            }

            return shared;
        }

        // Materials that span the field's box exactly can lie nowhere else.
        Grid grid = Uniform(input, array, cells, ownSizesM, originM.Count == 0 ? [.. Enumerable.Range(0, 3).Select(axis => host[axis].EdgesM[0])] : originM,
            "--materials-cell-size");
        bool spansField = Enumerable.Range(0, 3).All(axis => Math.Abs(grid[axis].LengthM - host[axis].LengthM) < 0.01 * grid[axis].MinWidthM);
        return originM.Count > 0 || spansField ? grid : throw array.Error(
            "does not say where it lies, and does not span the field's box. Give its lower corner in mm with --materials-origin X,Y,Z.");
    }

    private static Grid Uniform(
        VolumeInput input, StoredArray array, long[] cells, IReadOnlyList<double> sizesM, IReadOnlyList<double> cornerM, string option)
    {
        if (sizesM.Count is not (1 or 3))
        {
            throw array.Error($"has no coordinates. Name them with --axis-arrays, or give {option}: one size in mm, or three.");
        }

        double[] Edges(long count, int axis) => [.. Enumerable.Range(0, (int)count + 1).Select(i => cornerM[axis] + (i * sizesM[axis % sizesM.Count]))];
        Grid grid = input.GridOfEdges([.. cells.Select(Edges)], 1);
        string corner = cornerM.All(positionM => positionM == 0) ? "the origin" : $"({string.Join(", ", cornerM.Select(m => $"{m * 1e3:G7}"))}) mm";
        input.Assume(Topics.Coordinates, $"cells of the given size, from a corner at {corner}", Origin.Option);
        return grid;
    }
}
