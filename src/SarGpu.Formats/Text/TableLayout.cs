using System.Buffers;

namespace SarGpu.Formats.Text;

/// <summary>How a table is written, worked out from its first lines.</summary>
/// <param name="Separator">A tab, a semicolon, a comma, or a space for any run of blanks.</param>
/// <param name="Marks">The decimal marks seen.</param>
/// <param name="Header">The titles, with the units of a second header row; null when there is no header.</param>
/// <param name="HeaderLine">The line of the header, or of the first row when there is none.</param>
/// <param name="FirstRowLine">The line on which the rows start.</param>
/// <param name="Filled">For each place in a line, whether any row has something there.</param>
internal sealed record TableLayout(char Separator, DecimalMarks Marks, string[]? Header, long HeaderLine, long FirstRowLine, bool[] Filled)
{
    /// <summary>Null when no line holds a number.</summary>
    public static TableLayout? Of(List<TextLine> sample)
    {
        char separator = ChooseSeparator(sample);
        List<SplitLine> lines = sample.ConvertAll(line => new SplitLine(line, separator));
        SplitLine? typical = lines.Where(line => line.IsData).GroupBy(line => line.Shape).MaxBy(like => like.Sum(line => line.NumberCount))?.First();
        if (typical is null)
        {
            return null;
        }

        // Whatever lies between the header and the first typical row is a row, so that a faulty one is reported and not taken for a title.
        int firstTypical = lines.IndexOf(typical);
        (int header, int below, string[]? titles) = FindHeader(lines, firstTypical, separator);
        int first = titles is not null ? below : lines.FindIndex(line => line.IsData && (line.StartsWithNumber || line.Shape == typical.Shape
            || (separator != ' ' && line.Cells.Length == typical.Cells.Length && 2 * line.NumberCount > typical.NumberCount)));
        List<SplitLine> rows = lines[first..].FindAll(line => line.IsData);
        DecimalMarks marks = rows.Aggregate(DecimalMarks.None, (seen, row) => seen | row.Marks);
        bool[] filled = [.. typical.Cells.Select((_, i) => rows.Exists(row => i < row.Cells.Length && row.Cells[i].Length > 0))];
        return new TableLayout(separator, marks, titles, lines[titles is null ? first : header].Number, lines[first].Number, filled);
    }

    /// <summary>"# note" is a comment, but "#1,0.25,90" is a row whose name is "#1", and "#N/A" is a spreadsheet's faulty cell.</summary>
    public static bool IsComment(string line) => line.AsSpan(Math.Max(0, line.AsSpan().IndexOfAnyExcept(' ', '\t'))) switch
    {
        ['#' or '%'] or ['#' or '%', ' ' or '\t' or '#' or '%', ..] or ['/', '/', ..] => true,
        ['#' or '%', >= 'a' and <= 'z', .. var rest] => !rest.ContainsAnyInRange('0', '9'),
        _ => false,
    };

    /// <summary>Names hold spaces, and numbers commas, so the order of trust is tab, semicolon, comma, and spaces only if those fail.</summary>
    private static char ChooseSeparator(List<TextLine> sample)
    {
        List<TextLine> last = sample[Math.Max(0, sample.Count - 32)..];
        int Score(char separator) => last.Sum(line => separator == ' ' || line.Text.Contains(separator) ? new SplitLine(line, separator).Fit : 0);
        char best = "\t;,".MaxBy(Score);
        return 3 * Score(best) >= Score(' ') && Score(best) > 0 ? best : ' ';
    }

