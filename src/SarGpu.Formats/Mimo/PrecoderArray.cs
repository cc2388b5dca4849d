using System.Numerics;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;

namespace SarGpu.Formats.Mimo;

/// <summary>
/// Complex weights in a NumPy, MATLAB or HDF5 file: (sources), (count, sources) or (sources, count); or, with layers,
/// (count, sources, layers) or MATLAB's (sources, layers, count), whose count may be several dimensions.
/// </summary>
internal static class PrecoderArray
{
    private const long MostValues = 1 << 25;

    /// <param name="input">The file.</param>
    /// <param name="file">Its arrays.</param>
    /// <param name="names">What the array is usually called.</param>
    /// <param name="sources">N.</param>
    /// <param name="warnings">Takes any warning.</param>
    public static List<Excitation> Read(OpenFile input, ArrayFile file, string[] names, int sources, ICollection<Warning> warnings) =>
        Of(ComplexArray.Choose(input, file, names, shape => shape.Contains(sources)).Open(), file, sources, warnings);

    /// <summary>The same, for an array that is already chosen.</summary>
    public static List<Excitation> Of(StoredArray stored, ArrayFile file, int sources, ICollection<Warning> warnings)
    {
        bool isMatlab = file.Format.StartsWith("MATLAB", StringComparison.Ordinal);
        (int source, int layer) = Roles(stored, sources, isMatlab);
        long layers = layer < 0 ? 1 : stored.Shape[layer], count = stored.Count / sources / layers;
        if (count > CodebookFile.MostRows)
        {
            throw stored.Error($"holds {count:N0} drives, more than the limit of {CodebookFile.MostRows:N0}. Split it.");
        }

        // The other dimensions count the precoders, in the order in which their language flattens them.
        int[] counting = [.. Enumerable.Range(0, stored.Rank).Where(d => d != source && d != layer).OrderBy(d => isMatlab ? d : -d)];
        var array = new ComplexArray(stored, MostValues);
        Excitation Precoder(int number)
        {
            long first = 0, rest = number;
            foreach (int d in counting)
            {
                first += rest % stored.Shape[d] * stored.Strides[d];
                rest /= stored.Shape[d];
            }

            Complex[] Layer(int l) =>
                [.. Enumerable.Range(0, sources).Select(k => array[first + (k * stored.Strides[source]) + (layer < 0 ? 0 : l * stored.Strides[layer])])];
            return Excitation.OfLayers($"row {number + 1}", [.. Enumerable.Range(0, (int)layers).Select(Layer)]) with { File = stored.File.Path };
        }

        if (isMatlab && stored.Shape is [var rows, var columns] && rows == columns
            && Enumerable.Range(0, sources * sources).Any(at => (array[at] - array[(at % sources * sources) + (at / sources)]).Magnitude > 1e-6 * array[at].Magnitude))
        {
            warnings.Add(new Warning(
                WarningCode.RowsAssumed,
                $"{stored.File.Path}: '{stored.Name}' is square, and each of its columns is taken to belong to one source. If each row does, transpose it."));
        }

        return [.. Enumerable.Range(0, (int)count).Select(Precoder)];
    }

    /// <summary>The dimensions of the sources and of the layers, or -1. Of two readings that fit, the language's own habit counts.</summary>
    private static (int Source, int Layer) Roles(StoredArray stored, int sources, bool isMatlab)
    {
        int last = stored.Rank - 1;
        (int Source, int Layer)[] readings = stored.Rank switch
        {
            0 => [],
            1 or 2 => [(last, -1), (0, -1)],
            _ => isMatlab ? [(0, 1), (last - 1, last), (last, last - 1)] : [(last - 1, last), (0, 1), (last, last - 1)],
        };
        return readings.Where(reading => stored.Shape[reading.Source] == sources && (reading.Layer < 0 || stored.Shape[reading.Layer] <= sources)).ToList()
            is [var first, ..] ? first : throw stored.Error(
                $"has the shape {stored.ShapeText}, but the inputs hold {sources} sources. Give (count, {sources}), or (count, {sources}, layers).");
    }
}
