using System.Numerics;

namespace SarGpu.Formats.Text;

/// <summary>
/// The columns in which a scan gives Ex, Ey and Ez: magnitudes (ex), real and imaginary parts (ex_re, ex_im), magnitudes and phases
/// (ex, ex_phase), or complex cells.
/// </summary>
internal sealed class ComponentColumns
{
    private readonly Part[] parts;
    private bool sawComplexCell;

    private ComponentColumns(Part[] parts) => this.parts = parts;

    /// <summary>Known once every row is read.</summary>
    public bool HasPhases => sawComplexCell || (parts[0].Imaginary ?? parts[0].PhaseDeg) is not null;

    /// <summary>Null when the table has none of them.</summary>
    public static ComponentColumns? Find(TextTable table)
    {
        string[] names = ["ex", "ey", "ez"];
        bool Has(Units units, Func<string, string[]> spellings) => names.Any(name => table.Find(units, spellings(name)) is not null);
        Column Field(string[] spellings) => table.Require(Units.FieldVM, spellings);
        if (Has(Units.FieldVM, RealNames) || Has(Units.FieldVM, ImaginaryNames))
        {
            return new([.. names.Select(name => new Part(Field(RealNames(name)), Imaginary: Field(ImaginaryNames(name))))]);
        }

        if (Has(Units.FieldVM, SizeNames))
        {
            bool phases = Has(Units.AngleDeg, PhaseNames);
            return new([.. names.Select(name => new Part(Field(SizeNames(name)), PhaseDeg: phases ? Phase(table, name) : null))]);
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

    public static string[] SizeNames(string name) => [name, $"{name}_mag", $"{name}_abs", $"abs_{name}", $"mag_{name}"];

    public static string[] PhaseNames(string name) => [$"{name}_phase", $"phase_{name}", $"{name}_arg", $"arg_{name}"];

    public static Column Phase(TextTable table, string name) => table.Require(Units.AngleDeg, PhaseNames(name)) is { Scale: not null } column
        ? column
        : throw table.Error($"the phase of {name} names no unit. Call the column {name}_phase_deg or {name}_phase_rad.");

    private sealed record Part(Column First, Column? Imaginary = null, Column? PhaseDeg = null);
}