    private static (int Line, int Below, string[]? Titles) FindHeader(List<SplitLine> lines, int firstTypical, char separator)
    {
        int width = lines[firstTypical].Shape.Filled;
        for (int at = firstTypical - 1; at >= 0; at--)
        {
            string[] titles = lines[at].Titles(separator, width);
            int count = titles.Count(title => title.Length > 0);

            // One title may be missing, over an index. A header far narrower than comma-separated rows betrays decimal commas, which the rows report.
            bool fits = separator == ' ' ? count == width : count >= Math.Min(Math.Max(width - 1, 2), at == firstTypical - 1 ? 3 : int.MaxValue);
            if (fits && !titles.Any(SplitLine.IsNumber) && !lines[at].IsUnits)
            {
                bool unitsBelow = lines[at + 1].IsUnits;
                return (at, unitsBelow ? at + 2 : at + 1, unitsBelow ? WithUnits(titles, lines[at + 1].Cells) : titles);
            }
        }

        return (0, 0, null);
    }

    private static string[] WithUnits(string[] titles, string[] units) =>
    [
        .. titles.Select((title, i) =>
            units.ElementAtOrDefault(i)?.Trim('[', ']', '(', ')') is { Length: > 0 } unit && new Column(i, title).Unit != unit ? $"{title} [{unit}]" : title),
    ];

    private sealed class SplitLine
    {
        private static readonly SearchValues<char> NumbersAndSeparators = SearchValues.Create("0123456789+-.eEji(),; \t");

        private readonly string text;

        public SplitLine(TextLine line, char separator)
        {
            (Number, text) = line;
            Cells = Text.Cells.Split(text, separator);
            foreach (string cell in Cells.Where(IsNumber))
            {
                NumberCount++;
                Marks |= Numbers.MarkOf(cell);
            }

            IsData = NumberCount > 0 && !IsComment(text);
            Shape = new RowShape(Cells.Count(cell => cell.Length > 0), NumberCount);
        }

        public long Number { get; }

        public string[] Cells { get; }

        public int NumberCount { get; }

        public DecimalMarks Marks { get; }

        public bool IsData { get; }

        public RowShape Shape { get; }

        public bool StartsWithNumber => IsNumber(Cells[0]) && 2 * NumberCount > Shape.Filled;

        public bool IsUnits => NumberCount == 0
            && 2 * Cells.Count(cell => cell is ['[' or '(', .., ']' or ')'] || Units.IsAny(cell)) > Cells.Count(cell => cell is not ("" or "-"));

        /// <summary>How well the separator cut this line: badly if it left numbers joined by another one.</summary>
        public int Fit => !IsData || Cells.Length < 2 ? 0 : Cells.Any(IsJoinedNumbers) ? -1 : 1;

        public static bool IsNumber(string cell) => Numbers.TryComplex(cell, out _);

        /// <summary>The cells as a header, without a comment mark. Where blanks separate, "x [mm]" and "Loss Density [W/m^3]" stay whole.</summary>
        public string[] Titles(char separator, int width)
        {
            string[] words = Text.Cells.Split(text.TrimStart('#', '%'), separator);
            if (separator != ' ')
            {
                return words;
            }

            bool allHaveUnits = words.Count(word => word.EndsWith(']')) == width;
            List<string> titles = [];
            foreach (string word in words)
            {
                if (titles.Count > 0 && (word is ['[' or '(', ..] || IsOfCondition(titles[^1], word) || (allHaveUnits && !titles[^1].EndsWith(']'))))
                {
                    titles[^1] += $" {word}";
                }
                else
                {
                    titles.Add(word.TrimEnd(','));
                }
            }

            return [.. titles];
        }

        /// <summary>COMSOL ends a title with the solution's parameters, as in "emw.SAR (W/kg) @ 1: freq=1.95 GHz, w=2".</summary>
        private static bool IsOfCondition(string title, string word) => word == "@"
            || (title.Contains(" @", StringComparison.Ordinal) && (title[^1] == '@' || word.Contains('=') || word.TrimEnd(',').EndsWith("Hz", StringComparison.Ordinal)));

        private static bool IsJoinedNumbers(string cell) =>
            cell.AsSpan().ContainsAny(",; \t") && !cell.AsSpan().ContainsAnyExcept(NumbersAndSeparators) && !IsNumber(cell);
    }

    private sealed record RowShape(int Filled, int Numbers);
}
