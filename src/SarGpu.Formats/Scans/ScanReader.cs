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
}

/// <summary>Reads a table of probe readings, with rows in any order.</summary>
internal static class ScanReader
{
    public const int MaxPoints = 1_000_000;

    /// <summary>Far above any exposure, and low enough that sums stay within a float's range.</summary>
    public const double MaxSarWKg = 1e12;

    public static Scan Read(string path, ScanOptions options)
    {
        TextTable table = TextTable.Open(path);
        Column[] position = [Coordinate(table, options, "x"), Coordinate(table, options, "y"), Coordinate(table, options, "z", "depth")];
        ComponentColumns? components = ComponentColumns.Find(table);
        Column? sar = FindSar(table, components);
        double sarPerSquare = sar is null ? SarPerSquare(table, options) : 0;
        List<Reading> readings = [];
        foreach (TextRow row in table.Rows(MaxPoints))
        {
            Complex[]? field = components?.Read(row);
            double square = field?.Sum(e => e.Magnitude * e.Magnitude) ?? 0;
            double sarWKg = Checked(row, sar is null ? sarPerSquare * square : row.Number(sar));
            if (field is not null)
            {
                double scale = double.IsFinite(square) && (square > 0 || sarWKg == 0)
                    ? sarWKg == 0 ? 0 : Math.Sqrt(sarWKg) / Math.Sqrt(square)
                    : throw row.Error("the field components do not fit the SAR: they are all zero, or far too large. Correct the row.");
                field = Array.ConvertAll(field, e => e * scale);
            }

            readings.Add(new Reading(row.Line, Array.ConvertAll(position, row.Number), sarWKg, field));
        }

        return new ScanGrid(table, readings, options.IsArea).Assemble() with { HasPhases = components is { HasPhases: true } };
    }

    /// <summary>Whether a title such as "sSAR10g" or "SAR (1g)" says that the values are mass averages.</summary>
    public static bool IsAveraged(Column column)
    {
        bool Has(string part) => Spelling.Key(column.Title).Contains(part, StringComparison.Ordinal);
        return Has("sar") && (Has("1g") || Has("10g") || Has("av"));
    }

    private static Column Coordinate(TextTable table, ScanOptions options, params string[] names)
    {
        Column column = table.Require(Units.LengthMm, [.. names, $"{names[0]} position", $"position {names[0]}"]);
        return column with
        {
            Scale = column.Scale ?? options.LengthUnitMm ?? throw table.Error(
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

    private static double Checked(TextRow row, double sarWKg) => sarWKg switch
    {
        < 0 => throw row.Error($"the SAR is negative ({sarWKg:G4} W/kg). Give SAR on a linear scale, with readings below the noise floor as 0."),
        <= MaxSarWKg => sarWKg,
        _ => throw row.Error($"the SAR is past the limit of {MaxSarWKg:G1} W/kg. Correct the row."),
    };
}

/// <summary>One row of a scan.</summary>
internal sealed record Reading(long Line, double[] PositionMm, double SarWKg, Complex[]? Field);
