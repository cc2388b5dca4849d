using System.Text.RegularExpressions;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>Something that a scan's file says beside its readings: a part of a title or a comment, or another column.</summary>
/// <param name="Where">Such as "line 2" or "column "Scale"".</param>
/// <param name="Text">As written.</param>
internal sealed partial record Statement(string Where, string Text)
{
    private const int LongestLine = 2000;

    /// <summary>The words in lower case, with a space at each end and for each mark between them.</summary>
    public string Words { get; } = $" {Marks().Replace(string.Concat(Text.Select(Spelling.Plain)).ToLowerInvariant(), " ").Trim()} ";

    /// <summary>Whether it is a column with more than one value; <see cref="Text"/> then has the largest.</summary>
    public bool Varies { get; init; }

    /// <summary>The statements of a line such as "Frequency: 1950 MHz; Power = 0,1 W" or "Frequency (MHz),1950".</summary>
    public static IEnumerable<Statement> In(TextLine line) => Breaks()
        .Split(line.Text[..Math.Min(line.Text.Length, LongestLine)].Replace('"', ' ').Trim('#', '%', '/', ' ', ',', ';', '\t'))
        .Where(part => part.Length > 0)
        .Select(part => new Statement($"line {line.Number}", part.Trim()));

    /// <summary>Whether it has any of the phrases, each as the start of a word.</summary>
    public bool Says(params string[] phrases) => phrases.Any(phrase => Words.Contains($" {phrase}", StringComparison.Ordinal));

    /// <summary>The first number, and the words before it; null when there is none.</summary>
    public (string Label, double Value)? Figure(int skip = 0) =>
        Number().Matches(string.Concat(Text.Select(Spelling.Plain))).ElementAtOrDefault(skip) is { } match
            && Numbers.TryReal(match.ValueSpan, out double value) && double.IsFinite(value)
            ? (Spelling.Key(Text[..match.Index]), value)
            : null;

    /// <summary>The worth of the longest of these units that it names, anywhere.</summary>
    public double? Unit(Units units)
    {
        string[] words = Letters().Matches(Text).Select(match => match.Value).ToArray();
        return words.Zip(words.Skip(1), string.Concat).Concat(words).Where(word => word != "in").Select(units.ScaleOf).FirstOrDefault(scale => scale is not null);
    }

    public override string ToString() => $"{Where}, {Spelling.Quote(Text)},";

    [GeneratedRegex(@"[^\p{L}\p{N}%]+")]
    private static partial Regex Marks();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Letters();

    [GeneratedRegex(@"(?<![\p{L}\d.^/])[-+]?(\d+([.,]\d+)?|\.\d+)([eE][-+]?\d+)?")]
    private static partial Regex Number();

    /// <summary>A separator before a new label. A value or a unit in the next cell belongs to the label before it.</summary>
    [GeneratedRegex(@"[,;\t|]+\s*(?=\p{L})(?!(?i:[kmg]?hz|[muµ]?w|dbm?|[cm]?m|s/m|kg|rms|peak)\b)")]
    private static partial Regex Breaks();
}
