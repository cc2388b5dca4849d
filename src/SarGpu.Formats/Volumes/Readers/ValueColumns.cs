using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Points;
using SarGpu.Formats.Scans;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>What the columns of a table of points hold beside the coordinates. They are taken by name, in any order.</summary>
internal sealed class ValueColumns
{
    private const int RowsSampled = 1 << 16;

    private static readonly string[] Components = ["ex", "ey", "ez"];

    private readonly VolumeInput input;
    private readonly TextTable table;
    private readonly List<(string Topic, Column Column)> materials = [];

    /// <param name="input">The file.</param>
    /// <param name="table">Its columns, without the coordinates.</param>
    /// <param name="statements">Its header's lines.</param>
    /// <param name="isCst">Whether only the file's name can tell local SAR from averaged.</param>
    public ValueColumns(VolumeInput input, TextTable table, Statements statements, bool isCst)
    {
        (this.input, this.table) = (input, table);
        ArrayNaming names = input.Options.Arrays;
        FindMaterial(Topics.Density, names.Density, Units.DensityKgM3, "density", "rho", "mass density");
        FindMaterial(Topics.Conductivity, names.Conductivity, Units.ConductivitySM, "conductivity", "sigma", "sigmaxx", "electric conductivity");
        if (input.Options.TissueTablePath is not null && (Named("--label-array", names.Labels) ?? table.Find("label", "labels", "tissue id")) is { } labels)
        {
            materials.Add((Topics.Tissues, labels));
        }

        input.MaskName = table.Find("mask")?.Title;
        List<Column> others = [.. table.Columns.Where(column => !materials.Exists(material => material.Column.Index == column.Index))];
        Column? named = input.ForMaterials ? null : Named("--sar-array", names.Sar);
        Source = input.ForMaterials || (others.Count == 0 && materials.Count > 0) ? []
            : (named is null ? Field(statements) : null) ?? [PointValue.Of(Scalar(named, others, statements, isCst))];
    }

    /// <summary>The parts of Ex, Ey and Ez, or one scalar, or nothing.</summary>
    public PointValue[] Source { get; }

    public IEnumerable<PointValue> Materials => materials.Count > 0 || Source.Length > 0
        ? materials.Select(material => PointValue.Of(material.Column))
        : throw table.Error("it has no column of density, conductivity or labels. Name one with --density-array or --conductivity-array.");

    /// <summary>The volume with the density, and its file with the other materials, that the table has columns for.</summary>
    public Volume WithMaterials(Volume volume, PointList points)
    {
        foreach ((int n, (string topic, Column column)) in materials.Index())
        {
            ICellArray cells = input.RealCells(points.Array(Source.Length + n), volume.Grid);
            input.Assume(topic, $"the {column}", Origin.File);
            volume = topic == Topics.Density ? volume with { Density = cells } : volume;
            input.Conductivity = topic == Topics.Conductivity ? cells : input.Conductivity;
            input.Labels = topic == Topics.Tissues ? cells : input.Labels;
        }

        return volume with
        {
            Sources = [.. volume.Sources.Select(source => source is FieldSource field ? field with { Conductivity = input.Conductivity } : source)],
        };
    }

    private Column? Named(string option, string? name)
    {
        Column? column = name is null ? null : table.Find(name) ?? table.Columns.FirstOrDefault(column => column.Title == name);
        input.Applied.UnionWith(column is null ? [] : [option]);
        return column;
    }

    private void FindMaterial(string topic, string? given, Units units, params string[] names)
    {
        Column? named = Named($"--{topic}-array", given);
        Column? column = named ?? table.Columns.FirstOrDefault(column => column.Unit is { } unit
            ? units.ScaleOf(unit) is not null
            : names.Any(name => Spelling.Key(name) == column.Name));
        column = column is null ? null : column with { Scale = input.ScaleOf(column.Title, column.Unit, units) };
        column ??= table.Columns.Any(other => other.Unit is null && names.Any(name => other.Name.StartsWith(Spelling.Key(name), StringComparison.Ordinal)))
            ? table.Find(units, names)
            : null;
        if (column is null)
        {
            return;
        }

        materials.Add((topic, column));
        if (named is null && column is { Unit: null, Name: "rho" or "sigma" })
        {
            input.Guessed[topic] = column.Title;
        }
    }

