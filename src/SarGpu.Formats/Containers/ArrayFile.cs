using System.Text.RegularExpressions;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Containers;

/// <summary>A numeric array of a file, listed without reading it.</summary>
/// <param name="Name">Its path, with a slash after each group or struct.</param>
/// <param name="Shape">As the language that wrote it shows it.</param>
/// <param name="Open">Checks its storage, and unpacks it if need be.</param>
internal sealed record NamedArray(string Name, long[] Shape, Func<StoredArray> Open)
{
    /// <summary>The dataset, where the container has attributes.</summary>
    public Hdf5Node? Node { get; init; }

    /// <summary>For an array that each element of a MATLAB cell or struct array holds, those in turn; else null.</summary>
    public IReadOnlyList<NamedArray>? Elements { get; init; }

    /// <summary>Its elements, or itself.</summary>
    public IReadOnlyList<NamedArray> Each => Elements ?? [this];

    public string Leaf => Name[(Name.LastIndexOf('/') + 1)..];

    public string? Unit => Node?.Unit;

    /// <summary>The number of dimensions longer than 1.</summary>
    public int Extent => Shape.Count(size => size > 1);

    public override string ToString() => $"'{Name}' {StoredArray.Describe(Shape)}";
}

/// <summary>A member of a file that is not read.</summary>
/// <param name="Name">Its path.</param>
/// <param name="Reason">Why, as a clause that follows the name.</param>
internal sealed record SkippedMember(string Name, string Reason)
{
    public override string ToString() => $"'{Name}' {Reason}";
}

/// <summary>The arrays of an HDF5, MATLAB or NumPy file, whatever they mean.</summary>
internal sealed partial record ArrayFile(string Format, List<NamedArray> Arrays)
{
    private static readonly (string Real, string Imaginary)[] PartSuffixes = [("_real", "_imag"), ("_re", "_im"), ("/real", "/imag"), ("/re", "/im")];

    public List<SkippedMember> Skipped { get; init; } = [];

    public bool IsMatlab => Format.StartsWith("MATLAB", StringComparison.Ordinal);

    /// <summary>Null for any other kind of file.</summary>
    public static ArrayFile? TryOpen(OpenFile input)
    {
        if ((Mat5File.TryOpen(input) ?? NumPyFile.TryOpen(input) ?? Hdf5Arrays.TryOpen(input)) is not { } file)
        {
            return null;
        }

        List<NamedArray> arrays = JoinParts([.. file.Arrays.Where(array => !array.Shape.Contains(0))]);
        return file with { Arrays = file.IsMatlab ? JoinElements(input, arrays) : arrays };
    }

    /// <summary>Null if a cell or struct array may be listed. One that is too long is no list of sources, and no cause to refuse a file.</summary>
    public static SkippedMember? TooLong(string name, double elements, int namesSoFar) =>
        elements <= ReadLimits.Sources && namesSoFar < ReadLimits.Names / 2
            ? null
            : new SkippedMember(name, $"is a cell or struct array past the limit of {ReadLimits.Sources:N0} elements, or of {ReadLimits.Names / 2:N0} in all");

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
        return tests.Select(Matching).FirstOrDefault(found => found.Count > 0)
            ?? [.. Arrays.SelectMany(array => array.Elements ?? []).Where(element => tests[1](element))];
    }

    /// <summary>The arrays with one of some customary names, in any case and punctuation.</summary>
    public List<NamedArray> Customary(params string[] keys) => Matching(array => keys.Contains(Spelling.Key(array.Leaf)));

    /// <summary>The member that is not read although it has the given name, or else one of the customary ones.</summary>
    public SkippedMember? SkippedAs(string? given, params string[] keys) => Skipped.Find(member => given is null
        ? keys.Contains(Spelling.Key(member.Name[(member.Name.LastIndexOf('/') + 1)..]))
        : $"/{given.TrimStart('/').Replace('.', '/')}/".Contains($"/{member.Name}/", StringComparison.OrdinalIgnoreCase));

    /// <summary>The largest arrays, and what is not read, for a message.</summary>
    public string Summary()
    {
        string arrays = Arrays.Count == 0 ? "no arrays of numbers" : string.Join(", ", Arrays.OrderByDescending(array => array.Extent).Take(8));
        return arrays + (Arrays.Count > 8 ? $" and {Arrays.Count - 8} more" : "") + string.Concat(Skipped.Take(2).Select(member => $"; {member}"));
    }

    /// <summary>What lies in cells and struct arrays counts only where nothing else matches.</summary>
    private List<NamedArray> Matching(Predicate<NamedArray> test) =>
        Arrays.FindAll(test) is var found && found.Exists(array => array.Elements is null) ? found.FindAll(array => array.Elements is null) : found;

    /// <summary>Makes one entry, port/E, of port(1)/E and port(2)/E, and one, E, of E{1} and E{2}.</summary>
    private static List<NamedArray> JoinElements(OpenFile input, List<NamedArray> arrays)
    {
        List<NamedArray> joined = [];
        foreach (IGrouping<string, NamedArray> alike in arrays.GroupBy(array => ElementIndex().Replace(array.Name, "")))
        {
            List<NamedArray> elements = [.. alike.Where(array => array.Name != alike.Key)];
            joined.AddRange(alike.Except(elements));
            StoredArray Only() => elements is [var only] ? only.Open() : throw input.Error(
                $"'{alike.Key}' is an array in each of {elements.Count} elements, where one is needed. " +
                $"Name one, such as {elements[0].Name}, or save it by itself.");
            joined.AddRange(elements.Count == 0 ? [] : [new NamedArray(alike.Key, elements[0].Shape, Only) { Elements = elements }]);
        }

        return joined;
    }

    [GeneratedRegex(@"\{[0-9]+\}|\([0-9]+\)")]
    private static partial Regex ElementIndex();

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
