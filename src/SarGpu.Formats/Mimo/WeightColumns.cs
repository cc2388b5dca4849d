using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>
/// The columns in which a table gives one complex weight for each source: a power or an amplitude with a phase, a phase alone,
/// real and imaginary parts, or complex numbers.
/// </summary>
internal sealed partial class WeightColumns
{
    public const string Forms = "power_1, phase_1, power_2, phase_2 and so on (or amp_1 and phase_1; re_1 and im_1; w_1; or phase_1 alone)";

    private const double LeastPowerW = 1e-60, MostPowerW = 1e60;

    private static readonly string[] Powers = ["power", "pwr", "p"], Amplitudes = ["amp", "amplitude", "ampl", "mag", "magnitude", "abs"];
    private static readonly string[] Phases = ["phase", "phi", "angle", "ang", "arg", "ph"], Weights = ["w", "weight", "a", "h"];
    private static readonly string[] Reals = ["re", "real", "i"], Imaginaries = ["im", "imag", "q"];
    private static readonly string[] Labels = ["name", "beam", "id", "index", "tpmi", "layer", "rx", "receiver", "row"];

    private readonly TextTable table;
    private readonly Column[] unnumbered;
    private readonly Func<TextRow, (double PowerW, double PhaseDeg)>[] readers;

    /// <param name="table">The table.</param>
    /// <param name="realsAreWeights">Whether columns without a known title may be real numbers alone, which could as well be phases.</param>
    public WeightColumns(TextTable table, bool realsAreWeights)
    {
        this.table = table;
        unnumbered = [.. table.Columns.Where(column => Parse(column) is null)];
        if (Has(Powers) || Has(Amplitudes))
        {
            bool isPower = Has(Powers);
            readers = Each([.. isPower ? Powers : Amplitudes, .. Phases], k => Polar(isPower ? Power(k) : Amplitude(k), Phase(k)));
        }
        else if (Has(Reals))
        {
            readers = Each([.. Reals, .. Imaginaries], k => Cartesian(Plain(Require(Reals, k)), Plain(Require(Imaginaries, k))));
        }
        else if (Has(Phases))
        {
            // A column that may be a level must not be passed over.
            Column? other = table.Columns.FirstOrDefault(column => Parse(column) is { } title && !Phases.Contains(title.Kind));
            readers = other is null ? Each(Phases, k => Polar(_ => 1, Phase(k))) : throw table.Error($"{other} is not known. Name the columns {Forms}.");
            StatesPower = false;
        }
        else
        {
            readers = Has(Weights) ? Each(Weights, k => Cartesian(Plain(Require(Weights, k)), null)) : Unnamed(realsAreWeights);
        }
    }

    public int Sources => readers.Length;

    /// <summary>If not, every power is given as 1.</summary>
    public bool StatesPower { get; } = true;

    /// <summary>Whether phases are given in columns that name no unit.</summary>
    public bool AssumesDegrees { get; private set; }

    public (double[] PowerW, double[] PhaseDeg) Read(TextRow row)
    {
        if (Array.Exists(unnumbered, column => IsTotal(row.Text(column))))
        {
            throw row.Error("this looks like a spreadsheet's row of totals, not of weights. Remove it, or rename it.");
        }

        double[] powerW = new double[Sources], phaseDeg = new double[Sources];
        for (int k = 0; k < Sources; k++)
        {
            (powerW[k], phaseDeg[k]) = readers[k](row);
            if (powerW[k] is not (0 or (>= LeastPowerW and <= MostPowerW)))
            {
                throw row.Error($"source {k + 1} has {powerW[k]:G3} W, which is not a plausible power. Give powers in watts, and weights in √W.");
            }
        }

        return (powerW, phaseDeg);
    }

    private static bool IsTotal(string label) =>
        label.Contains("total", StringComparison.OrdinalIgnoreCase) && Spelling.Key(label) is "total" or "totals" or "grandtotal";

