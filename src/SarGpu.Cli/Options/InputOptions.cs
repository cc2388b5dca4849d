using System.CommandLine;
using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Cli.Options;

/// <summary>What a command that reads volumes is told about them: materials, and whatever the files leave open.</summary>
internal sealed class InputOptions
{
    private readonly Option<double?> density = ValueOption.Number(
        "--density", "KG/M3", "Density of every cell, for inputs that have none.", Bound.Positive);

    private readonly Option<double?> conductivity = ValueOption.Number(
        "--conductivity", "S/M", "Conductivity of every cell, for fields that have none.", Bound.Positive);

    private readonly InputFileOption materials = new(
        "--materials", "FILE", "A volume of density and conductivity, or of tissue labels, on any grid, for inputs without materials.");

    private readonly InputFileOption tissues = new("--tissues", "FILE.csv", "The table for tissue labels: label, name, density, conductivity.");

    private readonly Option<string[]?> exclude = Names("--exclude", "TISSUE,...", "Tissues to leave out as background, by name or label.");

    private readonly Option<bool> allowPartial = new("--allow-partial")
    {
        Description = "Use the common part of a field and materials that do not cover each other.",
        Arity = ArgumentArity.Zero,
    };

    private readonly Option<double?> threshold = ValueOption.Number(
        "--density-threshold", "KG/M3", "Lighter cells, such as air, are background. Default: 10.", Bound.NotNegative);

    private readonly Option<string?> densityUnit = ValueOption.Choice(
        "--density-unit", "Unit of the densities in the files. Default: kg/m3.", "kg/m3", "g/cm3");

    private readonly Option<double[]?> frequency = ValueOption.List(
        "--frequency", "MHZ,...", "For each file, or all: which of its frequencies to read, or its frequency if it names none.", Bound.Positive);

    private readonly Option<Amplitude?> amplitude = ValueOption.Choice<Amplitude>("--amplitude", "What the fields are, where a file does not say.");

    private readonly Option<string?> lengthUnit = ValueOption.Choice(
        "--length-unit", "Unit of the coordinates, where a file does not say.", "m", "cm", "mm", "um", "in");

    private readonly Option<string[]?> fieldArray = Names(
        "--field-array", "NAME[,NAME,NAME]", "The array that holds complex E, or its three components.");

    private readonly Option<string?> sarArray = Name("--sar-array", "The array that holds local SAR.");

    private readonly Option<string?> densityArray = Name("--density-array", "The array that holds density.");

    private readonly Option<string?> conductivityArray = Name("--conductivity-array", "The array that holds conductivity.");

    private readonly Option<string?> labelArray = Name("--label-array", "The array that holds tissue labels.");

    private readonly Option<string[]?> axisArrays = Names(
        "--axis-arrays", "X,Y,Z", "The arrays of cell edges or centres, or one array of every cell's position.");

    private readonly Option<string?> axisOrder = ValueOption.Create<string?>(
        "--axis-order", "LETTERS", "The arrays' dimensions, such as zyx or xyzcs (c component, s source, p real and imaginary part).", ParseOrder);

    private readonly Option<double[]?> cellSize = ValueOption.List(
        "--cell-size", "MM[,MM,MM]", "Cell size of arrays that have no coordinates.", Bound.Positive);

    public InputOptions(Command command)
    {
        Option[] all =
        [
            density, conductivity, materials, tissues, exclude, allowPartial, threshold, densityUnit, frequency, amplitude, lengthUnit,
            fieldArray, sarArray, densityArray, conductivityArray, labelArray, axisArrays, axisOrder, cellSize,
        ];
        Array.ForEach(all, command.Add);
    }

    /// <param name="args">The command line.</param>
    /// <param name="resources">The job's budget and threads, to which the readers' caches are fitted.</param>
    public ReaderOptions Read(ParseResult args, Resources resources) => new()
    {
        DensityKgM3 = args.GetValue(density),
        ConductivitySM = args.GetValue(conductivity),
        MaterialsPaths = args.GetValue(materials) is { } path ? [path] : [],
        TissueTablePath = args.GetValue(tissues),
        ExcludedTissues = args.GetValue(exclude) ?? [],
        AllowPartialCover = args.GetValue(allowPartial),
        DensityThresholdKgM3 = args.GetValue(threshold),
        DensityUnitKgM3 = args.GetValue(densityUnit) is { } unit ? unit == "g/cm3" ? 1000 : 1 : null,
        FrequenciesHz = Array.ConvertAll(args.GetValue(frequency) ?? [], mhz => mhz * 1e6),
        Amplitude = args.GetValue(amplitude),
        LengthUnitM = args.GetValue(lengthUnit) is { } length ? Conventions.MetresPer(length) : null,
        Arrays = new ArrayNaming
        {
            Field = args.GetValue(fieldArray) ?? [],
            Sar = args.GetValue(sarArray),
            Density = args.GetValue(densityArray),
            Conductivity = args.GetValue(conductivityArray),
            Labels = args.GetValue(labelArray),
            Axes = args.GetValue(axisArrays) ?? [],
            AxisOrder = args.GetValue(axisOrder),
            CellSizeM = Array.ConvertAll(args.GetValue(cellSize) ?? [], mm => mm * 1e-3),
        },
        MemoryBytes = resources.MemoryBytes,
        Threads = resources.Threads,
    };

    private static Option<string?> Name(string name, string description) => ValueOption.Create<string?>(name, "NAME", description, text => text);

    private static Option<string[]?> Names(string name, string helpName, string description) =>
        ValueOption.Create<string[]?>(name, helpName, description, text => text.Split(',', StringSplitOptions.TrimEntries));

    private static string ParseOrder(string text)
    {
        string order = text.ToLowerInvariant().Replace(",", "", StringComparison.Ordinal);
        return "xyz".All(order.Contains) && order.All("xyzcsp".Contains) && order.Distinct().Count() == order.Length
            ? order
            : throw new FormatException($"'{text}' is not an order. Write x, y and z, and if need be c, s and p, each once, such as zyx or xyzcs.");
    }
}
