using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Points;
using SarGpu.Formats.Scans;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>CST's ASCII export and its CSV variant. Two orders of the columns exist, so they are taken by name.</summary>
internal sealed class CstTextReader : IVolumeReader
{
    private static readonly string[] Coordinates = ["x", "y", "z"];

    public string Format => "CST text";

    public bool Recognises(VolumeInput input) => input.HeadLines().Any(line =>
        !Coordinates.Except(line.Split(" \t,;\"#%[(".ToCharArray()), StringComparer.OrdinalIgnoreCase).Any());

    public Volume Read(VolumeInput input)
    {
        TextTable table = TextTable.Open(input.Path);
        Column[] position = Array.ConvertAll(Coordinates, name => table.Require(name));
        if (position.Any(column => !string.Equals(column.Unit, position[0].Unit, StringComparison.OrdinalIgnoreCase)))
        {
            throw table.Error("x, y and z are not in one unit. Export them in the same one.");
        }

        double unitM = input.LengthUnit(Spelling.OneLine(position[0].Unit), conventional: null);
        Column[] values = FindValues(input, table, [.. table.Columns.Except(position)]);
        return new PointList(input, table, position, values).ToVolume(input, unitM, CstName.FrequencyHz(input));
    }

    private static Column[] FindValues(VolumeInput input, TextTable table, Column[] others)
    {
        string[] components = ["ex", "ey", "ez"];
        if (components.Any(name => table.Find(Units.FieldVM, ComponentColumns.ImaginaryNames(name)) is not null))
        {
            return [.. components.SelectMany(name => (Column[])
                [table.Require(Units.FieldVM, ComponentColumns.RealNames(name)), table.Require(Units.FieldVM, ComponentColumns.ImaginaryNames(name))])];
        }

        Column first = others.FirstOrDefault() ?? throw table.Error("it has coordinates and no values. Export the complex E field, or the local SAR.");
        string title = Spelling.OneLine(first.Title);
        string unit = first.Unit ?? "";
        return Spelling.Key(unit) switch
        {
            _ when ScanReader.IsAveraged(first) => throw Refusals.AlreadyAveraged(input, $"its column is '{title}'"),
            _ when others.Length == 1 && (first.Name.Contains("sar", StringComparison.Ordinal) || Units.SarWKg.ScaleOf(unit) is not null) =>
                [Sar(input, table, first)],
            _ when others.Length == 1 && Units.PowerDensityWM3.ScaleOf(unit) is { } scale => [PowerDensity(input, first with { Scale = scale })],
            var key when key is "am" or "vsm2" || first.Name is ['h' or 'b', 'x' or 'y' or 'z', ..] => throw Refusals.MagneticField(input, title),
            var key when key is "vm" || first.Name is ['e', 'x' or 'y' or 'z', ..] => throw Refusals.NoImaginaryPart(input, title),
            _ => throw Refusals.OtherQuantity(input, title),
        };
    }

    /// <summary>The title of CST's SAR column is not documented, so it is known by its name or by its unit.</summary>
    private static Column Sar(VolumeInput input, TextTable table, Column column)
    {
        CstName.RequireLocalSar(input);
        return table.Find(Units.SarWKg, "sar") ?? column with { Scale = input.ScaleOf(column.Name, Spelling.OneLine(column.Unit), Units.SarWKg) };
    }

    private static Column PowerDensity(VolumeInput input, Column column)
    {
        input.AssumePowerDensity();
        return column;
    }
}