    /// <summary>"Power_2 [mW]" and "power2_mw" are power, 2 and mw. "w2_re" and "Re(w2)" are re and 2.</summary>
    private static (string Kind, int Source, string Unit)? Parse(Column column)
    {
        bool wraps = Reals.Contains(column.Name) || Imaginaries.Contains(column.Name);
        Match match = Numbered().Match(wraps ? Spelling.Key(column.Title) : column.Name);
        if (!match.Success)
        {
            return null;
        }

        string kind = match.Groups[1].Value, suffix = match.Groups[3].Value;
        string[] parts = [.. Reals, .. Imaginaries, .. Amplitudes, .. Phases];
        (kind, suffix) = parts.Contains(suffix) ? (suffix, "")
            : (Array.Find(parts, part => part.Length > 1 && Weights.Any(weight => kind == part + weight || kind == weight + part)) ?? kind, suffix);
        return (kind, int.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture), suffix);
    }

    [GeneratedRegex("^([a-z]+)([0-9]{1,9})([a-z]*)$")]
    private static partial Regex Numbered();

    private static Func<TextRow, (double, double)> Polar(Func<TextRow, double> powerW, Column phase) => row => (powerW(row), row.Number(phase) % 360);

    private static Func<TextRow, (double, double)> Cartesian(Column value, Column? imaginary) => row =>
    {
        Complex a = imaginary is null ? row.Complex(value) : new Complex(row.Number(value), row.Number(imaginary));
        return ((a.Real * a.Real) + (a.Imaginary * a.Imaginary), a == 0 ? 0 : double.RadiansToDegrees(a.Phase));
    };

    private bool Has(string[] kinds) => table.Columns.Any(column => Parse(column) is { } title && kinds.Contains(title.Kind));

    private Func<TextRow, (double, double)>[] Each(string[] kinds, Func<int, Func<TextRow, (double, double)>> reader)
    {
        int[] numbers = [.. table.Columns.Select(Parse).Where(title => kinds.Contains(title?.Kind)).Select(title => title!.Value.Source)];
        return numbers.Min() > 0 && numbers.Max() <= TextTable.MaxColumns
            ? [.. Enumerable.Range(1, numbers.Max()).Select(reader)]
            : throw table.Error($"its sources are numbered {numbers.Min()} to {numbers.Max()}. Number them from 1, as in {kinds[0]}_1.");
    }

    private Column Require(string[] kinds, int source) =>
        table.Columns.Where(column => Parse(column) is { } title && title.Source == source && kinds.Contains(title.Kind)).ToList() switch
        {
            [var only] => only,
            [] => table.Require($"{kinds[0]}_{source}"),
            var several => throw table.Error($"{several[0]} and {several[1]} could both be \"{kinds[0]}_{source}\". Remove or rename one."),
        };

    /// <summary>The unit in a column's brackets or at the end of its name; empty if it has none.</summary>
    private string UnitOf(Column column)
    {
        string suffix = Parse(column)?.Unit ?? "", bracket = Numbered().IsMatch(column.Name) ? Spelling.Key(column.Unit ?? "") : "";
        return suffix == "" || bracket == "" || suffix == bracket
            ? bracket == "" ? suffix : bracket
            : throw table.Error($"{column} names two different units. Keep the right one.");
    }

    private InputException UnknownUnit(Column column, string known) =>
        table.Error($"the unit of {column} is not one of {known}. Convert the column to one of them.");

    private Column Plain(Column column) => UnitOf(column) is "" or "sqrtw" || column.Unit == "√W" ? column : throw UnknownUnit(column, "√W");

    private Column Phase(int source)
    {
        Column column = Require(Phases, source);
        AssumesDegrees |= UnitOf(column) == "";
        return UnitOf(column) == "" ? column : column with { Scale = Units.AngleDeg.ScaleOf(UnitOf(column)) ?? throw UnknownUnit(column, $"{Units.AngleDeg}") };
    }

    private Func<TextRow, double> Power(int source)
    {
        Column column = Require(Powers, source);
        string unit = UnitOf(column);
        if (unit is "dbm" or "dbw")
        {
            return row => Level(row, column) * (unit == "dbm" ? 1e-3 : 1);
        }

        double scale = unit == "" ? 1 : Units.PowerW.ScaleOf(unit) ?? throw UnknownUnit(column, $"{Units.PowerW}, dBm, dBW");
        return row => row.Number(column) is >= 0 and var power
            ? power * scale
            : throw row.Error($"{column} is negative. Give the power in watts, or add [dBm] to the title.");
    }

    private Func<TextRow, double> Amplitude(int source)
    {
        Column column = Require(Amplitudes, source);
        if (UnitOf(column) == "db")
        {
            return row => Level(row, column);
        }

        column = Plain(column);
        return row => row.Number(column) is >= 0 and var amplitude
            ? amplitude * amplitude
            : throw row.Error($"{column} is negative. Give the amplitude in √W, or add [dB] to the title.");
    }

    /// <summary>A ratio of powers from decibels. A silent source is written as -inf.</summary>
    private static double Level(TextRow row, Column column) =>
        row.Text(column) is ['-', .. var size] && Spelling.Key(size) is "inf" or "infinity" ? 0 : Math.Pow(10, row.Number(column) / 10);

    /// <summary>Every column but labels holds complex numbers.</summary>
    private Func<TextRow, (double, double)>[] Unnamed(bool realsAreWeights)
    {
        List<TextRow> rows = [.. table.Rows().Take(1000)];
        bool IsLabel(Column column) => (table.HasHeader && (column.Title.Length == 0 || Labels.Contains(column.Name)))
            || (column == table.Columns[0] && !rows.Exists(row => row.IsNumber(column) || row.Text(column).TrimStart('-', '+') is "j" or "i"));
        Column[] columns = [.. table.Columns.Where(column => !IsLabel(column))];
        bool IsComplex(TextRow row) => columns.Any(column => row.IsNumber(column) && row.Text(column).TrimEnd(')', ' ') is [.., 'j' or 'i' or 'J' or 'I']);
        return realsAreWeights || rows.Exists(IsComplex)
            ? [.. columns.Select(column => Cartesian(table.HasHeader ? Plain(column) : column, null))]
            : throw table.Error($"there is no header with the columns {Forms}. Add one above the first row.");
    }
}
