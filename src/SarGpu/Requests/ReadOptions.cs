using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Options;

namespace SarGpu;

/// <summary>What a model's files do not say themselves: their materials, their units, and which array is which.</summary>
public sealed record ReadOptions : ICheckedOptions
{
    /// <summary>The power at which each source was computed, in watts; one value serves all. The default is the file's, else 1.</summary>
    [Option("--source-power", "W,...", "Power at which each stored source was computed. Default: the file's, else 1.")]
    public IReadOnlyList<double> SourcePowerW { get; init; } = [];

    /// <summary>The density of every cell in kg/m³, for inputs that have none.</summary>
    [Option("--density", "KG/M3", "Density of every cell, for inputs that have none.")]
    public double? DensityKgM3 { get; init; }

    /// <summary>The conductivity of every cell in S/m, for fields that have none.</summary>
    [Option("--conductivity", "S/M", "Conductivity of every cell, for fields that have none.")]
    public double? ConductivitySM { get; init; }

    /// <summary>Whether the conductivity that these options give replaces the files' own.</summary>
    [Option("--replace-conductivity", "Use the conductivity of --conductivity, --tissues or --materials even where a file has its own.")]
    public bool ReplaceConductivity { get; init; }

    /// <summary>Volumes of density, conductivity or tissue labels, for inputs without materials. The first that has one gives it.</summary>
    [Option("--materials", "FILE", "A volume of density and conductivity, or of tissue labels, on any grid, for inputs without materials. "
        + "Give it twice for two files.", Role = OptionRole.InputFile)]
    public IReadOnlyList<string> MaterialsPaths { get; init; } = [];

    /// <summary>As <see cref="AxisOrder"/>, for the materials alone.</summary>
    [Option("--materials-axis-order", "LETTERS", "As --axis-order, for the materials alone.")]
    public string? MaterialsAxisOrder { get; init; }

    /// <summary>As <see cref="CellSizeMm"/>, for the materials alone.</summary>
    [Option("--materials-cell-size", "MM[,MM,MM]", "As --cell-size, for the materials alone.")]
    public IReadOnlyList<double> MaterialsCellSizeMm { get; init; } = [];

    /// <summary>The lower corner of materials that have no coordinates of their own: x, y and z in millimetres.</summary>
    [Option("--materials-origin", "X,Y,Z", "The lower corner, in mm, of materials that have no coordinates of their own.", Bound = Bound.Any)]
    public IReadOnlyList<double> MaterialsOriginMm { get; init; } = [];

    /// <summary>As <see cref="LengthUnit"/>, for the materials alone.</summary>
    [Option("--materials-length-unit", "m|cm|mm|um|in", "As --length-unit, for the materials alone.")]
    public string? MaterialsLengthUnit { get; init; }

    /// <summary>The kinds of cell that are background: any of <c>nan</c>, <c>zero</c>, <c>lossless</c> and <c>metal</c>.</summary>
    [Option("--background", "nan,zero,lossless,metal", "Treat as background the cells whose field or SAR is NaN, or 0; that conduct less "
        + "than any tissue; or that are denser or more conductive than any.")]
    public IReadOnlyList<string> Background { get; init; } = [];

    /// <summary>What a real array is, where its file does not say: <c>sar</c>, <c>power-density</c> or <c>e-magnitude</c>.</summary>
    [Option("--quantity", "sar|power-density|e-magnitude", "What a real array is, where its file does not say: W/kg, W/m³ or V/m. Default: sar.")]
    public string? Quantity { get; init; }

    /// <summary>Where the samples of an openEMS field dump lie: 0 on the Yee edges, 1 at the nodes, 2 at the cell centres.</summary>
    [Option("--dump-mode", "0|1|2", "openEMS: where a type 10 dump's samples lie, when the file does not show it.", Least = 0, Most = 2)]
    public int? DumpMode { get; init; }

    /// <summary>The table that gives each tissue label its name, density and conductivity.</summary>
    [Option("--tissues", "FILE.csv", "The table for tissue labels: label, name, density, conductivity.", Role = OptionRole.InputFile)]
    public string? TissueTablePath { get; init; }

