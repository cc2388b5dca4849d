using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Materials;

/// <summary>What each tissue label stands for: a name and, where the table has those columns, a density and a conductivity.</summary>
internal sealed class TissueTable
{
    private const int MaxTissues = 65536;

    // Labels are read as floats, which hold whole numbers exactly up to here.
    private const int MaxLabel = 1 << 24;

    private static readonly string[] CstTitles = ["name", "label", "permittivity", "permeability", "conductivity", "density"];

    private readonly string path;
    private readonly List<Tissue> tissues = [];
    private readonly HashSet<Tissue> excluded = [];

    public TissueTable(string path, IReadOnlyList<string> excludedTissues)
    {
        this.path = path;
        TextTable table = WithCstTitles(TextTable.Open(path));
        Column? name = table.Find("name", "tissue", "tissue name", "material", "material name");
        string[] labelTitles = ["label", "id", "index", "tissue id", "tag", "number"];
        Column? label = name is null ? table.Require(labelTitles) : table.Find(labelTitles);
        Column? density = table.Find(Units.DensityKgM3, "density", "rho", "mass density");
        Column? conductivity = table.Find(
            Units.ConductivitySM, "conductivity", "sigma", "electrical conductivity", "electric conductivity", "elec. cond.");
        (HasDensity, HasConductivity) = (density is not null, conductivity is not null);
        Column? frequency = table.Columns.FirstOrDefault(column => column.Name.StartsWith("freq", StringComparison.Ordinal));
        var seen = new HashSet<string>();
        foreach (TextRow row in table.Rows(MaxTissues))
        {
            int? number = label is null ? null : row.Integer(label);
            var tissue = new Tissue(number, name is null || row.IsEmpty(name) ? $"{number}" : Spelling.Printable(row.Text(name)),
                Property(row, density), Property(row, conductivity));
            if (number is < -MaxLabel or > MaxLabel || !seen.Add(number is null ? Spelling.Key(tissue.Name) : $"{number}"))
            {
                throw row.Error($"the label or name of {Spelling.Quote(tissue.Name)} is listed twice, or is above {MaxLabel:N0}. Give each its own.");
            }

            tissues.Add(tissue);
            FrequencyHz ??= frequency is null ? null : FrequencyIn(row, frequency);
        }

        excluded.UnionWith(Rejoined(excludedTissues).SelectMany(Matching));
    }

    public bool HasDensity { get; }

    public bool HasConductivity { get; }

    /// <summary>That of its conductivities, if it has a column for it.</summary>
    public double? FrequencyHz { get; }

    /// <summary>In the table's order.</summary>
    public IReadOnlyList<string> Names => tissues.ConvertAll(tissue => tissue.Name);

    /// <summary>In the table's order, with the digits that it gives.</summary>
    public IReadOnlyList<double> ConductivitiesSM => tissues.ConvertAll(tissue => double.Parse($"{tissue.ConductivitySM}", provider: null));

    public IReadOnlyList<string> ExcludedNames => [.. tissues.Where(excluded.Contains).Select(tissue => tissue.Name)];

    public string Summary =>
        $"{tissues.Count} in {path}" + (excluded.Count == 0 ? "" : $"; left out: {string.Join(", ", ExcludedNames)}");

    /// <summary>CST's table for a voxel model has its titles in comments, if at all. Its fourth column, the permeability, is 1.</summary>
    public static bool IsCstTable(TextTable table)
    {
        bool IsCstRow(TextRow row) =>
            !row.IsNumber(table.Columns[0]) && table.Columns.Skip(1).Take(5).All(row.IsNumber) && row.NumberOrNaN(table.Columns[3]) == 1;
        bool hasTitles = table.HasHeader && !table.Columns[0].Title.StartsWith("//", StringComparison.Ordinal);
        return !hasTitles && table.Columns.Count >= CstTitles.Length && table.Rows(MaxTissues).Take(4).All(IsCstRow);
    }

    /// <summary>The arrays that a volume of labels gives.</summary>
    /// <param name="input">The file that holds the labels.</param>
    /// <param name="labels">Its labels, on any grid.</param>
    public TissueArrays Apply(VolumeInput input, ICellArray labels)
    {
        Dictionary<float, int> places = Places(input);
        LabelledArray Map(Func<Tissue, int, float> valueOf, float background) => new(labels, label => !places.TryGetValue(label, out int place)
            ? label == 0 || float.IsNaN(label) ? background : throw Unlisted(input, label)
            : place < 0 ? background : valueOf(tissues[place], place));
        return new TissueArrays(
            Map((_, place) => place + 1, 0),
            HasDensity ? Map((tissue, _) => tissue.DensityKgM3, 0) : null,
            HasConductivity ? Map((tissue, _) => tissue.ConductivitySM, 0) : null,
            Map((tissue, _) => excluded.Contains(tissue) ? 0 : 1, 0),
            excluded.Count == 0 ? null : Map((tissue, _) => excluded.Contains(tissue) ? 0 : 1, 1));
    }

