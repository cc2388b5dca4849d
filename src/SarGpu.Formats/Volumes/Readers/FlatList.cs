using SarGpu.Formats.Arrays;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>How a dimension that lists all the cells of a grid runs through them.</summary>
/// <param name="Cells">Their number along x, y and z.</param>
/// <param name="Strides">How many places apart neighbours along each axis lie.</param>
/// <param name="Origin">What says so.</param>
internal sealed record FlatList(long[] Cells, long[] Strides, Origin Origin)
{
    public string Description => $"a list of the cells, with {Axes.Names[Array.IndexOf(Strides, Strides.Min())]} fastest";

    private long Count => Cells[0] * Cells[1] * Cells[2];

    /// <summary>Null for an array that has a dimension for each axis, or none that has as many places as the grid has cells.</summary>
    public static FlatList? Of(VolumeInput input, StoredArray array, bool isVector, ArrayCoordinates? coordinates)
    {
        long[] shape = array.Squeezed().Shape;
        IEnumerable<long[]> grids = coordinates?.CellCounts
            ?? (input.HostGrid is { } host ? [[host.X.Count, host.Y.Count, host.Z.Count]] : Array.Empty<long[]>());
        if (shape.Length >= (isVector ? 4 : 3)
            || grids.FirstOrDefault(cells => cells.Min() > 1 && shape.Contains(cells[0] * cells[1] * cells[2])) is not { } found)
        {
            return null;
        }

        if (coordinates?.Points is { } points)
        {
            return new FlatList(found, points.Strides, Origin.File);
        }

        // The letters are those of the array after reshape(), whose first is fastest in MATLAB and whose last is in NumPy.
        bool isMatlab = input.ArrayFile!.IsMatlab;
        string? given = AxisOrders.Given(input);
        IEnumerable<char> fastestFirst = given is not null ? isMatlab ? given : given.Reverse()
            : coordinates?.AreSim4Life == true ? Axes.Names
            : throw array.Error($"lists the {StoredArray.Describe(found)} cells of the grid, but not their order. Reshape it, or give " +
                $"{AxisOrders.OptionFor(input)} {(isMatlab ? "xyz" : "zyx")} if x runs fastest and {(isMatlab ? "zyx" : "xyz")} if z does.");
        var strides = new long[3];
        long stride = 1;
        foreach (int axis in fastestFirst.Select(letter => Axes.Names.IndexOf(letter)).Where(axis => axis >= 0))
        {
            strides[axis] = stride;
            stride *= found[axis];
        }

        return new FlatList(found, strides, given is null ? Origin.Convention : Origin.Option);
    }

    /// <summary>The array with x, y and z in place of its list of cells, if it has one.</summary>
    public StoredArray Unravel(StoredArray array)
    {
        array = array.Squeezed();
        int d = Array.IndexOf(array.Shape, Count);
        return d < 0 ? array : array with
        {
            Shape = [.. array.Shape[..d], .. Cells, .. array.Shape[(d + 1)..]],
            Strides = [.. array.Strides[..d], .. Strides.Select(stride => stride * array.Strides[d]), .. array.Strides[(d + 1)..]],
        };
    }
}
