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

    /// <summary>
    /// A peak over 1 g is at most about this many times that over 10 g, which bounds what averaging again can hide.
    /// </summary>
    private const double AveragingLoss = 4;

    private static readonly Units FrequencyHz = new(("Hz", 1), ("kHz", 1e3), ("MHz", 1e6), ("GHz", 1e9));

    private static readonly string[] PowerLabels =
        ["power", "inputpower", "forwardpower", "sourcepower", "netpower", "feedpower", "outputpower", "txpower", "pin"];

    private static readonly string[] FactorLabels =
        ["scale", "scaling", "factor", "multiply", "multiplied", "multiplier", "correction"];

    private readonly string path;
    private readonly Statement[] statements;

    public ScanHeader(string path, IEnumerable<Statement> statements) =>
        (this.path, this.statements) = (path, [.. statements]);

    /// <summary>The statement that gives the unit of the readings, with its worth in W/kg.</summary>
    public (Statement From, double Scale)? SarUnit => UnitOf(Units.SarWKg, "unit", "sar ", "values ", "readings ");

    /// <summary>That of the coordinates, with its worth in millimetres.</summary>
    public (Statement From, double Scale)? LengthUnit =>
        UnitOf(Units.LengthMm, "unit", "coordinates", "positions", "lengths", "dimensions");

    /// <param name="options">What the user says.</param>
    /// <param name="isField">Whether SAR is computed from the field, by those options.</param>
    /// <param name="scan">The readings.</param>
    public ScanStatements Read(ScanOptions options, bool isField, Scan scan) => new()
    {
        FrequencyHz = First(Frequency),
        PowerW = First(statement => statement.Says("normali", "scaled to") ? Watts(statement) : null)
            ?? First(statement => IsPower(statement) ? Watts(statement) : null),
        Sar1gWKg = First(statement => Result(statement, 1)),
        Sar10gWKg = First(statement => Result(statement, 10)),
        Warnings = [.. statements
            .Select(statement => Unapplied(statement, scan) ?? (isField ? UnappliedToField(statement, options) : null))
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
        SarUnit is (var line, not 1 and var scale)
            ? [$"{path}: by {line} the readings are multiplied by {scale:G6} to give W/kg."]
            : [];

    private static double? Frequency(Statement statement)
    {
        double? figure = statement.Figure() is ("f" or "fmhz" or "fghz", var symbol)
            ? symbol
            : statement.ValueOf("frequency", "freq");

        // Without a unit, only one of GHz, MHz and Hz puts it where SAR is measured.
        return figure > 0 && !statement.Says("sampl", "calib", "modul")
            ? figure * (statement.Unit(FrequencyHz) ?? figure switch { < 11 => 1e9, < 1e5 => 1e6, _ => 1 })
            : null;
    }

    private static bool IsPower(Statement statement) => statement.Figure() is (var label, _)
        && PowerLabels.Any(known =>
            label.StartsWith(known, StringComparison.Ordinal) && label[known.Length..] is "" or "w" or "mw" or "dbm");

    private static double? Watts(Statement statement)
    {
        double? figure = statement.Figure()?.Value;
        double? watts = figure is { } dbm && statement.Words.Contains("dbm", StringComparison.Ordinal)
            ? Math.Pow(10, dbm / 10) / 1000
            : figure * statement.Unit(Units.PowerW);
        return watts is > 1e-12 and < 1e12 ? watts : null;
    }

    /// <summary>"SAR(10 g) = 2.46 W/kg".</summary>
    private static double? Result(Statement statement, int grams)
    {
        string key = Spelling.Key(statement.Text);
        bool isResult = key.Contains($"sar{grams}g", StringComparison.Ordinal)
            || key.StartsWith($"{grams}gsar", StringComparison.Ordinal);
        int afterMass = statement.Text.IndexOfAny(['=', ':', ',', ';', '\t']);
        if (!isResult || afterMass < 0 || statement.Varies || statement.Says("limit", "target"))
        {
            return null;
        }

        double? figure = new Statement(statement.Where, statement.Text[afterMass..]).Figure()?.Value;
        return figure is >= 0 and <= ScanReader.MaxSarWKg ? figure * (statement.Unit(Units.SarWKg) ?? 1) : null;
    }

    /// <summary>A factor that may be written as a number, in per cent or in decibels.</summary>
    private static double Ratio(Statement statement, double value) =>
        statement.IsInDecibels ? Math.Pow(10, value / 10) : statement.IsInPerCent ? value / 100 : value;

    /// <summary>The fall of ln SAR over the first step under the highest reading. An area scan shows none.</summary>
    private static double DecayPerMm(Scan scan) =>
        scan.Column(scan.Layer(0).PeakIndex) is [> 0 and var first, > 0 and var second, ..]
        ? Math.Log(first / second) / (scan.DepthsMm[1] - scan.DepthsMm[0])
        : 0;

    private Warning NotApplied(Statement statement, string what, double doubtFactor) =>
        new(WarningCode.ScanStatementNotApplied, $"{path}: {statement} {what}")
        {
            DoubtFactor = Math.Max(1, doubtFactor),
        };

    private double? First(Func<Statement, double?> read) =>
        statements.Select(read).FirstOrDefault(value => value is not null);

    private (Statement From, double Scale)? UnitOf(Units units, params string[] labels) => statements
        .Where(statement => statement.Says(labels) && !statement.Says("under test") && statement.Figure() is null
            && statement.Unit(units) is not null)
        .Select(statement => ((Statement, double)?)(statement, statement.Unit(units)!.Value)).FirstOrDefault();

    private Warning? Unapplied(Statement statement, Scan scan) =>
        OtherQuantity(statement) ?? (statement.Varies ? VaryingColumn(statement, scan) : null)
            ?? Correction(statement, scan);

    /// <summary>That the readings are not local SAR in W/kg.</summary>
    private Warning? OtherQuantity(Statement statement)
    {
        if (statement.Varies || statement.Says("not ", "no ", "non", "false", "off "))
        {
            return null;
        }

        if (statement.Says("averaged", "mass averag", "spatial averag")
            && statement.Says("1 g ", "1g ", "10 g ", "10g ", "mass ")
            && statement.Figure(skip: 1) is null)
        {
            return NotApplied(statement,
                "says that the values are averaged over a mass already. Export the local (point) SAR.", AveragingLoss);
        }

        bool isRelative = statement.Says("unit", "sar in ", "values in ") && statement.Says("db ", "dbw", "%", "percent");
        return isRelative || (statement.Says("normali") && Watts(statement) is null)
            ? NotApplied(statement, "says that the values are not in W/kg. Export them on a linear scale, in W/kg.",
                double.PositiveInfinity)
            : null;
    }

    private Warning? VaryingColumn(Statement statement, Scan scan)
    {
        if (statement.Says("sar ")
            && !statement.Says("1g", "10g", "1 g ", "10 g ", "av", "unc", "err", "std", "dev", "db", "norm"))
        {
            double highestWKg = statement.Largest * (statement.Unit(Units.SarWKg) ?? 1);
            return highestWKg > Doubt.OrdinaryRatio * scan.SarWKg.Max()
                ? NotApplied(statement, "has a higher SAR than the column that is read. Keep only the right one.",
                    highestWKg / scan.SarWKg.Max())
                : null;
        }

        return IsPower(statement) || Frequency(statement) is not null
            ? NotApplied(statement,
                "differs between the rows, which are taken as one scan. Give each power and frequency its own file.", 1)
            : statement.Says("valid", "overload", "saturat")
            ? NotApplied(statement, "marks some rows, but every row is taken as sound. Measure the faulty ones again.", 1)
            : null;
    }

    /// <summary>A figure by which the readings may still have to be corrected.</summary>
    private Warning? Correction(Statement statement, Scan scan)
    {
        const string Remedy = "Apply it to the readings if they do not include it, and take it out of the file.";
        if (statement.ValueOf(FactorLabels) is { } factor
            && !statement.Says("colo", "plot", "axis", "crest", "conversion", "form ", "duty", "grad")
            && Watts(statement) is null && statement.Unit(Units.SarWKg) is null)
        {
            double ratio = Ratio(statement, factor);
            return ratio == 1 && !statement.Varies
                ? null
                : NotApplied(statement, $"states a factor that is not applied. {Remedy}", ratio);
        }

        if (statement.ValueOf("drift") is { } drift && !statement.Says("temp"))
        {
            double apart =
                Doubt.Apart(1, statement.IsInPerCent ? Math.Max(1 + (drift / 100), 0) : Math.Pow(10, drift / 10));
            return apart > OrdinaryDrift
                ? NotApplied(statement, "states a drift of more than 5 %, which is not corrected for. Scan again.", apart)
                : null;
        }

        if (statement.ValueOf("duty", "dutyfactor") is { } duty
            && (duty is not (1 or 100) || statement.Figure(skip: 1) is (_, not 1)))
        {
            return NotApplied(
                statement, "states a duty cycle, and the readings are judged as they are. Scale them to judge another.", 1);
        }

        if (statement.ValueOf("offset") is { } offset and not 0 && !statement.Says("x ", "y ", "freq", "time"))
        {
            double gain = statement.IsInDecibels ? Ratio(statement, offset)
                : statement.Unit(Units.SarWKg) is { } unitWKg
                    ? 1 + (Math.Abs(offset) * unitWKg / Math.Max(Scan.FaintWKg, scan.SarWKg.Max() / AveragingLoss))
                : Math.Exp(DecayPerMm(scan) * Math.Abs(offset) * (statement.Unit(Units.LengthMm) ?? 1));
            return NotApplied(statement, $"states an offset that is not applied. {Remedy}", gain);
        }

        return statement.ValueOf("density", "rho", "ρ") is > 0 and var density && !statement.Says("power")
            && Doubt.Apart(density < 10 ? 1000 * density : density, SurfaceCube.LiquidDensityKgM3) is > 1.01 and var off
            ? NotApplied(
                statement, "states a density, but the cubes are sized for 1000 kg/m³. Export SAR for that density.", off)
            : null;
    }

    private Warning? UnappliedToField(Statement statement, ScanOptions options)
    {
        if (statement.ValueOf("conductivity", "sigma", "σ") is > 0 and var sigma
            && Doubt.Apart(sigma, options.ConductivitySM!.Value) > 1.01)
        {
            return NotApplied(statement, "differs from the conductivity that was given, which is used. Correct one.",
                sigma / options.ConductivitySM.Value);
        }

        return statement.Says("rms ") && options.Amplitude == Amplitude.Peak
            ? NotApplied(statement, "says rms, but the field is taken as peak, as was asked. Correct one.", 2)
            : null;
    }
}