    private static float Property(TextRow row, Column? column) => column is null ? 0
        : row.Number(column) is >= 0 and < 1e30 and var value ? (float)value
        : throw row.Error($"{column} is negative or too large. Correct it.");

    private static TextTable WithCstTitles(TextTable table) =>
        IsCstTable(table) ? table.WithColumns([.. CstTitles.Select((title, n) => table.Columns[n] with { Title = title })]) : table;

    private static double? FrequencyIn(TextRow row, Column column)
    {
        string unit = column.Unit ?? (column.Name.EndsWith("hz", StringComparison.Ordinal) ? column.Name[^3..].TrimStart('y', 'q') : "");
        return Frequencies.Parse($"{row.Text(column)} {unit}") is { CouldBeGHz: false } found ? found.Hz : null;
    }

    private List<Tissue> Named(string word) =>
        tissues.FindAll(tissue => word.Length > 0 && (Spelling.Key(tissue.Name) == Spelling.Key(word) || $"{tissue.Label}" == word));

    private List<Tissue> Matching(string word) => Named(word) is [_, ..] found
        ? found
        : throw new InputException($"{path}: there is no tissue {Spelling.Quote(word)} to exclude. {Spelling.Suggest(word, [.. Names.Take(200)])}");

    /// <summary>A list on the command line is cut at commas, also within a name such as "Bone, cortical". The longest name is meant.</summary>
    private IEnumerable<string> Rejoined(IReadOnlyList<string> words)
    {
        for (int first = 0, count; first < words.Count; first += count)
        {
            string Joined(int length) => string.Join(", ", words.Skip(first).Take(length));
            bool IsName(int length) => Named(Joined(length)).Exists(tissue => tissue.Name.Count(',') == length - 1);
            count = Enumerable.Range(1, Math.Min(8, words.Count - first)).LastOrDefault(IsName, 1);
            yield return Joined(count);
        }
    }

    /// <summary>The place in the table of each label; -1 for background. A table without labels is joined to the file's own names.</summary>
    private Dictionary<float, int> Places(VolumeInput input)
    {
        var places = new Dictionary<float, int>();
        if (tissues.TrueForAll(tissue => tissue.Label is not null))
        {
            places = tissues.Index().ToDictionary(pair => (float)pair.Item.Label!, pair => pair.Index);
        }
        else if (input.LabelNames is null)
        {
            throw new InputException($"{path}: there is no column \"label\", and {input.Path} does not name its tissues. Add that column.");
        }

        ILookup<string, int> byName = tissues.Index().Where(pair => pair.Item.Label is null).ToLookup(
            pair => Spelling.Key(pair.Item.Name), pair => pair.Index);

        // A voxel body's names start with the model's, as in Duke/Skin, and a table may copy that.
        ILookup<string, int> byOwnName = tissues.Index().Where(pair => pair.Item.Label is null).ToLookup(
            pair => Spelling.Key(pair.Item.Name[(pair.Item.Name.IndexOf('/') + 1)..]), pair => pair.Index);
        foreach ((int label, string key) in (input.LabelNames ?? []).Select(Spelling.Key).Index())
        {
            if (key.Length > 0 && (byName.Contains(key) || byOwnName.Contains(key) || key == "background"))
            {
                places.TryAdd(label, byName[key].Concat(byOwnName[key]).DefaultIfEmpty(-1).First());
            }
        }

        return places;
    }

    private InputException Unlisted(VolumeInput input, float label)
    {
        string name = input.LabelNames?.ElementAtOrDefault((int)label) is { Length: > 0 } known ? $" ({known})" : "";
        return input.Error(
            $"it has cells with the label {label}{name}, which {path} does not list. Add a row for it; a density of 0 makes it background.");
    }

    private sealed record Tissue(int? Label, string Name, float DensityKgM3, float ConductivitySM);
}

/// <param name="Place">Each cell's place in the table, from 1; 0 for background.</param>
/// <param name="Density">kg/m³, if the table has it.</param>
/// <param name="Conductivity">S/m, if the table has it.</param>
/// <param name="IsBody">1 in labelled cells that are not left out, else 0.</param>
/// <param name="IsKept">0 in the tissues that are left out, else 1; null when there are none.</param>
internal sealed record TissueArrays(ICellArray Place, ICellArray? Density, ICellArray? Conductivity, ICellArray IsBody, ICellArray? IsKept);