    /// <summary>The tissues to leave out as background, by name or label.</summary>
    [Option("--exclude", "TISSUE,...", "Tissues to leave out as background, by name or label.")]
    public IReadOnlyList<string> ExcludedTissues { get; init; } = [];

    /// <summary>What an export's points are. The default is centres.</summary>
    [Option("--points", "What an export's points are. With nodes, the grid ends at the outermost ones. Default: centres.")]
    public PointKind? Points { get; init; }

    /// <summary>Whether to use the common part of a field and materials that do not cover each other.</summary>
    [Option("--allow-partial", "Use the common part of a field and materials that do not cover each other.")]
    public bool AllowPartial { get; init; }

    /// <summary>Cells lighter than this, in kg/m³, are background. The default is 10.</summary>
    [Option("--density-threshold", "KG/M3", "Lighter cells, such as air, are background. Default: 10.", Bound = Bound.NotNegative)]
    public double? DensityThresholdKgM3 { get; init; }

    /// <summary>The unit of the files' densities: <c>kg/m3</c>, the default, or <c>g/cm3</c>.</summary>
    [Option("--density-unit", "kg/m3|g/cm3", "Unit of the densities in the files. Default: kg/m3.")]
    public string? DensityUnit { get; init; }

    /// <summary>For each file, or all, in MHz: which of its frequencies to read, or its frequency if it names none.</summary>
    [Option("--frequency", "MHZ,...", "For each file, or all: which of its frequencies to read, or its frequency if it names none.")]
    public IReadOnlyList<double> FrequenciesMhz { get; init; } = [];

    /// <summary>What the fields are, where a file does not say.</summary>
    [Option("--amplitude", "What the fields are, where a file does not say.")]
    public PhasorAmplitude? Amplitude { get; init; }

    /// <summary>The unit of the coordinates where a file does not say: <c>m</c>, <c>cm</c>, <c>mm</c>, <c>um</c> or <c>in</c>.</summary>
    [Option("--length-unit", "m|cm|mm|um|in", "Unit of the coordinates, where a file does not say.")]
    public string? LengthUnit { get; init; }

    /// <summary>The array that holds complex E, or its three components.</summary>
    [Option("--field-array", "NAME[,NAME,NAME]", "The array that holds complex E, or its three components.")]
    public IReadOnlyList<string> FieldArrays { get; init; } = [];

    /// <summary>The array that holds local SAR.</summary>
    [Option("--sar-array", "NAME", "The array that holds local SAR.")]
    public string? SarArray { get; init; }

    /// <summary>The array that holds density.</summary>
    [Option("--density-array", "NAME", "The array that holds density.")]
    public string? DensityArray { get; init; }

    /// <summary>The array that holds conductivity.</summary>
    [Option("--conductivity-array", "NAME", "The array that holds conductivity.")]
    public string? ConductivityArray { get; init; }

    /// <summary>The array that holds tissue labels.</summary>
    [Option("--label-array", "NAME", "The array that holds tissue labels.")]
    public string? LabelArray { get; init; }

    /// <summary>The three arrays of cell edges or centres, or one array of every cell's position.</summary>
    [Option("--axis-arrays", "X,Y,Z", "The arrays of cell edges or centres, or one array of every cell's position.")]
    public IReadOnlyList<string> AxisArrays { get; init; } = [];

    /// <summary>A letter for each dimension of the arrays: x, y, z, c for the component, s for the source, p for the part.</summary>
    [Option("--axis-order", "LETTERS", "The arrays' dimensions, such as zyx or xyzcs (c component, s source, p real and imaginary part).")]
    public string? AxisOrder { get; init; }

    /// <summary>The cell size in millimetres of arrays that have no coordinates: one for all axes, or three.</summary>
    [Option("--cell-size", "MM[,MM,MM]", "Cell size of arrays that have no coordinates.")]
    public IReadOnlyList<double> CellSizeMm { get; init; } = [];

