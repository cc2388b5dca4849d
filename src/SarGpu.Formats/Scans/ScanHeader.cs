using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>
/// Reads what a scan's titles, comments and other columns state. Units, the frequency, the power and the scanner's own
/// results are used. A factor, an offset or the like is named, since no file shows whether its readings include it.
/// </summary>
internal sealed class ScanHeader
{
    /// <summary>A drift within 5 % is part of every measurement.</summary>
    private const double OrdinaryDrift = 1.05;

    /// <summary>A peak over 1 g is at most about this many times that over 10 g, which bounds what averaging again can hide.</summary>
    private const double AveragingLoss = 4;

    private static readonly Units FrequencyHz = new(("Hz", 1), ("kHz", 1e3), ("MHz", 1e6), ("GHz", 1e9));

    private static readonly string[] PowerLabels =
        ["power", "inputpower", "forwardpower", "sourcepower", "netpower", "feedpower", "outputpower", "txpower", "pin"];

    private readonly string path;
    private readonly Statement[] statements;

    public ScanHeader(string path, IEnumerable<Statement> statements) => (this.path, this.statements) = (path, [.. statements]);

    /// <summary>The statement that gives the unit of the readings, with its worth in W/kg.</summary>
    public (Statement From, double Scale)? SarUnit => UnitOf(Units.SarWKg, "unit", "sar in ", "values in ", "sar values", "readings in ");

    /// <summary>That of the coordinates, with its worth in millimetres.</summary>
    public (Statement From, double Scale)? LengthUnit => UnitOf(Units.LengthMm, "unit", "coordinates", "positions", "lengths", "dimensions");

    /// <param name="options">What the user says.</param>
    /// <param name="isField">Whether SAR is computed from the field, by those options.</param>
    /// <param name="decayPerMm">The fall of ln SAR with depth.</param>
    public ScanStatements Read(ScanOptions options, bool isField, double decayPerMm) => new()
    {
        FrequencyHz = First(Frequency),
        PowerW = First(statement => statement.Says("normali") ? Watts(statement) : null)
            ?? First(statement => IsPower(statement) ? Watts(statement) : null),
        Sar1gWKg = First(statement => Result(statement, 1)),
        Sar10gWKg = First(statement => Result(statement, 10)),
        Warnings = [.. statements
            .Select(statement => Unapplied(statement, decayPerMm) ?? (isField ? UnappliedToField(statement, options) : null))
            .OfType<Warning>()],
    };

    /// <summary>Warnings where a title names another unit than the one that is used.</summary>
    /// <param name="sarScale">That of the column's own header, if it has one.</param>
    /// <param name="lengthScale">That of z, from its header or the user.</param>
    public IEnumerable<Warning> UnitWarnings(double? sarScale, double lengthScale)
    {
        const string What = "names another unit than the column's header or the option, which is used. Correct one.";
        if (SarUnit is (var sarLine, var statedSar) && sarScale is { } usedSar && statedSar != usedSar)
        {
            yield return NotApplied(sarLine, What, statedSar / usedSar);
        }

        if (LengthUnit is (var lengthLine, var statedLength) && statedLength != lengthScale)
        {
            yield return NotApplied(lengthLine, What, 1);
        }
    }

    /// <summary>For a column of SAR whose own header names no unit.</summary>
    public IEnumerable<string> UnitNotes() =>
        SarUnit is (var line, not 1 and var scale) ? [$"{path}: by {line} the readings are multiplied by {scale:G6} to give W/kg."] : [];

    private static double? Frequency(Statement statement) => statement.Figure() is (var label, > 0 and var value)
        && (label.Contains("freq", StringComparison.Ordinal) || label is "f" or "fmhz" or "fghz")
        && !statement.Says("sampl", "calib", "modul", "range")
        ? value * (statement.Unit(FrequencyHz) ?? value switch { < 11 => 1e9, < 1e5 => 1e6, _ => 1 })
        : null;

    private static bool IsPower(Statement statement) => statement.Figure() is (var label, _)
        && PowerLabels.Any(known => label.StartsWith(known, StringComparison.Ordinal) && label[known.Length..] is "" or "w" or "mw" or "dbm");

    private static double? Watts(Statement statement) => statement.Figure() is (_, var value)
        && (statement.Words.Contains("dbm", StringComparison.Ordinal) ? Math.Pow(10, value / 10) / 1000 : value * statement.Unit(Units.PowerW))
            is > 1e-12 and < 1e12 and var watts
        ? watts
        : null;

    /// <summary>"SAR(10 g) = 2.46 W/kg".</summary>
    private static double? Result(Statement statement, int grams)
    {
        string key = Spelling.Key(statement.Text);
        int afterMass = statement.Text.IndexOfAny(['=', ':', ',', ';', '\t']);
        return afterMass > 0 && (key.Contains($"sar{grams}g", StringComparison.Ordinal) || key.StartsWith($"{grams}gsar", StringComparison.Ordinal))
            && !statement.Varies && !statement.Says("limit", "target")
            && new Statement("", statement.Text[afterMass..]).Figure() is (_, >= 0 and <= ScanReader.MaxSarWKg and var value)
            ? value * (statement.Unit(Units.SarWKg) ?? 1)
            : null;
    }

