using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>Settles which dimension of an array is which, from the options or from the sizes.</summary>
internal static class AxisOrders
{
    /// <summary>The option that speaks for a file.</summary>
    public static string OptionFor(VolumeInput input) => input.ForMaterials ? "--materials-axis-order" : "--axis-order";

    /// <summary>The order that the user gave for this file. Materials may share the inputs'.</summary>
    public static string? Given(VolumeInput input) => (input.ForMaterials ? input.Options.MaterialsAxisOrder : null) ?? input.Options.Arrays.AxisOrder;

    /// <param name="input">The file.</param>
    /// <param name="array">Its main array.</param>
    /// <param name="isVector">Whether that has three components.</param>
    /// <param name="coordinates">The file's, if it has any.</param>
    /// <param name="isUnravelled">Whether the array was a flat list, whose x, y and z now stand in that order.</param>
    public static (string Order, Origin Origin) Settle(
        VolumeInput input, StoredArray array, bool isVector, ArrayCoordinates? coordinates, bool isUnravelled)
    {
        string? given = Given(input);
        bool isShared = input.ForMaterials && input.Options.MaterialsAxisOrder is null;
        input.Applied.UnionWith(input.ForMaterials ? ["--materials-axis-order"] : []);
        long[] shape = array.Squeezed().Shape;
        if (given is not null && !isShared && (!isUnravelled || given.Length == shape.Length))
        {
            int next = 0;
            return (isUnravelled ? string.Concat(given.Select(letter => Axes.Names.Contains(letter) ? Axes.Names[next++] : letter)) : given, Origin.Option);
        }

        // One dimension more counts the sources, or a material's components. A real field's could also hold its two parts, so that is asked.
        string letters = isVector ? "cxyz" : "xyz";
        bool isRealField = !array.IsComplex && input.HoldsField;
        letters += shape.Length != letters.Length + 1 || isRealField ? "" : input.HoldsSources ? "s" : "c";
        bool isPlaced = input.Options.MaterialsCellSizeM.Count > 0;
        List<string> orders = Fitting(shape, letters, coordinates, isPlaced ? null : input.HostGrid, isUnravelled);

        // The inputs' order serves for materials too, unless they fit their grid only in another.
        if (given is not null && !isUnravelled && (orders.Count == 0 || orders.Exists(order => Spatial(order) == Spatial(given))))
        {
            return (orders.Find(order => Spatial(order) == Spatial(given)) ?? given, Origin.Option);
        }

        if (orders.Count == 0 && coordinates is null)
        {
            orders = Fitting(shape, letters, null, null, isUnravelled);
        }

        return orders is [string only] ? (only, Origin.File) : throw Unsettled(input, array, letters, orders, coordinates);
    }

    private static string Spatial(string order) => string.Concat(order.Where(Axes.Names.Contains));

    private static List<string> Fitting(long[] shape, string letters, ArrayCoordinates? coordinates, Grid? host, bool isUnravelled)
    {
        bool Fits(string order)
        {
            long[] cells = [.. Axes.Names.Select(axis => shape[order.IndexOf(axis)])];
            return (!order.Contains('c') || shape[order.IndexOf('c')] == 3)
                && (!isUnravelled || order.Contains(Axes.Names, StringComparison.Ordinal))
                && (coordinates?.Fits(Spatial(order), cells) ?? host?.HasCells(cells) ?? true);
        }

        return shape.Length == letters.Length ? [.. Permutations(letters).Where(Fits)] : [];
    }

    private static InputException Unsettled(VolumeInput input, StoredArray array, string letters, List<string> orders, ArrayCoordinates? coordinates)
    {
        int rank = array.Squeezed().Rank;
        if (rank < letters.Length)
        {
            return array.Error($"has the shape {array.ShapeText}, so it is not a volume{(letters.Length > 3 ? " of three components" : "")}. " +
                "If it lists a grid's cells, reshape it or save the three axes with it; otherwise export the quantity in 3-D.");
        }

        if (orders.Count == 0 && rank == letters.Length && coordinates is not null)
        {
            return array.Error($"has the shape {array.ShapeText}, which fits {coordinates} in no order. " +
                "Each axis needs a coordinate for each cell, or one more for edges.");
        }

        return array.Error($"has the shape {array.ShapeText}, which does not tell which dimension is which. Give {OptionFor(input)}" + (orders.Count > 0
            ? $": it could be {string.Join(", ", orders.Take(12))}{(orders.Count > 12 ? " and more" : "")}."
            : ", with a letter for each: x, y, z, c for the component, s for the source, p for the real and imaginary part."));
    }

    private static IEnumerable<string> Permutations(string letters) =>
        letters.Length == 1 ? [letters] : letters.SelectMany((first, at) => Permutations(letters.Remove(at, 1)).Select(rest => first + rest));
}
