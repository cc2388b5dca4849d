using System.Numerics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>What the user says about a scan, where its file does not.</summary>
internal sealed record ScanOptions
{
    public bool IsArea { get; init; }

    /// <summary>Millimetres for a coordinate of 1 whose header names no unit.</summary>
    public double? LengthUnitMm { get; init; }

    /// <summary>For a scan that has field components and no SAR.</summary>
    public double? ConductivitySM { get; init; }

    /// <summary>For the same.</summary>
    public Amplitude? Amplitude { get; init; }

    /// <summary>Null sets no bound.</summary>
    public ScanBudget? Budget { get; init; }
}

/// <summary>Reads a table of probe readings, with rows in any order.</summary>
internal static class ScanReader
{
    public const int MaxPoints = 1_000_000;

    /// <summary>Far above any exposure, and low enough that sums stay within a float's range.</summary>
    public const double MaxSarWKg = 1e12;

    /// <summary>
    /// A probe's zero may leave readings below 0 by this share of the highest, or by <see cref="Scan.FaintWKg"/>.
    /// </summary>
    private const double NegativeShare = 0.01;

    private const int MostStatements = 256;

    public static Scan Read(string path, ScanOptions options)
    {
        TextTable table = TextTable.Open(path);
        (int lines, List<Statement> statements) = Survey(table);
        var titles = new ScanHeader(path, statements);
        double? lengthUnitMm = options.LengthUnitMm ?? titles.LengthUnit?.Scale;
        Column[] position =
        [
            Coordinate(table, lengthUnitMm, "x"),
            Coordinate(table, lengthUnitMm, "y"),
            Coordinate(table, lengthUnitMm, "z", "depth"),
        ];
        ComponentColumns? components = ComponentColumns.Find(table);
        Column? named = FindSar(table, components);
        Column? sar = named is null ? null : named with { Scale = named.Scale ?? titles.SarUnit?.Scale };
        double sarPerSquare = sar is null ? SarPerSquare(table, options) : 0;
        options.Budget?.AddPoints(path, lines, components is not null);

        var readings = new Readings(lines, components is not null);
        var others = new OtherColumns(table.Columns
            .Where(column => column.Index != sar?.Index && position.All(used => used.Index != column.Index)));
        foreach (TextRow row in table.Rows(MaxPoints))
        {
            Complex[]? field = components?.Read(row);
            double square = field?.Sum(e => e.Magnitude * e.Magnitude) ?? 0;
            double sarWKg = Checked(row, sar is null ? sarPerSquare * square : row.Number(sar));
            double scale = field is null ? 0 : FieldScale(row, square, sarWKg);
            for (int axis = 0; axis < 3; axis++)
            {
                readings.PositionsMm[axis].Add(row.Number(position[axis]));
                readings.Field?[axis].Add(field![axis] * scale);
            }

            readings.Lines.Add(row.Line);
            readings.SarWKg.Add(sarWKg);
            others.Add(row);
        }

        ZeroNegatives(table, readings);
        Scan scan = new ScanGrid(table, readings, options.IsArea).Assemble();
        options.Budget?.AddMaps(scan);
        ScanStatements stated = new ScanHeader(path, [.. statements, .. others.Statements])
            .Read(options, sar is null, scan);
        return scan with
        {
            HasPhases = components is { HasPhases: true },
            Stated = stated with
            {
                Warnings = [.. stated.Warnings, .. titles.UnitWarnings(named?.Scale, position[2].Scale!.Value),
                    .. scan.Stated.Warnings],
                Notes = [.. named is { Scale: null } ? titles.UnitNotes() : [], .. scan.Stated.Notes],
            },
        };
    }

    /// <summary>Whether a title such as "sSAR10g" or "SAR (1g)" says that the values are mass averages.</summary>
    public static bool IsAveraged(Column column)
    {
        bool Has(string part) => Spelling.Key(column.Title).Contains(part, StringComparison.Ordinal);
        return Has("sar") && (Has("1g") || Has("10g") || Has("av"));
    }

    /// <summary>A bound on the number of rows, and what the titles and comments state.</summary>
    private static (int Lines, List<Statement> Statements) Survey(TextTable table)
    {
        List<Statement> statements = [.. table.Titles.SelectMany(Statement.In).Take(MostStatements)];
        long lastTitle = table.Titles.Count > 0 ? table.Titles[^1].Number : 0;
        int lines = 0;
        foreach (TextLine line in table.File.Lines().Where(line => line.Number > lastTitle && line.Text.Length > 0))
        {
            // The first line after the titles is the header, even with a comment mark.
            if (lines > 0 && TableLayout.IsComment(line.Text))
            {
                statements.AddRange(Statement.In(line).Take(MostStatements - statements.Count));
            }
            else if (++lines > MaxPoints)
            {
                break;
            }
        }

        return (lines, statements);
    }

    /// <summary>What makes Σ|E_w|² the row's SAR.</summary>
    private static double FieldScale(TextRow row, double square, double sarWKg)
    {
        if (!double.IsFinite(square) || (square == 0 && sarWKg > 0))
        {
            throw row.Error("the field components do not fit the SAR: they are all zero, or far too large. Correct the row.");
        }

        return sarWKg > 0 ? Math.Sqrt(sarWKg) / Math.Sqrt(square) : 0;
    }

    private static void ZeroNegatives(TextTable table, Readings readings)
    {
        double lowestWKg = -Math.Max(Scan.FaintWKg, NegativeShare * readings.SarWKg.Max());
        for (int n = 0; n < readings.Count; n++)
        {
            if (readings.SarWKg[n] < lowestWKg)
            {
                throw table.File.Error(
                    readings.Lines[n],
                    $"the SAR is negative ({readings.SarWKg[n]:G4} W/kg), by more than a probe's noise. "
                        + "Give SAR on a linear scale, or correct the row.");
            }

            readings.SarWKg[n] = Math.Max(0, readings.SarWKg[n]);
        }
    }

    private static Column Coordinate(TextTable table, double? lengthUnitMm, params string[] names)
    {
        Column column = table.Require(Units.LengthMm, [.. names, $"{names[0]} position", $"position {names[0]}"]);
        return column with
        {
            Scale = column.Scale ?? lengthUnitMm ?? throw table.Error(
                $"{column} names no unit. Call it {names[0]}_mm or \"{names[0]} [m]\", or give --length-unit mm, cm or m."),
        };
    }

    private static Column? FindSar(TextTable table, ComponentColumns? components)
    {
        string[] names = ["sar", "local sar", "point sar", "total sar", "sar total"];
        if (table.Columns.FirstOrDefault(IsAveraged) is { } averaged && (averaged.Name == "sar" || table.Find(Units.SarWKg, names) is null))
        {
            throw table.Error($"{averaged} is already averaged over a mass, and averaging it again would lower the peak. Export the local (point) SAR.");
        }

        return components is null ? table.Require(Units.SarWKg, names) : table.Find(Units.SarWKg, names);
    }

    private static double SarPerSquare(TextTable table, ScanOptions options) => options is { ConductivitySM: { } sigma, Amplitude: { } amplitude }
        ? sigma / (SurfaceCube.LiquidDensityKgM3 * (amplitude == Amplitude.Peak ? 2 : 1))
        : throw table.Error(
            "the scan has a field but no SAR. Add a column sar_w_kg, or give the liquid's conductivity and the field's amplitude, peak or rms.");

    private static double Checked(TextRow row, double sarWKg) =>
        sarWKg <= MaxSarWKg
            ? sarWKg
            : throw row.Error($"the SAR is past the limit of {MaxSarWKg:G1} W/kg. Correct the row.");
}
