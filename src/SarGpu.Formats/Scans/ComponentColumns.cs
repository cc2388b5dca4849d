using System.Numerics;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>
/// The columns in which a scan gives Ex, Ey and Ez: magnitudes (ex), real and imaginary parts (ex_re, ex_im), magnitudes and phases
/// (ex, ex_phase), or complex cells.
/// </summary>
internal sealed class ComponentColumns
{
    private readonly (Column First, Column? Imaginary, Column? PhaseDeg)[] parts;
    private bool sawComplexCell;

    private ComponentColumns((Column, Column?, Column?)[] parts) => this.parts = parts;

    /// <summary>Known once every row is read.</summary>
    public bool HasPhases => sawComplexCell || (parts[0].Imaginary ?? parts[0].PhaseDeg) is not null;

    /// <summary>Null when the table has none of them.</summary>
    public static ComponentColumns? Find(TextTable table)
    {
        string[] names = ["ex", "ey", "ez"];
        if (table.Columns.Count > 4 && names.Any(name => (table.Find(Units.FieldVM, RealNames(name)) ?? table.Find(Units.FieldVM, ImaginaryNames(name))) is not null))
        {
            return new([.. names.Select(name => (table.Require(Units.FieldVM, RealNames(name)), (Column?)table.Require(Units.FieldVM, ImaginaryNames(name)), (Column?)null))]);
        }

        if (table.Columns.Count > 4 && names.Any(name => table.Find(Units.FieldVM, SizeNames(name)) is not null))
        {
            bool phases = names.Any(name => table.Find(Units.AngleDeg, PhaseNames(name)) is not null);
            return new([.. names.Select(name => (table.Require(Units.FieldVM, SizeNames(name)), (Column?)null, phases ? Phase(table, name) : null))]);
        }

        return null;
    }

    public static string[] RealNames(string name) => [$"{name}_re", $"{name}_real", $"re_{name}", $"real_{name}"];

    public static string[] ImaginaryNames(string name) => [$"{name}_im", $"{name}_imag", $"im_{name}", $"imag_{name}"];

    public Complex[] Read(TextRow row) => Array.ConvertAll(parts, part =>
    {
        if (part.Imaginary is not null)
        {
            return new Complex(row.Number(part.First), row.Number(part.Imaginary));
        }

        if (part.PhaseDeg is null && row.Text(part.First).AsSpan().ContainsAny("ijIJ"))
        {
            sawComplexCell = true;
            return row.Complex(part.First);
        }

        double size = row.Number(part.First);
        return size >= 0
            ? Complex.FromPolarCoordinates(size, part.PhaseDeg is null ? 0 : double.DegreesToRadians(row.Number(part.PhaseDeg)))
            : throw row.Error($"the magnitude in {part.First} is negative. Give magnitudes in V/m, or complex values such as -1.5+0j.");
    });

    private static string[] SizeNames(string name) => [name, $"{name}_mag", $"{name}_abs", $"abs_{name}", $"mag_{name}"];

    private static string[] PhaseNames(string name) => [$"{name}_phase", $"phase_{name}", $"{name}_arg"];

    private static Column Phase(TextTable table, string name) => table.Require(Units.AngleDeg, PhaseNames(name)) is { Scale: not null } column
        ? column
        : throw table.Error($"the phase of {name} names no unit. Call the column {name}_phase_deg or {name}_phase_rad.");
}
