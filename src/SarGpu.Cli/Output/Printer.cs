using Spectre.Console;

namespace SarGpu.Cli.Output;

/// <summary>Tables for people. Every string is shown as it is, never as markup, and nothing is wrapped when the output is piped.</summary>
internal sealed class Printer
{
    /// <summary>A table of more rows than this is long. A terminal shows only its first rows.</summary>
    private const int LongRows = 100, FirstRows = 40;

    private readonly IAnsiConsole console;
    private readonly bool isTerminal;

    public Printer(TextWriter writer, bool isTerminal)
    {
        this.isTerminal = isTerminal;
        console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = isTerminal ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = isTerminal ? Math.Max(console.Profile.Width, 80) : short.MaxValue;
    }

    /// <summary>Whether the user has said how many rows to show.</summary>
    public bool ShowsEveryRow { get; init; }

    /// <summary>Has another core load and compile what lays out a table, while the job runs.</summary>
    public static void WarmUp()
    {
        if (Environment.ProcessorCount > 1)
        {
            _ = Task.Run(() => new Printer(TextWriter.Null, isTerminal: false).Short(["Mass"], [["1"]]));
        }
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

    public void Table(IReadOnlyList<string> headers, IReadOnlyList<IReadOnlyList<string>> rows)
    {
        if (rows.Count <= LongRows)
        {
            Short(headers, rows);
        }
        else if (isTerminal && !ShowsEveryRow)
        {
            Short(headers, [.. rows.Take(FirstRows)]);
            Line($"{rows.Count - FirstRows:N0} more rows are not shown. To see them all, add \"> table.txt\" or --json to the command.");
        }
        else
        {
            Long(headers, rows);
        }
    }

    private static bool IsNumber(string cell) => cell.Length == 0 || char.IsAsciiDigit(cell[0]) || cell[0] is '-' or '+';

    private static Text Cell(string text, Decoration decoration) => new(Terminal.Printable(text), new Style(decoration: decoration));

    /// <summary>Columns of numbers are set flush right and never wrapped.</summary>
    private void Short(IReadOnlyList<string> headers, IReadOnlyList<IReadOnlyList<string>> rows)
    {
        var table = new Table { Border = TableBorder.Rounded };
        for (int i = 0; i < headers.Count; i++)
        {
            bool numbers = rows.All(row => IsNumber(row[i]));
            table.AddColumn(new TableColumn(Cell(headers[i], Decoration.Bold)) { NoWrap = numbers, Alignment = numbers ? Justify.Right : Justify.Left });
        }

        foreach (IReadOnlyList<string> row in rows)
        {
            table.AddRow(row.Select(text => Cell(text, Decoration.None)));
        }

        console.Write(table);
    }

    /// <summary>The same form, a row at a time. The library would hold some kilobytes for each row.</summary>
    private void Long(IReadOnlyList<string> headers, IReadOnlyList<IReadOnlyList<string>> rows)
    {
        int[] widths = [.. headers.Select(header => header.Length)];
        var hasWords = new bool[widths.Length];
        foreach (IReadOnlyList<string> row in rows)
        {
            for (int i = 0; i < widths.Length; i++)
            {
                widths[i] = Math.Max(widths[i], row[i].Length);
                hasWords[i] |= !IsNumber(row[i]);
            }
        }

        (char dash, char bar) = console.Profile.Capabilities.Unicode ? ('─', '│') : ('-', '|');
        void Rule(string joints)
        {
            joints = console.Profile.Capabilities.Unicode ? joints : "+++";
            Line($"{joints[0]}{string.Join(joints[1], widths.Select(width => new string(dash, width + 2)))}{joints[2]}");
        }

        void Row(IReadOnlyList<string> cells) => Line(
            $"{bar} {string.Join($" {bar} ", cells.Select((cell, i) => hasWords[i] ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i])))} {bar}");

        Rule("╭┬╮");
        Row(headers);
        Rule("├┼┤");
        foreach (IReadOnlyList<string> row in rows)
        {
            Row(row);
        }

        Rule("╰┴╯");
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
}
