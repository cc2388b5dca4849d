using System.Globalization;

namespace SarGpu.Formats.Text;

/// <summary>A table of a TOML file. Getters return null or an empty list for an absent key, and every error names the file and the line.</summary>
internal sealed class TomlSection(TextFile file, int line)
{
    private readonly Dictionary<string, Entry> entries = [];

    public TextFile File => file;

    /// <summary>The line on which the table starts.</summary>
    public int Line => line;

    /// <summary>In the order of the file.</summary>
    public IEnumerable<string> Keys => entries.Keys;

    /// <summary>A string, long, double, bool, <see cref="TomlSection"/>, or a <c>List&lt;object&gt;</c> of those.</summary>
    public object? this[string key] => entries.GetValueOrDefault(key)?.Value;

    public bool Has(string key) => entries.ContainsKey(key);

    public int LineOf(string key) => entries.GetValueOrDefault(key)?.Line ?? line;

    /// <summary>Refuses any other key, and suggests the nearest.</summary>
    public void AllowOnly(params IReadOnlyCollection<string> known)
    {
        if (Keys.FirstOrDefault(key => !known.Contains(key)) is { } unknown)
        {
            throw Error(unknown, $"unknown key {Spelling.Quote(unknown)}. {Spelling.Suggest(unknown, known)}");
        }
    }

    /// <summary>Text; a number counts as its digits, as in <c>name = 1950</c>.</summary>
    public string? Text(string key) => this[key] is { } value ? AsText(key, value) : null;

    /// <summary>A finite number, bare or in quotes.</summary>
    public double? Number(string key) => this[key] is { } value ? AsNumber(key, value) : null;

    public double? Number(string key, double least, double most) =>
        Number(key) is var value && (value < least || value > most)
            ? throw Wrong(key, $"from {least:G4} to {most:G6}. Check the value and its unit")
            : value;

    /// <summary>One of the given words, in any letter case.</summary>
    public string? Choice(string key, string[] choices) => Text(key) is not { } written ? null
        : Array.Find(choices, choice => choice.Equals(written.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw Error(key, $"{Spelling.Quote(written)} is not a value of {Spelling.Quote(key)}. {Spelling.Suggest(written, choices)}");

    public T? Choice<T>(string key)
        where T : struct, Enum =>
        Has(key) ? Enum.Parse<T>(Choice(key, Array.ConvertAll(Enum.GetNames<T>(), name => name.ToLowerInvariant()))!, ignoreCase: true) : null;

    public bool? Flag(string key) => this[key] is { } value ? value as bool? ?? throw Wrong(key, "true or false") : null;

    /// <summary>A list of texts, or one alone.</summary>
    public IReadOnlyList<string> Texts(string key) => Items(key).ConvertAll(item => AsText(key, item));

    /// <summary>A list of numbers, or one alone.</summary>
    public IReadOnlyList<double> Numbers(string key) => [.. Items(key).Select(item => AsNumber(key, item))];

    public TomlSection? Section(string key) => this[key] is { } value ? value as TomlSection ?? throw Wrong(key, $"one table, [{key}]") : null;

    /// <summary>An array of tables, or one alone.</summary>
    public IReadOnlyList<TomlSection> Sections(string key) =>
        Items(key).ConvertAll(item => item as TomlSection ?? throw Wrong(key, $"a table, [[{key}]]"));

    /// <summary>The path of a file that must exist, taken from the folder of the TOML file.</summary>
    public string? ExistingFile(string key) => Text(key) is { } written ? Existing(key, written) : null;

    public IReadOnlyList<string> ExistingFiles(string key) => [.. Texts(key).Select(written => Existing(key, written))];

    /// <summary>A path as written in the TOML file, on Windows or elsewhere, taken from that file's folder.</summary>
    public string Resolve(string written)
    {
        string folder = Path.GetDirectoryName(file.Path) ?? "";
        string literal = Path.Combine(folder, written);
        return Path.Exists(literal) ? literal : Path.Combine(folder, written.Replace('\\', Path.DirectorySeparatorChar));
    }

    public InputException Error(string message) => file.Error(line, Spelling.Printable(message));

    public InputException Error(string key, string message) => file.Error(LineOf(key), Spelling.Printable(message));

    internal void Add(string key, int keyLine, object value)
    {
        if (!entries.TryAdd(key, new Entry(keyLine, value)))
        {
            throw Repeated(key, keyLine);
        }
    }

    /// <summary>The table under a key, made if it is new. Of an array of tables it is the last.</summary>
    internal TomlSection Child(string key, int keyLine)
    {
        entries.TryAdd(key, new Entry(keyLine, new TomlSection(file, keyLine)));
        return Items(key).LastOrDefault() as TomlSection ?? throw Repeated(key, keyLine);
    }

    internal TomlSection Append(string key, int keyLine)
    {
        entries.TryAdd(key, new Entry(keyLine, new List<object>()));
        var section = new TomlSection(file, keyLine);
        (this[key] as List<object> ?? throw Repeated(key, keyLine)).Add(section);
        return section;
    }

    private string Existing(string key, string written) => Resolve(written) is var path && System.IO.File.Exists(path)
        ? path
        : throw Error(key, $"the file {Spelling.Quote(written)} does not exist. Paths start from the folder of this file.");

    private List<object> Items(string key) => this[key] switch
    {
        null => [],
        List<object> items => items,
        var one => [one],
    };

    private string AsText(string key, object value) =>
        value is string or long or double ? Convert.ToString(value, CultureInfo.InvariantCulture)! : throw Wrong(key, "text in quotes");

    private double AsNumber(string key, object value) => value switch
    {
        long integer => integer,
        double real when double.IsFinite(real) => real,
        string text when Formats.Text.Numbers.TryReal(text.Trim(), out double real) && double.IsFinite(real)
            && !Formats.Text.Numbers.IsAmbiguous(text.Trim(), DecimalMarks.Point) => real,
        _ => throw Wrong(key, "a finite number such as 1.5, with no unit"),
    };

    private InputException Wrong(string key, string expected) => Error(key, $"{Spelling.Quote(key)} must be {expected}.");

    private InputException Repeated(string key, int keyLine) =>
        file.Error(keyLine, $"{Spelling.Quote(key)} is already set on line {LineOf(key)}. Remove one of the two.");

    private sealed record Entry(int Line, object Value);
}
