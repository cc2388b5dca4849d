using Spectre.Console;

namespace SarGpu.Cli.Output;

/// <summary>Tables for people. Every string is shown as it is, never as markup, and nothing is wrapped when the output is piped.</summary>
internal sealed class Printer
{
    private readonly IAnsiConsole console;

    public Printer(TextWriter writer, bool isTerminal)
    {
        console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = isTerminal ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = isTerminal ? Math.Max(console.Profile.Width, 80) : short.MaxValue;
    }

    public void Print(IEnumerable<ResultTable> tables)
    {
        foreach (ResultTable table in tables)
        {
            if (table.Title.Length > 0)
            {
                Line(table.Title.TrimEnd(' '));
            }

            if (table.Headers.Count > 0)
            {
                Table(table.Headers, table.Rows);
            }
            else
            {
                Facts(table.Rows);
            }
        }
    }

    /// <summary>Columns of numbers are set flush right and never wrapped.</summary>
    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows)
    {
        var all = rows.ToList();
        var table = new Table { Border = TableBorder.Rounded };
        for (int i = 0; i < headers.Count; i++)
        {
            bool numbers = all.TrueForAll(row => row[i].Length == 0 || char.IsAsciiDigit(row[i][0]) || row[i][0] is '-' or '+');
            table.AddColumn(new TableColumn(Cell(headers[i], Decoration.Bold)) { NoWrap = numbers, Alignment = numbers ? Justify.Right : Justify.Left });
        }

        all.ForEach(row => table.AddRow(row.Select(text => Cell(text, Decoration.None))));
        console.Write(table);
    }

    private void Line(string text) => console.Profile.Out.Writer.WriteLine(Terminal.Printable(text));

    private void Facts(IReadOnlyList<IReadOnlyList<string>> facts)
    {
        int width = facts.Select(fact => fact[0].Length).DefaultIfEmpty().Max();
        foreach (IReadOnlyList<string> fact in facts)
        {
            Line($"{fact[0].PadRight(width)}  {fact[1]}");
        }
    }

    private static Text Cell(string text, Decoration decoration) => new(Terminal.Printable(text), new Style(decoration: decoration));
}
