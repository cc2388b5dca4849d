using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>
/// The grid of a file's arrays, and what each of their dimensions is: x, y, z, c for the component, s for the source,
/// p for the real and imaginary part. The order is taken from the sizes only where they allow one reading.
/// </summary>
internal sealed record ArrayLayout(Grid Grid, string Order)
{
    public static ArrayLayout Of(VolumeInput input, NamedArray main, bool isVector)
    {
        StoredArray array = main.Open();
        ArrayCoordinates? coordinates = ArrayCoordinates.Find(input);
        string order = input.Options.Arrays.AxisOrder ?? Deduce(input, array, isVector ? "cxyz" : "xyz", coordinates);
        long[] cells = Arrange(array, order, isVector ? "xyzcs" : "xyzs").Shape[..3];
        input.Assume(Topics.AxisOrder, string.Join(", ", order.ToCharArray()), input.Options.Arrays.AxisOrder is null ? Origin.File : Origin.Option);
        return new ArrayLayout(coordinates?.GridFor(input, array, cells) ?? GridWithoutCoordinates(input, array, cells), order);
    }

    /// <summary>The array with the wanted dimensions in the wanted order. One that has no sources gets a dimension of 1 for them.</summary>
    public StoredArray Arrange(StoredArray array, string wanted) => Arrange(array, Order, wanted);

    private static StoredArray Arrange(StoredArray array, string order, string wanted)
    {
        // Materials have fewer dimensions than the field beside them, and MATLAB drops a last dimension of 1.
        string letters = string.Concat(order.Where(letter => wanted.Contains(letter) || (letter == 'p' && wanted.Contains('s'))));
        StoredArray view = array.Rank == letters.Length ? array : array.Squeezed();
        letters = view.Rank == letters.Length - 1 ? letters.Replace("s", "", StringComparison.Ordinal) : letters;
        long SizeOf(char letter, long absent) => letters.Contains(letter) ? view.Shape[letters.IndexOf(letter)] : absent;
        if (view.Rank != letters.Length || SizeOf('p', 2) != 2 || (wanted.Contains('c') && SizeOf('c', 0) != 3))
        {
            throw array.Error($"has the shape {array.ShapeText}, which does not fit the order '{letters}'" + (wanted.Contains('s')
                ? ". Give --axis-order a letter for each dimension: " +
                    "x, y, z, c for a field's 3 components, s for sources, p for the 2 parts of complex numbers."
                : ". Materials need one value for each cell."));
        }

        if (letters.Contains('p'))
        {
            (view, letters) = (view.PairedAlong(letters.IndexOf('p')), letters.Replace("p", "", StringComparison.Ordinal));
        }

        if (wanted.Contains('s') && !letters.Contains('s'))
        {
            (view, letters) = (view.Nested(), "s" + letters);
        }

        return view.Permuted([.. wanted.Select(letter => letters.IndexOf(letter))]);
    }

    private static string Deduce(VolumeInput input, StoredArray array, string letters, ArrayCoordinates? coordinates)
    {
        long[] shape = array.Squeezed().Shape;
        if (shape.Length < letters.Length)
        {
            throw array.Error($"has the shape {array.ShapeText}, so it is not a volume{(letters.Length > 3 ? " of three components" : "")}. " +
                "Export the whole quantity in 3-D.");
        }

        Grid? host = input.Options.Arrays.CellSizeM.Count == 0 ? input.HostGrid : null;
        bool Fits(string order)
        {
            long[] cells = [.. Axes.Names.Select(axis => shape[order.IndexOf(axis)])];
            return (!order.Contains('c') || shape[order.IndexOf('c')] == 3)
                && (coordinates?.Fits(order.Replace("c", "", StringComparison.Ordinal), cells) ?? (host is null || Matches(host, cells)));
        }

        List<string> orders = shape.Length == letters.Length ? [.. Permutations(letters).Where(Fits)] : [];
        return orders switch
        {
            [string only] => only,
            [] when shape.Length == letters.Length && coordinates is not null => throw array.Error(
                $"has the shape {array.ShapeText}, which fits {coordinates} in no order. " +
                "Each axis needs a coordinate for each cell, or one more for edges."),
            _ => throw array.Error(
                $"has the shape {array.ShapeText}, which does not tell which dimension is which. Give --axis-order" + (orders.Count > 0
                ? $": it could be {string.Join(", ", orders.Take(12))}."
                : ", with a letter for each: x, y, z, c for the component, s for the source, p for the real and imaginary part.")),
        };
    }

    private static IEnumerable<string> Permutations(string letters) =>
        letters.Length == 1 ? [letters] : letters.SelectMany((first, at) => Permutations(letters.Remove(at, 1)).Select(rest => first + rest));

    private static bool Matches(Grid grid, long[] cells) => (grid.X.Count, grid.Y.Count, grid.Z.Count) == (cells[0], cells[1], cells[2]);

    private static Grid GridWithoutCoordinates(VolumeInput input, StoredArray array, long[] cells)
    {
        IReadOnlyList<double> sizesM = input.Options.Arrays.CellSizeM;
        if (input.HostGrid is { } host && Matches(host, cells))
        {
            input.Assume(Topics.Coordinates, "those of the field", Origin.Convention);
            return host;
        }

        if (sizesM.Count is not (1 or 3))
        {
            throw array.Error("has no coordinates. Name them with --axis-arrays, or give --cell-size: one size in mm, or three.");
        }

        if (cells.Max() > ReadLimits.CellsPerAxis)
        {
            throw array.Error(
                $"has the shape {array.ShapeText}, past the limit of {ReadLimits.CellsPerAxis:N0} cells along an axis. Export a smaller region.");
        }

        Grid grid = input.GridOfEdges(
            [.. cells.Select((count, axis) => Enumerable.Range(0, (int)count + 1).Select(i => i * sizesM[axis % sizesM.Count]).ToArray())], 1);
        input.Assume(Topics.Coordinates, "cells of the given size, from a corner at the origin", Origin.Option);
        return grid;
    }
}
