using System.Globalization;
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

    /// <summary>A result to seven significant digits, which is what single precision holds.</summary>
    public static string Number(double value, int digits = 7) => value.ToString($"g{digits}", CultureInfo.InvariantCulture);

    /// <summary>The grams as they were typed: 0.7 / 1000 × 1000 is not 0.7 in binary.</summary>
    public static double Grams(double massKg) => double.Parse(Number(massKg * 1000, 15), CultureInfo.InvariantCulture);

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>Millimetres to a micrometre.</summary>
    public static string Position(params IEnumerable<double> positionMm) => string.Join(", ", positionMm.Select(mm => Number(Math.Round(mm, 3) + 0.0)));

    public void Line(string text = "") => console.Profile.Out.Writer.WriteLine(ShellText.Printable(text));

    /// <summary>Labels and their values, one a line.</summary>
    public void Facts(params IEnumerable<(string Label, string Value)> facts)
    {
        var all = facts.ToList();
        int width = all.Select(fact => fact.Label.Length).DefaultIfEmpty().Max();
        all.ForEach(fact => Line($"{fact.Label.PadRight(width)}  {fact.Value}"));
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

    private static Text Cell(string text, Decoration decoration) => new(ShellText.Printable(text), new Style(decoration: decoration));
}
