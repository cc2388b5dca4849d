using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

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

            if (record.Text is [.., >= '0' and <= '9'] || !record.Text.AsSpan().TrimStart(" \t,;\"-=_\u001A\u00A0\u3000\uFEFF").IsEmpty)
            {
                yield return record;
            }
        }
    }

    /// <summary>Fills <paramref name="cells"/> with as many cells as fit, and returns the count up to the last that is not empty.</summary>
    public static int Split(ReadOnlySpan<char> line, char separator, Span<Range> cells)
    {
        if (separator == ' ' && Ascii.IsValid(line) && !line.Contains('"'))
        {
            return SplitAtBlanks(line, cells);
        }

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell) => cell is ['"', .. var inner, '"'] ? inner.Trim() : cell;

    public static string Text(ReadOnlySpan<char> cell) =>
        cell is ['"', .., '"'] ? Unquoted(cell).ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell.ToString();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBlank(char c) => c == ' ' || c == '\t' || (c > 0x7F && Spelling.Plain(c) == ' ');

    /// <summary>The rows of solver exports, half of which is padding: cells start and end where a mask of the blanks changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int SplitAtBlanks(ReadOnlySpan<char> ascii, Span<Range> cells)
    {
        const int Lanes = 16;
        Span<char> padded = stackalloc char[Lanes];
        int edges = 0, start = 0;
        uint blankBefore = 1;
        for (int at = 0; at <= ascii.Length; at += Lanes)
        {
            scoped ReadOnlySpan<char> rest = ascii[at..];
            if (rest.Length < Lanes)
            {
                padded.Fill(' ');
                rest.CopyTo(padded);
                rest = padded;
            }

            ReadOnlySpan<ushort> wide = MemoryMarshal.Cast<char, ushort>(rest);
            Vector128<byte> bytes = Vector128.Narrow(Vector128.Create(wide), Vector128.Create(wide[(Lanes / 2)..]));
            uint blanks = (Vector128.Equals(bytes, Vector128.Create((byte)' ')) | Vector128.Equals(bytes, Vector128.Create((byte)'\t')))
                .ExtractMostSignificantBits();
            for (uint changes = (ushort)(blanks ^ ((blanks << 1) | blankBefore)); changes != 0; changes &= changes - 1, edges++)
            {
                int edge = at + BitOperations.TrailingZeroCount(changes);
                if (edges % 2 == 1 && edges / 2 < cells.Length)
                {
                    cells[edges / 2] = start..edge;
                }

                start = edge;
            }

            blankBefore = blanks >> (Lanes - 1);
        }

        return edges / 2;
    }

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
