using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>
/// The coordinates that go with plain arrays: three lists of edges or centres, or every cell's position as from <c>ndgrid</c> or
/// <c>meshgrid</c>.
/// </summary>
internal sealed class ArrayCoordinates
{
    private readonly NamedArray[] arrays;
    private readonly double[][] values = new double[3][];

    /// <summary>For positions, which axis each of their dimensions runs along.</summary>
    private readonly string? order;

    private ArrayCoordinates(VolumeInput input, NamedArray[] arrays)
    {
        this.arrays = arrays;
        StoredArray[] stored = arrays is [{ } positions] ? Split(positions.Open().Squeezed()) : [.. arrays.Select(array => array.Open().Squeezed())];
        char[] along = ['?', '?', '?'];
        for (int axis = 0; axis < 3; axis++)
        {
            if (stored[axis].Rank != 3)
            {
                values[axis] = stored[axis].ReadVector();
                continue;
            }

            int dimension = DimensionOf(stored[axis]);
            (values[axis], along[dimension]) = (Line(stored[axis], dimension, atFarCorner: false), Axes.Names[axis]);
        }

        order = stored.All(array => array.Rank != 3) ? null
            : along.Contains('?') ? throw input.Error($"{this} do not run along three different dimensions. Save the positions of a rectilinear grid.")
            : new string(along);
    }

    /// <summary>Null when the file has none.</summary>
    public static ArrayCoordinates? Find(VolumeInput input)
    {
        IReadOnlyList<string> given = input.Options.Arrays.Axes;
        if (given.Count is not (0 or 1 or 3))
        {
            throw new InputException("--axis-arrays takes three names, for x, y and z, or one, for an array of every cell's position.");
        }

        // The names may be meant for the field's file alone, or for that of the materials.
        bool mustHold = input.Options.MaterialsPath is null;
        NamedArray? Pick(int n, params string[] customary) => ArrayRoles.Pick(input, "--axis-arrays", given.ElementAtOrDefault(n), mustHold, customary);
        if (given.Count == 1 && Pick(0) is { } named)
        {
            return new ArrayCoordinates(input, [named]);
        }

        string[] endings = ["edges", "", "dim", "centres", "centers", "axis", "mm", "m"];
        NamedArray?[] lists = [.. Axes.Names.Select((axis, n) => Pick(n, [.. endings.Select(ending => axis + ending)]))];
        return lists is [{ } x, { } y, { } z] ? new ArrayCoordinates(input, [x, y, z])
            : input.ArrayFile!.Customary("r") is [{ Extent: 4 } positions] ? new ArrayCoordinates(input, [positions])
            : null;
    }

    /// <summary>Whether these are the coordinates of so many cells along x, y and z, stored in that order.</summary>
    public bool Fits(string storedOrder, long[] cells) => (order is null || order == storedOrder) && (Surplus(cells) is 0 or 1);

    public Grid GridFor(VolumeInput input, StoredArray array, long[] cells)
    {
        if (Surplus(cells) is not (0 or 1))
        {
            throw array.Error($"has {StoredArray.Describe(cells)} cells along x, y and z, which do not fit {this}. Check --axis-order.");
        }

        if (input.Options.Arrays.CellSizeM.Count > 0)
        {
            input.Warn(
                WarningCode.OptionNotApplied,
                $"--cell-size is not applied, because the file has coordinates: {this}.");
        }

        string?[] units = [.. arrays.Select(UnitOf).Distinct()];
        if (units.Length > 1)
        {
            throw input.Error($"{this} are not in one unit. Save them alike.");
        }

        // MARIE's bodies, known by these two names, are in metres.
        bool isMarie = arrays is [{ Leaf: "r" }] && input.ArrayFile!.Customary("sigmae").Count > 0;
        double unitM = input.LengthUnit(units[0], isMarie ? "m" : null);
        return Surplus(cells) == 1 ? input.GridOfEdges(values, unitM) : input.GridOfCentres(values, unitM);
    }

    public override string ToString() => $"the coordinates {string.Join(", ", arrays.AsEnumerable())}";

    private static string? UnitOf(NamedArray array) =>
        array.Unit ?? (array.Leaf.Split('_') is [_, .., string last] && Conventions.MetresPer(last) is not null ? last : null);

    private static StoredArray[] Split(StoredArray positions)
    {
        int dimension = positions.Shape is [_, _, _, 3] ? 3 : positions.Shape is [3, _, _, _] ? 0
            : throw positions.Error(
                $"has the shape {positions.ShapeText}, which is not a position for each cell. Name three lists with --axis-arrays.");
        return [positions.Slice(dimension, 0), positions.Slice(dimension, 1), positions.Slice(dimension, 2)];
    }

    /// <summary>The one dimension along which a coordinate changes, alike at two opposite corners.</summary>
    private static int DimensionOf(StoredArray coordinate)
    {
        double[][] lines = [.. Enumerable.Range(0, 3).Select(d => Line(coordinate, d, atFarCorner: false))];
        double[] spans = [.. lines.Select(line => line.Max() - line.Min())];
        int dimension = Math.Max(0, Array.IndexOf(spans, spans.Max()));
        double tolerance = 1e-6 * spans[dimension];
        return spans.Count(span => span <= tolerance) == 2
            && lines[dimension].Zip(Line(coordinate, dimension, true)).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance)
            ? dimension
            : throw coordinate.Error("does not describe a grid along the axes. Resample the data onto one.");
    }

    private static double[] Line(StoredArray volume, int dimension, bool atFarCorner)
    {
        for (int d = 2; d >= 0; d--)
        {
            volume = d == dimension ? volume : volume.Slice(d, atFarCorner ? volume.Shape[d] - 1 : 0);
        }

        return volume.ReadVector();
    }

    /// <summary>How many more coordinates than cells there are, if that is the same on every axis: 0 for centres, 1 for edges.</summary>
    private long? Surplus(long[] cells) => values.Select((along, axis) => along.Length - cells[axis]).Distinct().ToList() is [long only] ? only : null;
}
