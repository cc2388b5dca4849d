using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>
/// The grid of a file's arrays, and what each of their dimensions is: x, y, z, c for the component, s for the source,
/// p for the real and imaginary part. The order is taken from the sizes only where they allow one reading.
/// </summary>
/// <param name="Grid">The grid.</param>
/// <param name="Order">A letter for each dimension of the main array.</param>
/// <param name="Flat">How its cells lie, if one dimension lists them all.</param>
internal sealed record ArrayLayout(Grid Grid, string Order, FlatList? Flat)
{
    /// <param name="input">The file.</param>
    /// <param name="main">The array that settles the layout.</param>
    /// <param name="isVector">Whether it has three components.</param>
    public static ArrayLayout Of(VolumeInput input, NamedArray main, bool isVector)
    {
        StoredArray array = main.Each[0].Open();
        ArrayCoordinates? coordinates = ArrayCoordinates.Find(input, array);
        FlatList? flat = FlatList.Of(input, array, isVector, coordinates);
        array = flat?.Unravel(array) ?? array;
        (string order, Origin origin) = AxisOrders.Settle(input, array, isVector, coordinates, isUnravelled: flat is not null);
        long[] cells = Arrange(array, order, order.Contains('c') && array.Squeezed().Rank > 3 || isVector ? "xyzcs" : "xyzs").Shape[..3];
        input.Assume(Topics.AxisOrder, flat?.Description ?? string.Join(", ", order.ToCharArray()), flat?.Origin ?? origin);
        return new ArrayLayout(coordinates?.GridFor(input, array, cells) ?? BareGrid.Of(input, array, cells), order, flat);
    }

    /// <summary>The array with the wanted dimensions in the wanted order. One that has no sources gets a dimension of 1 for them.</summary>
    public StoredArray Arrange(StoredArray array, string wanted) => Arrange(Flat?.Unravel(array) ?? array, Order, wanted);

    /// <summary>A material as one array (nx, ny, nz), or as three where it has a value for each component of the field.</summary>
    public StoredArray[] Material(StoredArray array)
    {
        StoredArray view = (Flat?.Unravel(array) ?? array).Squeezed();
        long[] spatial = [.. Order.Where(Axes.Names.Contains).Select(axis => (long)Grid[Axes.Names.IndexOf(axis)].Count)];
        bool IsComponent(int d) => view.Shape[d] == 3 && view.Slice(d, 0).Shape.SequenceEqual(spatial);
        int[] likely = [Order.Replace("s", "", StringComparison.Ordinal).Replace("p", "", StringComparison.Ordinal).IndexOf('c'), 3, 0];
        return view.Rank == 4 && likely.Where(d => d >= 0 && IsComponent(d)).ToArray() is [int dimension, ..]
            ? [.. Enumerable.Range(0, 3).Select(axis => Arrange(view.Slice(dimension, axis), Order, "xyz"))]
            : [Arrange(array, "xyz")];
    }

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
                : ". Materials need one value for each cell, or one for each of its three components."));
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
}
