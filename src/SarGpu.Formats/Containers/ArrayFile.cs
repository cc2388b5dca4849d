using SarGpu.Formats.Arrays;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Containers;

/// <summary>A numeric array of a file, listed without reading it.</summary>
/// <param name="Name">Its path, with a slash after each group or struct.</param>
/// <param name="Shape">As the language that wrote it shows it.</param>
/// <param name="Open">Checks its storage, and unpacks it if need be.</param>
internal sealed record NamedArray(string Name, long[] Shape, Func<StoredArray> Open)
{
    /// <summary>Looks up a text attribute, where the container has them.</summary>
    public Func<string, string?> Attribute { get; init; } = _ => null;

    public string Leaf => Name[(Name.LastIndexOf('/') + 1)..];

    public string? Unit => Attribute("unit") ?? Attribute("units");

    /// <summary>The number of dimensions longer than 1.</summary>
    public int Extent => Shape.Count(size => size > 1);

    public override string ToString() => $"'{Name}' {StoredArray.Describe(Shape)}";
}

/// <summary>The arrays of an HDF5, MATLAB or NumPy file, whatever they mean.</summary>
internal sealed record ArrayFile(string Format, List<NamedArray> Arrays)
{
    private static readonly (string Real, string Imaginary)[] PartSuffixes = [("_real", "_imag"), ("_re", "_im"), ("/real", "/imag"), ("/re", "/im")];

    /// <summary>Null for any other kind of file.</summary>
    public static ArrayFile? TryOpen(OpenFile input)
    {
        ArrayFile? file = Mat5File.TryOpen(input) ?? NumPyFile.TryOpen(input) ?? Hdf5Arrays.TryOpen(input);
        return file is null ? null : file with { Arrays = JoinParts([.. file.Arrays.Where(array => !array.Shape.Contains(0))]) };
    }

    /// <summary>Refuses a listing past the limits.</summary>
    public static void CheckListing(OpenFile input, int names, int depth)
    {
        if (names > ReadLimits.Names || depth > ReadLimits.Nesting)
        {
            throw input.Error($"it is past the limit of {ReadLimits.Names:N0} arrays in {ReadLimits.Nesting} levels of groups. " +
                "Save the arrays that are needed by themselves.");
        }
    }

    /// <summary>The array with a name that the user gave: its whole path, or the last part of it. A dot may stand for a slash.</summary>
    public List<NamedArray> Named(string name)
    {
        string path = name.TrimStart('/'), slashed = path.Replace('.', '/');
        Predicate<NamedArray>[] tests =
        [
            array => array.Name == path,
            array => array.Name.Equals(slashed, StringComparison.OrdinalIgnoreCase),
            array => array.Name.EndsWith($"/{slashed}", StringComparison.OrdinalIgnoreCase),
        ];
        return tests.Select(Arrays.FindAll).FirstOrDefault(found => found.Count > 0) ?? [];
    }

    /// <summary>The arrays with one of some customary names, in any case and punctuation.</summary>
    public List<NamedArray> Customary(params string[] keys) => Arrays.FindAll(array => keys.Contains(Spelling.Key(array.Leaf)));

    /// <summary>The largest arrays, for a message.</summary>
    public string Summary() => Arrays.Count == 0 ? "no arrays of numbers"
        : string.Join(", ", Arrays.OrderByDescending(array => array.Extent).Take(8)) + (Arrays.Count > 8 ? $" and {Arrays.Count - 8} more" : "");

    /// <summary>Makes one complex array, E, of a pair such as E_real and E_imag.</summary>
    private static List<NamedArray> JoinParts(List<NamedArray> arrays)
    {
        ILookup<string, NamedArray> byName = arrays.ToLookup(array => array.Name, StringComparer.OrdinalIgnoreCase);
        var joined = new List<NamedArray>();
        var parts = new HashSet<string>();
        foreach (NamedArray real in arrays)
        {
            foreach ((string realSuffix, string imaginarySuffix)
                in PartSuffixes.Where(pair => real.Name.EndsWith(pair.Real, StringComparison.OrdinalIgnoreCase)))
            {
                string stem = real.Name[..^realSuffix.Length];
                if (byName[stem + imaginarySuffix].FirstOrDefault() is { } imaginary && !byName.Contains(stem))
                {
                    joined.Add(real with { Name = stem, Open = () => real.Open().WithImaginary(imaginary.Open()) with { Name = stem } });
                    parts.UnionWith([real.Name, imaginary.Name]);
                }
            }
        }

        return [.. joined, .. arrays.Where(array => !parts.Contains(array.Name))];
    }
}
