using System.Globalization;
using SarGpu.Compute.Mimo;
using SarGpu.Formats.Files;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>A table with one excitation a row: <c>name,power_1,phase_1,power_2,phase_2,...</c>. The names may be left out.</summary>
internal static class CodebookFile
{
    public const int MostRows = 100_000;

    private const double LeastPowerW = 1e-60, MostPowerW = 1e60;

    /// <param name="path">The file.</param>
    /// <param name="sources">How many sources it must drive; null takes as many as it has.</param>
    public static List<Excitation> Read(string path, int? sources = null)
    {
        TextTable table = TextTable.Open(path);
        int found = CountSources(table);
        if (sources is { } wanted && found != wanted)
        {
            throw table.Error($"it has columns for {found} sources, but the inputs hold {wanted}. Give power_1, phase_1 and so on up to phase_{wanted}.");
        }

        Column? name = table.Find("name", "beam", "id");
        Column[] powers = [.. Enumerable.Range(1, found).Select(k => table.Require(Units.PowerW, $"power_{k}"))];
        Column[] phases = [.. Enumerable.Range(1, found).Select(k => table.Require(Units.AngleDeg, $"phase_{k}"))];
        return
        [
            .. table.Rows(MostRows).Select((row, index) => new Excitation(
                name is null || row.IsEmpty(name) ? $"row {index + 1}" : Name(row, name),
                Array.ConvertAll(powers, column => Power(row, column)),
                Array.ConvertAll(phases, column => row.Number(column) % 360))
            {
                Place = $"{path}, line {row.Line}",
            }),
        ];
    }

    public static void Write(OutputFile file, IReadOnlyList<Excitation> rows)
    {
        using var text = new StringWriter();
        CsvWriter.Write(
            text,
            ["name", .. rows[0].PowerW.SelectMany((_, k) => new[] { $"power_{k + 1}", $"phase_{k + 1}" })],
            rows.Select(row => (object?[])[row.Name, .. row.PowerW.SelectMany((powerW, k) => new object[] { powerW, row.PhaseDeg[k] })]));
        file.WriteText(text.ToString());
        file.Commit();
    }

    private static int CountSources(TextTable table)
    {
        int[] numbers = [.. table.Columns.Select(SourceOf).OfType<int>()];
        if (numbers.Length == 0)
        {
            throw table.Error("there is no header with the columns power_1, phase_1, power_2, phase_2 and so on. Add one above the first row.");
        }

        return numbers.Min() > 0 && numbers.Max() <= TextTable.MaxColumns
            ? numbers.Max()
            : throw table.Error($"its sources are numbered {numbers.Min()} to {numbers.Max()}. Number them from 1, as in power_1 and phase_1.");
    }

    private static int? SourceOf(Column column) =>
        column.Name is { Length: > 5 } name && name[..5] is "power" or "phase"
        && int.TryParse(string.Concat(name[5..].TakeWhile(char.IsAsciiDigit)), CultureInfo.InvariantCulture, out int number) ? number : null;

    private static string Name(TextRow row, Column column) => row.Text(column) is var name && Spelling.Key(name) is not ("total" or "totals" or "grandtotal")
        ? name
        : throw row.Error("this looks like a spreadsheet's row of totals, not a drive. Remove it, or rename it.");

    private static double Power(TextRow row, Column column) => row.Number(column) switch
    {
        < 0 => throw row.Error($"{column} is negative. Give the power in watts, not in dB."),
        var powerW and (0 or (>= LeastPowerW and <= MostPowerW)) => powerW,
        _ => throw row.Error($"{column} is not a plausible power. Give it in watts."),
    };
}
