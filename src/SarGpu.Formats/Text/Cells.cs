namespace SarGpu.Formats.Text;

/// <summary>Cuts lines into cells. A space as the separator stands for any run of spaces and tabs, which CSV libraries do not offer.</summary>
internal static class Cells
{
    private const int MostLinesInCell = 16;

    /// <summary>The lines that hold something, with those of one quoted cell joined. Empty rows and rules of dashes are left out.</summary>
    public static IEnumerable<TextLine> Records(TextFile file)
    {
        using IEnumerator<TextLine> lines = file.Lines().GetEnumerator();
        while (lines.MoveNext())
        {
            TextLine record = lines.Current;
            for (int joined = 1; EndsInQuotes(record.Text); joined++)
            {
                record = joined < MostLinesInCell && lines.MoveNext()
                    ? record with { Text = $"{record.Text}\n{lines.Current.Text}" }
                    : throw file.Error(record.Number, "a quotation mark opens a cell and none closes it. Close it or remove it.");
            }

            if (!record.Text.AsSpan().TrimStart(" \t,;\"-=_\u001A\u00A0\u3000\uFEFF").IsEmpty)
            {
                yield return record;
            }
        }
    }

    /// <summary>Fills <paramref name="cells"/> with as many cells as fit, and returns the count up to the last that is not empty.</summary>
    public static int Split(ReadOnlySpan<char> line, char separator, Span<Range> cells)
    {
        int count = 0, used = 0;
        for (int at = 0; at < line.Length; at++, count++)
        {
            while (at < line.Length && IsBlank(line[at]) && (separator == ' ' || line[at] != separator))
            {
                at++;
            }

            int start = at;
            at = at < line.Length && line[at] == '"' ? AfterQuotes(line, at) : at;
            int length = separator == ' ' ? line[at..].IndexOfAny(' ', '\t') : line[at..].IndexOf(separator);
            int end = at = length < 0 ? line.Length : at + length;
            while (end > start && IsBlank(line[end - 1]))
            {
                end--;
            }

            if (count < cells.Length)
            {
                cells[count] = start..end;
            }

            used = Unquoted(line[start..end]).IsEmpty ? used : count + 1;
        }

        return used;
    }

    public static string[] Split(string line, char separator)
    {
        var cells = new Range[Split(line, separator, [])];
        Split(line, separator, cells);
        return Array.ConvertAll(cells, cell => Text(line.AsSpan(cell)));
    }

    public static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell) => cell is ['"', .. var inner, '"'] ? inner.Trim() : cell;

    public static string Text(ReadOnlySpan<char> cell) =>
        cell is ['"', .., '"'] ? Unquoted(cell).ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell.ToString();

    private static bool IsBlank(char c) => c == ' ' || c == '\t' || (c > 0x7F && Spelling.Plain(c) == ' ');

    /// <summary>The place after the mark that closes the quotation at <paramref name="open"/>, or the end of the line.</summary>
    private static int AfterQuotes(ReadOnlySpan<char> line, int open)
    {
        do
        {
            int length = line[(open + 1)..].IndexOf('"');
            open = length < 0 ? line.Length : open + length + 2;
        }
        while (open < line.Length && line[open] == '"');
        return open;
    }

    private static bool EndsInQuotes(ReadOnlySpan<char> line)
    {
        for (int at = line.IndexOf('"'); at >= 0 && at < line.Length; at++)
        {
            if (line[at] == '"' && (at == 0 || line[at - 1] is ',' or ';' or '\t'))
            {
                int open = at;
                at = AfterQuotes(line, open);
                if (line[open..at].Count('"') % 2 == 1)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