    void ICheckedOptions.Check()
    {
        _ = Order("--axis-order", AxisOrder);
        _ = Order("--materials-axis-order", MaterialsAxisOrder);
        _ = BackgroundKinds();
        if (MaterialsOriginMm.Count is not (0 or 3) || MaterialsCellSizeMm.Count is not (0 or 1 or 3))
        {
            throw new InputException("--materials-origin takes three numbers, and --materials-cell-size one or three, in millimetres.");
        }

        if (ReplaceConductivity && ConductivitySM is null && MaterialsPaths.Count == 0 && TissueTablePath is null)
        {
            throw new InputException("--replace-conductivity needs the new one. Give --conductivity, --tissues or --materials.");
        }
    }

    /// <param name="resources">The job's budget and threads, to which the readers' caches are fitted.</param>
    internal ReaderOptions ToReaderOptions(Resources resources) => new()
    {
        SourcePowersW = SourcePowerW,
        DensityKgM3 = DensityKgM3,
        ConductivitySM = ConductivitySM,
        ReplaceConductivity = ReplaceConductivity,
        MaterialsPaths = MaterialsPaths,
        MaterialsAxisOrder = Order("--materials-axis-order", MaterialsAxisOrder),
        MaterialsCellSizeM = [.. MaterialsCellSizeMm.Select(sizeMm => sizeMm * 1e-3)],
        MaterialsOriginM = [.. MaterialsOriginMm.Select(positionMm => positionMm * 1e-3)],
        MaterialsLengthUnitM = MaterialsLengthUnit is null ? null : Conventions.MetresPer(MaterialsLengthUnit),
        Background = BackgroundKinds(),
        Quantity = Quantity?.ToLowerInvariant() switch
        {
            null => null,
            "power-density" => ScalarQuantity.PowerDensity,
            "e-magnitude" => ScalarQuantity.FieldMagnitude,
            _ => ScalarQuantity.Sar,
        },
        DumpMode = DumpMode,
        TissueTablePath = TissueTablePath,
        ExcludedTissues = ExcludedTissues,
        PointsAreNodes = Points is { } kind ? kind == PointKind.Nodes : null,
        AllowPartialCover = AllowPartial,
        DensityThresholdKgM3 = DensityThresholdKgM3,
        DensityUnitKgM3 = DensityUnit?.ToLowerInvariant() switch { null => null, "g/cm3" => 1000, _ => 1 },
        FrequenciesHz = [.. FrequenciesMhz.Select(frequencyMhz => frequencyMhz * 1e6)],
        Amplitude = Twins.Inner<Amplitude>(Amplitude),
        LengthUnitM = LengthUnit is null ? null : Conventions.MetresPer(LengthUnit),
        Arrays = new ArrayNaming
        {
            Field = FieldArrays,
            Sar = SarArray,
            Density = DensityArray,
            Conductivity = ConductivityArray,
            Labels = LabelArray,
            Axes = AxisArrays,
            AxisOrder = Order("--axis-order", AxisOrder),
            CellSizeM = [.. CellSizeMm.Select(sizeMm => sizeMm * 1e-3)],
        },
        MemoryBytes = resources.MemoryBytes,
        Threads = resources.Threads,
    };

    private BackgroundCells BackgroundKinds() => Background.Aggregate(BackgroundCells.None, (kinds, word) => kinds | word.ToLowerInvariant() switch
    {
        "nan" => BackgroundCells.NaN,
        "zero" or "0" => BackgroundCells.Zero,
        "lossless" => BackgroundCells.Lossless,
        "metal" => BackgroundCells.Metal,
        _ => throw new InputException($"--background: '{word}' is not one of nan, zero, lossless, metal."),
    });

    private static string? Order(string option, string? text)
    {
        string? order = text?.ToLowerInvariant().Replace(",", "", StringComparison.Ordinal);
        return order is null || ("xyz".All(order.Contains) && order.All("xyzcsp".Contains) && order.Distinct().Count() == order.Length)
            ? order
            : throw new InputException(
                $"{option}: '{text}' is not an order. Write x, y and z, and if need be c, s and p, each once, such as zyx or xyzcs.");
    }
}
