using System.Globalization;
using nietras.SeparatedValues;

namespace SarGpu.Formats.Text;

/// <summary>Writes CSV whose text stays text in a spreadsheet, with numbers in full and decimal points in every locale.</summary>
internal static class CsvWriter
{
    /// <param name="output">Left open.</param>
    /// <param name="header">The names of the columns.</param>
    /// <param name="rows">Cells are numbers, booleans, text, or null for an empty one. A short row is filled with empty cells.</param>
    public static void Write(TextWriter output, IReadOnlyList<string> header, IEnumerable<IReadOnlyList<object?>> rows)
    {
        using SepWriter writer = Sep.New(',').Writer(options => options with { WriteHeader = false, Escape = true }).To(output, leaveOpen: true);
        foreach (IReadOnlyList<object?> cells in rows.Prepend(header))
        {
            using SepWriter.Row row = writer.NewRow();
            for (int i = 0; i < header.Count; i++)
            {
                row[i].Set(Format(i < cells.Count ? cells[i] : null));
            }
        }
    }

    private static string Format(object? cell) => cell switch
    {
        null => "",
        bool flag => flag ? "true" : "false",
        double or float or int or long => ((IFormattable)cell).ToString(null, CultureInfo.InvariantCulture),
        _ => Inert(cell.ToString() ?? ""),
    };

    /// <summary>
    /// A spreadsheet runs a cell that starts with = + - or @, and an apostrophe before it makes it text. Where the list separator is a semicolon
    /// or a tab, a new cell may also start after one of those or after a line break.
    /// </summary>
    private static string Inert(string text)
    {
        var inert = new System.Text.StringBuilder(text.Length + 1);
        bool atStart = true;
        foreach (char c in text)
        {
            inert.Append(atStart && Spelling.Plain(c) is '=' or '+' or '-' or '@' ? "'" : "").Append(c);
            atStart = c is ';' or '\t' or '\n' or '\r' || (atStart && Spelling.Plain(c) is ' ' or '"');
        }

        return inert.ToString();
    }
}
