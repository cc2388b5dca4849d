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

    private ArrayCoordinates(VolumeInput input, NamedArray[] arrays, StoredArray data)
    {
        this.arrays = arrays;
        StoredArray[] stored = arrays is [{ } positions] ? Split(positions.Open().Squeezed()) : [.. arrays.Select(array => array.Open().Squeezed())];
        if (data.Squeezed() is { Rank: < 3 } list && list.Shape.Contains(stored[0].Count) && stored.All(array => array.Shape is [var n] && n == stored[0].Count))
        {
            Points = NestedPoints.Of(stored);
            values = Points.Lines;
            return;
        }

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

    /// <summary>How a list of every cell's position runs through the grid; null for other coordinates.</summary>
    public NestedPoints? Points { get; }

    /// <summary>Whether they have the names that Sim4Life's Python interface gives them, whose lists have x fastest.</summary>
    public bool AreSim4Life => arrays is [{ Leaf: "XAxis" }, { Leaf: "YAxis" }, { Leaf: "ZAxis" }];

    /// <summary>The cells along x, y and z if these are centres, and if they are edges.</summary>
    public IEnumerable<long[]> CellCounts => Enumerable.Range(0, 2).Select(less => Array.ConvertAll(values, along => (long)along.Length - less));

    /// <summary>Null when the file has none, or when the options overrule arrays that only look like coordinates.</summary>
    /// <param name="input">The file.</param>
    /// <param name="data">The array that they are for.</param>
    public static ArrayCoordinates? Find(VolumeInput input, StoredArray data)
    {
        ReaderOptions options = input.Options;
        IReadOnlyList<string> given = options.Arrays.Axes;
        if (given.Count is not (0 or 1 or 3))
        {
            throw new InputException("--axis-arrays takes three names, for x, y and z, or one, for an array of every cell's position.");
        }

        // The names may be meant for the field's file alone, or for that of the materials.
        bool mustHold = options.MaterialsPaths.Count == 0;
        NamedArray? Pick(int n, params string[] customary) => ArrayRoles.Pick(input, "--axis-arrays", given.ElementAtOrDefault(n), mustHold, customary);
        if (given.Count == 1 && Pick(0) is { } named)
        {
            return new ArrayCoordinates(input, [named], data);
        }

        string[] endings = ["edges", "", "dim", "centres", "centers", "axis", "mm", "m"];
        NamedArray?[] lists = [.. Axes.Names.Select((axis, n) => Pick(n, [.. endings.Select(ending => axis + ending)]))];
        NamedArray[]? found = lists is [{ } x, { } y, { } z] ? [x, y, z]
            : input.ArrayFile!.Customary("r") is [{ Extent: 4 } positions] ? [positions]
            : null;
        if (found is null && input.ArrayFile!.SkippedAs(null, [.. endings.Select(ending => $"x{ending}")]) is { } skipped)
        {
            input.Warn(WarningCode.LinkNotFollowed, $"{skipped}. Copy the coordinates into this file to use them.");
        }

        // Without a unit, x, y and z may as well be indices.
        bool hasSize = (input.ForMaterials ? options.MaterialsCellSizeM : options.Arrays.CellSizeM).Count > 0;
        bool hasUnit = (input.ForMaterials ? options.MaterialsLengthUnitM : null) is not null || options.LengthUnitM is not null;
        bool isOverruled = given.Count == 0 && hasSize && !hasUnit && found is [_, _, _] && found.All(array => UnitOf(input, array) is null);
        return found is null || isOverruled ? null : new ArrayCoordinates(input, found, data);
    }

    /// <summary>Whether these are the coordinates of so many cells along x, y and z, stored in that order.</summary>
    public bool Fits(string storedOrder, long[] cells) => (order is null || order == storedOrder) && (Surplus(cells) is 0 or 1);

    public Grid GridFor(VolumeInput input, StoredArray array, long[] cells)
    {
        if (Surplus(cells) is not (0 or 1))
        {
            throw array.Error($"has {StoredArray.Describe(cells)} cells along x, y and z, which do not fit {this}. Check {AxisOrders.OptionFor(input)}.");
        }

        if (input.Options.Arrays.CellSizeM.Count > 0 && !input.ForMaterials)
        {
            input.Warn(
                WarningCode.OptionNotApplied,
                $"--cell-size is not applied, because the file has coordinates: {this}.");
        }

        string?[] units = [.. arrays.Select(array => UnitOf(input, array)).Distinct()];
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

    private static string? UnitOf(VolumeInput input, NamedArray array) => array.Unit
        ?? (array.Leaf.Split('_') is [_, .., string last] && Conventions.MetresPer(last) is not null ? last : null)
        ?? input.Hdf5?.Text("length_unit");

    private static StoredArray[] Split(StoredArray positions)
    {
        int dimension = positions.Shape is [_, _, _, 3] or [_, 3] ? positions.Rank - 1 : positions.Shape is [3, _, _, _] or [3, _] ? 0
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