    /// <summary>A factor that may be written as a number, in per cent or in decibels.</summary>
    private static double Ratio(Statement statement, double value) =>
        statement.Words.Contains("db ", StringComparison.Ordinal) ? Math.Pow(10, value / 10)
        : statement.Text.Contains('%', StringComparison.Ordinal) ? value / 100
        : value;

    private Warning NotApplied(Statement statement, string what, double doubtFactor) =>
        new(WarningCode.ScanStatementNotApplied, $"{path}: {statement} {what}") { DoubtFactor = Math.Max(1, doubtFactor) };

    private double? First(Func<Statement, double?> read) => statements.Select(read).FirstOrDefault(value => value is not null);

    private (Statement From, double Scale)? UnitOf(Units units, params string[] labels) => statements
        .Where(statement => statement.Says(labels) && statement.Figure() is null && statement.Unit(units) is not null)
        .Select(statement => ((Statement, double)?)(statement, statement.Unit(units)!.Value)).FirstOrDefault();

    private Warning? Unapplied(Statement statement, double decayPerMm)
    {
        const string Remedy = "Apply it to the readings if they do not include it, and take it out of the file.";
        if (statement.Says("averaged", "mass averag", "spatial averag") && statement.Says("1 g ", "1g ", "10 g ", "10g ", "mass ")
            && statement.Figure(skip: 1) is null && !statement.Says("not ", "non "))
        {
            return NotApplied(statement, "says that the values are averaged over a mass already. Export the local (point) SAR.", AveragingLoss);
        }

        if ((statement.Says("normali") && Watts(statement) is null && !statement.Says("not ", "no ", "none", "false", "off "))
            || (statement.Says("unit", "sar in ", "values in ") && statement.Says("db ", "dbw", "%", "percent")))
        {
            return NotApplied(statement, "says that the values are not in W/kg. Export them on a linear scale, in W/kg.", double.PositiveInfinity);
        }

        if (statement.Figure() is not (_, var value))
        {
            return null;
        }

        double ratio = Ratio(statement, value);
        bool isPlainNumber = ratio == value;
        return statement switch
        {
            _ when statement.Says("scal", "multipl", "correction", "tune up", "tuneup") && !statement.Says("colo", "plot", "axis") =>
                statement.Words.Contains("dbm", StringComparison.Ordinal) || statement.Unit(Units.PowerW) is not null
                    ? NotApplied(statement, "states a power that is not applied. Scale the readings to it, if they are not yet.", 1)
                    : ratio == 1 && !statement.Varies ? null : NotApplied(statement, $"states a factor that is not applied. {Remedy}", ratio),
            _ when statement.Says("drift") && !statement.Says("temp") =>
                Doubt.Apart(1, statement.Text.Contains('%', StringComparison.Ordinal) ? Math.Max(1 + ratio, 0) : Math.Pow(10, value / 10))
                    is > OrdinaryDrift and var drift
                    ? NotApplied(statement, "states a drift of more than 5 %, which is not corrected for. Scan again.", drift)
                    : null,
            _ when statement.Says("duty") => ratio is 1 or 100 && statement.Figure(skip: 1) is null or (_, 1)
                ? null
                : NotApplied(statement, "states a duty cycle, and the readings are taken as the time average to be judged. "
                    + "Scale them if another duty cycle is.", 1),
            _ when statement.Says("offset") && !statement.Says("x ", "y ", "freq", "time") && value != 0 =>
                NotApplied(statement, $"states an offset that is not applied. {Remedy}", !isPlainNumber ? ratio
                    : statement.Unit(Units.SarWKg) is not null ? 1
                    : Math.Exp(decayPerMm * Math.Abs(value) * (statement.Unit(Units.LengthMm) ?? 1))),
            _ when statement.Says("density", "rho ", "ρ ") && !statement.Says("power")
                && Doubt.Apart(value < 10 ? 1000 * value : value, SurfaceCube.LiquidDensityKgM3) is > 1.01 and var apart =>
                NotApplied(statement, "states a density, but the cubes are sized for 1000 kg/m³. Export SAR for that density.", apart),
            _ when statement.Varies && (IsPower(statement) || Frequency(statement) is not null) =>
                NotApplied(statement, "differs between the rows, which are taken as one scan. Give each power and frequency its own file.", 1),
            _ => null,
        };
    }

    private Warning? UnappliedToField(Statement statement, ScanOptions options)
    {
        if (statement.Says("conductivity", "sigma", "σ") && statement.Figure() is (_, > 0 and var sigma)
            && Doubt.Apart(sigma, options.ConductivitySM!.Value) > 1.01)
        {
            return NotApplied(statement, "differs from the conductivity that was given, which is used. Correct one.", sigma / options.ConductivitySM.Value);
        }

        return statement.Says("rms ") && options.Amplitude == Amplitude.Peak
            ? NotApplied(statement, "says rms, but the field is taken as peak, as was asked. Correct one.", 2)
            : null;
    }
}
