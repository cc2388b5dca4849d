using System.Text.RegularExpressions;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>
/// Something that a scan's file says beside its readings: a part of a title or a comment, or another column.
/// </summary>
/// <param name="Where">Such as "line 2" or "column 5".</param>
/// <param name="Text">As written.</param>
internal sealed partial record Statement(string Where, string Text)
{
    private const int LongestLine = 2000;

    /// <summary>The words in lower case, with a space at each end and for each mark between them.</summary>
    public string Words { get; } =
        $" {Marks().Replace(string.Concat(Text.Select(Spelling.Plain)).ToLowerInvariant(), " ").Trim()} ";

    /// <summary>For a column with more than one value, the largest in size, which <see cref="Text"/> has too.</summary>
    public double Largest { get; init; } = double.NaN;

    public bool Varies => !double.IsNaN(Largest);

    public bool IsInDecibels => Words.Contains("db ", StringComparison.Ordinal);

    public bool IsInPerCent => Words.Contains('%', StringComparison.Ordinal) || Says("percent");

    /// <summary>
    /// The statements of a line such as "Frequency: 1950 MHz; Power = 0,1 W" or "Frequency (MHz),1950".
    /// </summary>
    public static IEnumerable<Statement> In(TextLine line) => Breaks()
        .Split(line.Text[..Math.Min(line.Text.Length, LongestLine)].Replace('"', ' ')
            .Trim('#', '%', '/', ' ', ',', ';', '\t'))
        .Where(part => part.Length > 0)
        .Select(part => new Statement($"line {line.Number}", part.Trim()));

    /// <summary>Whether it has any of the phrases, each as the start of a word.</summary>
    public bool Says(params string[] phrases) =>
        phrases.Any(phrase => Words.Contains($" {phrase}", StringComparison.Ordinal));

    /// <summary>
    /// A number in it, and the <see cref="Spelling.Key"/> of the words before; null when there is none.
    /// </summary>
    public (string Label, double Value)? Figure(int skip = 0) =>
        Number().Matches(string.Concat(Text.Select(Spelling.Plain))).ElementAtOrDefault(skip) is { } match
            && Numbers.TryReal(match.ValueSpan, out double value) && double.IsFinite(value)
            ? (Spelling.Key(Text[..match.Index]), value)
            : null;

    /// <summary>Its first number, if one of these names stands before it with no more than a unit between.</summary>
    public double? ValueOf(params string[] names) => Figure() is (var label, var value)
        && names.Any(name => label.LastIndexOf(name, StringComparison.Ordinal) is >= 0 and var at
            && Tail().IsMatch(label.AsSpan(at + name.Length)))
        ? value
        : null;

    /// <summary>The worth of one of these units that it names anywhere, as one word or as two, such as "w_kg".</summary>
    public double? Unit(Units units)
    {
        string[] words = [.. Symbols().Matches(Text).Select(match => match.Value).Where(word => word != "in")];
        return words.Zip(words.Skip(1), string.Concat).Concat(words).Select(units.ScaleOf)
            .FirstOrDefault(scale => scale is not null);
    }

    public override string ToString() => $"{Where}, {Spelling.Quote(Text)},";

    [GeneratedRegex(@"[^\p{L}\p{N}%]+")]
    private static partial Regex Marks();

    [GeneratedRegex(@"\p{L}+(/\p{L}+)?")]
    private static partial Regex Symbols();

    [GeneratedRegex("^(d?(by|to|of|is)|cycle|value|z|depth)?([kmg]?hz|dbm?|[cm]?m|[mu]?w|wkg|sm|kgm3|gcm3|x|percent)?$")]
    private static partial Regex Tail();

    [GeneratedRegex(@"(?<![\p{L}\d.^/])[-+]?(\d+([.,]\d+)?|\.\d+)([eE][-+]?\d+)?")]
    private static partial Regex Number();

    /// <summary>
    /// A separator before a new label. A value or a unit in the next cell belongs to the label before it.
    /// </summary>
    [GeneratedRegex(@"[,;\t|]+\s*(?=\p{L})(?!(?i:[kmg]?hz|[muµ]?w|dbm?|[cm]?m|s/m|kg|rms|peak)\b)")]
    private static partial Regex Breaks();
}