    /// <summary>Null when there are no columns of complex E: as pairs of parts, as magnitudes with phases, or as complex cells.</summary>
    private PointValue[]? Field(Statements statements)
    {
        double? stated = statements.Unit(unit => Units.FieldVM.ScaleOf(unit) is not null) is { } unit ? Units.FieldVM.ScaleOf(unit) : null;
        Column Require(string[] names) => table.Require(Units.FieldVM, names) is var column && column.Scale is null ? column with { Scale = stated } : column;
        if (Components.Any(name => table.Find(Units.FieldVM, ComponentColumns.ImaginaryNames(name)) is not null))
        {
            return [.. Components.SelectMany(name => (PointValue[])
                [PointValue.Of(Require(ComponentColumns.RealNames(name))), PointValue.Of(Require(ComponentColumns.ImaginaryNames(name)))])];
        }

        if (Components.Any(name => table.Find(Units.AngleDeg, ComponentColumns.PhaseNames(name)) is not null))
        {
            return [.. Components.SelectMany(name => Polar(Require(ComponentColumns.SizeNames(name)), ComponentColumns.Phase(table, name)))];
        }

        if (!Components.All(name => table.Columns.Any(column => column.Name == name)))
        {
            return null;
        }

        // COMSOL leaves out an imaginary part of 0, and the first rows may lie outside the model.
        Column[] cells = [.. Components.Select(name => Require([name]))];
        return table.Rows().Take(RowsSampled).Any(row => cells.Any(column => row.Text(column).TrimEnd(')') is [.., 'i' or 'j' or 'I' or 'J']))
            ? [.. cells.SelectMany(column => (PointValue[])
                [new(column.Title, row => row.ComplexOrNaN(column).Real), new(column.Title, row => row.ComplexOrNaN(column).Imaginary)])]
            : null;
    }

    private static PointValue[] Polar(Column size, Column phaseDeg) =>
    [
        new(size.Title, row => row.NumberOrNaN(size) * double.CosPi(row.NumberOrNaN(phaseDeg) / 180)),
        new(size.Title, row => row.NumberOrNaN(size) * double.SinPi(row.NumberOrNaN(phaseDeg) / 180)),
    ];

    /// <summary>The column that gives SAR, with its scale. The title of CST's is not documented, so the unit counts as well as the name.</summary>
    private Column Scalar(Column? named, List<Column> others, Statements statements, bool isCst)
    {
        string? UnitOf(Column column) =>
            column.Unit ?? Quantities.UnitInName(column.Title) ?? statements.Unit(unit => Quantities.OfUnit(unit) is not null);
        ScalarQuantity? Suggested(Column column) => column.Name.Contains("sar", StringComparison.Ordinal) ? ScalarQuantity.Sar
            : Quantities.NamesPowerDensity(column.Name) ? ScalarQuantity.PowerDensity
            : column.Name is "norme" or "enorm" ? ScalarQuantity.FieldMagnitude
            : null;
        Column first = others.FirstOrDefault() ?? throw table.Error("it has coordinates and no values. Export the complex E field, or the local SAR.");
        List<Column> usable = named is not null ? [named]
            : others.FindAll(column => (Quantities.OfUnit(column.Unit) ?? Suggested(column)) is not null && !ScanReader.IsAveraged(column));
        bool isTold = others.Count == 1 && (input.Options.Quantity is not null || Quantities.OfUnit(UnitOf(first)) is not null);
        Column chosen = usable switch
        {
            [Column only] => only,
            [] => isTold ? first : throw Refusal(first),
            _ => throw table.Error($"{usable[0]} and {usable[1]} could both give SAR. Name one with --sar-array."),
        };
        if (ScanReader.IsAveraged(chosen))
        {
            throw Refusal(chosen);
        }

        string? unit = UnitOf(chosen) is { } text ? Spelling.OneLine(text) : null;
        if (input.SettleScalar(Spelling.OneLine(chosen.Title), Quantities.OfUnit(unit), Suggested(chosen), named is not null && unit is null) == ScalarQuantity.Sar
            && isCst)
        {
            CstName.RequireLocalSar(input);
        }

        double? suffix = input.Scalar == ScalarQuantity.Sar && unit is null ? table.WithColumns([chosen]).Find(Units.SarWKg, "sar")?.Scale : null;
        return chosen with { Scale = suffix ?? input.ScalarScale(chosen.Name, unit) };
    }

    private InputException Refusal(Column first)
    {
        string title = Spelling.OneLine(first.Title), unit = Spelling.Key(first.Unit ?? "");
        string name = first.Name is ['r', 'e', 'h' or 'b', 'x' or 'y' or 'z'] ? first.Name[2..] : first.Name == "re" ? unit : first.Name;
        return ScanReader.IsAveraged(first) ? Refusals.AlreadyAveraged(input, $"its column is '{title}'")
            : unit is "am" or "vsm2" || name is ['h' or 'b', 'x' or 'y' or 'z', ..] ? Refusals.MagneticField(input, title)
            : unit is "vm" || name is ['e', 'x' or 'y' or 'z', ..] ? Refusals.NoImaginaryPart(input, title)
            : input.Error($"it holds '{title}', from which SAR cannot be computed as far as its title tells. " +
                "Export the complex E field or the local SAR, or say what it is with --sar-array and --quantity.");
    }
}
