using System.Numerics;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Files;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>A small array of a NumPy, MATLAB or HDF5 file, held whole. Its indices are as the language that wrote it shows them.</summary>
internal sealed class ComplexArray
{
    private readonly double[] real;
    private readonly double[]? imaginary;

    /// <param name="stored">The array, whose elements lie together in some order.</param>
    /// <param name="mostValues">Past this it is refused.</param>
    public ComplexArray(StoredArray stored, long mostValues)
    {
        if (stored.Count > Math.Min(mostValues, int.MaxValue / 2))
        {
            throw stored.Error($"has the shape {stored.ShapeText}, past the limit of {mostValues:N0} values here. Split it, or raise --memory.");
        }

        double[] Flat(NumberRun run) => (stored with { Shape = [stored.Count], Strides = [1], Real = run }).ReadVector(int.MaxValue) is var values
            && Array.TrueForAll(values, value => Math.Abs(value) < 1e100) ? values : throw stored.Error("holds NaN or infinity. Export it again.");

        Stored = stored;
        real = Flat(stored.Real);
        imaginary = stored.Imaginary is { } part ? Flat(part) : null;
    }

    public StoredArray Stored { get; }

    /// <summary>The element so many from the first in storage: the sum of its indices times the strides.</summary>
    public Complex this[long offset] => new(real[offset], imaginary?[offset] ?? 0);

    /// <summary>Reads a file of arrays one way, and text, which may come through a pipe, another.</summary>
    public static T ReadEither<T>(string path, Func<OpenFile, ArrayFile, T> fromArrays, Func<T> fromText)
    {
        if (!File.Exists(path) || FileIdentity.IsSpecial(path) || new FileInfo(path).Length == 0)
        {
            return fromText();
        }

        using var input = new OpenFile(InputFile.Open(path), new CacheBudget(16 << 20, 1));
        return input.ArrayFile is { } arrays ? fromArrays(input, arrays) : fromText();
    }

    /// <summary>The file's square matrix, with a row and a column for each source.</summary>
    public static Complex[,] Square(OpenFile input, ArrayFile file, string[] names, int mostSources)
    {
        StoredArray stored = Choose(input, file, names, shape => shape is [var rows, var columns] && rows == columns).Open();
        if (stored.Shape is not [> 0 and var order, var across] || order != across || order > mostSources)
        {
            throw stored.Error($"has the shape {stored.ShapeText}. Give one row and one column for each source, of up to {mostSources}.");
        }

        var array = new ComplexArray(stored, order * order);
        var matrix = new Complex[order, order];
        for (int at = 0; at < matrix.Length; at++)
        {
            (long k, long l) = Math.DivRem(at, order);
            matrix[k, l] = array[(k * stored.Strides[0]) + (l * stored.Strides[1])];
        }

        return matrix;
    }

    /// <summary>The array with a customary name, or else the only one that fits, or else the only one.</summary>
    /// <param name="input">The file.</param>
    /// <param name="file">Its arrays.</param>
    /// <param name="names">The customary names; messages advise the first.</param>
    /// <param name="fits">Whether a shape could be the wanted one.</param>
    public static NamedArray Choose(OpenFile input, ArrayFile file, string[] names, Func<long[], bool> fits)
    {
        List<NamedArray> fitting = file.Arrays.FindAll(array => fits(array.Shape));
        List<NamedArray>[] choices = [file.Customary([.. names.Select(Spelling.Key)]).FindAll(fitting.Contains), fitting, file.Arrays];
        return Array.Find(choices, choice => choice.Count > 0) is [var only] ? only : throw input.Error(
            $"it holds {file.Summary()}, and which one is meant is not clear. Save that one by itself, or as the only one named '{names[0]}' or alike.");
    }
}
