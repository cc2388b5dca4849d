using SarGpu.Formats.Arrays;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>A list of positions that runs through a whole grid as three nested loops would, with the axes in any order.</summary>
/// <param name="Lines">The grid's points along x, y and z.</param>
/// <param name="Strides">How many places apart neighbours along each axis lie in the list.</param>
internal sealed record NestedPoints(double[][] Lines, long[] Strides)
{
    /// <param name="positions">The lists of x, y and z.</param>
    public static NestedPoints Of(StoredArray[] positions)
    {
        long count = positions[0].Count;
        InputException NoGrid() => positions[0].Error("is not a whole grid, point by point. Export the volume with a fixed step along each axis.");
        long[] strides = positions[0] is { Rank: 1, Count: > 0 } ? Array.ConvertAll(positions, FirstChange) : throw NoGrid();
        var lines = new double[3][];
        for (int axis = 0; axis < 3; axis++)
        {
            long stride = strides[axis], period = strides.Where(other => other > stride).Append(count).Min();
            double[] line = lines[axis] = (positions[axis] with { Shape = [period / stride], Strides = [stride] }).ReadVector();
            long at = 0;
            if (positions[axis].Values().Any(value => value != line[at++ / stride % line.Length]))
            {
                throw NoGrid();
            }
        }

        return (long)lines[0].Length * lines[1].Length * lines[2].Length == count && strides.Distinct().Count() == 3
            ? new(lines, strides)
            : throw NoGrid();
    }

    /// <summary>A list of one value for each position, as an array (nx, ny, nz).</summary>
    public StoredArray AsVolume(StoredArray list) => list.Shape is [long count] && count == (long)Lines[0].Length * Lines[1].Length * Lines[2].Length
        ? list with { Shape = [Lines[0].Length, Lines[1].Length, Lines[2].Length], Strides = Strides }
        : throw list.Error($"has the shape {list.ShapeText}, which is not one value for each position. Export it again.");

    private static long FirstChange(StoredArray list)
    {
        double first = list.Values().First();
        return list.Values().TakeWhile(value => value.Equals(first)).LongCount();
    }
}
