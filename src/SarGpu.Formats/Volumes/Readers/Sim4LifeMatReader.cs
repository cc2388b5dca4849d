using System.Text.RegularExpressions;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>Sim4Life's MATLAB export: grid nodes in Axis0 to Axis2, and in each snapshot one row for each cell or node, x fastest.</summary>
internal sealed partial class Sim4LifeMatReader : IVolumeReader
{
    public static PowerHint PowerHint { get; } = new("Sim4Life's fields are for its source's voltage unless they were normalised");

    public string Format => "Sim4Life MATLAB export";

    public bool Recognises(VolumeInput input) =>
        input.ArrayFile is { } file && Snapshots(file).Count > 0
            && file.Arrays.Exists(array => array.Name.EndsWith("Axis0", StringComparison.OrdinalIgnoreCase));

    public Volume Read(VolumeInput input)
    {
        NamedArray snapshot = Choose(input);
        string prefix = SnapshotName().Match(snapshot.Name).Groups[1].Value;
        StoredArray values = snapshot.Open().Squeezed();
        if (MagneticName().IsMatch(prefix) || values.Shape is [_, 2])
        {
            throw Refusals.MagneticField(input, snapshot.Name);
        }

        if (OtherVectorName().IsMatch(prefix) && values.Rank == 2)
        {
            throw Refusals.OtherQuantity(input, snapshot.Name);
        }

        input.PowerHint = PowerHint;
        input.FrequencyName = FrequencyName().Match(prefix) is { Success: true } frequency ? frequency.Groups[1].Value : null;
        double[][] nodes = [.. Enumerable.Range(0, 3).Select(axis => Nodes(input, prefix, axis))];
        Grid grid = GridFor(input, values, nodes);
        input.Assume(Topics.AxisOrder, "one row for each point, with x fastest", Origin.Convention);
        StoredArray AsVolume(StoredArray column) => column.Unravelled(grid.X.Count, grid.Y.Count, grid.Z.Count);
        if (values.Rank == 2)
        {
            ICellArray[] components = [.. Enumerable.Range(0, 3).Select(axis => input.FieldCells(AsVolume(values.Slice(1, axis)), grid))];
            Unlabelled(input, "complex E in V/m", ElectricName().IsMatch(prefix), "whether its field is E, H or J", "--field-array");
            return Described(input, grid, new FieldSource(components, input.PeakOrRms(null, Amplitude.Peak), null));
        }

        ICellArray scalar = input.RealCells(AsVolume(RealPart(values)), grid);
        if (input.ForMaterials && LoneMaterial.TopicOf(input, prefix, () => (scalar, grid)) is { } topic)
        {
            return LoneMaterial.ToVolume(input, topic, snapshot.Name, grid, scalar);
        }

        if (AveragedName().IsMatch(prefix))
        {
            throw Refusals.AlreadyAveraged(input, $"its name is '{snapshot.Name}'");
        }

        ScalarQuantity? suggested = Quantities.NamesPowerDensity(prefix) ? ScalarQuantity.PowerDensity : null;
        if (input.SettleScalar(snapshot.Name, null, suggested, input.Options.Arrays.Sar is not null) == ScalarQuantity.FieldMagnitude)
        {
            input.PeakOrRms(null, Amplitude.Peak);
        }

        if (suggested is null && input.Options.Quantity is null)
        {
            Unlabelled(input, "local SAR in W/kg", prefix.Contains("SAR", StringComparison.OrdinalIgnoreCase),
                "which scalar it holds, or whether that is already averaged", "--quantity");
        }

        return Described(input, grid, new SarSource(scalar));
    }

    private static Volume Described(VolumeInput input, Grid grid, Source source) =>
        new(input.Path, grid, null, Statements.Of(input, [], input.ArrayFile!.Arrays).Apply([source]));

    private static List<NamedArray> Snapshots(ArrayFile file) => file.Arrays.FindAll(array => SnapshotName().IsMatch(array.Name));

    private static NamedArray Choose(VolumeInput input)
    {
        ArrayNaming names = input.Options.Arrays;
        ArrayFile file = input.ArrayFile!;
        string? given = !input.ForMaterials ? names.Field is [string field] ? field : names.Sar
            : new[] { names.Density, names.Conductivity }.FirstOrDefault(name => name is not null && file.Named(name).Count > 0);
        input.Applied.UnionWith(input.ForMaterials ? [] : ["--field-array", "--sar-array"]);
        string options = input.ForMaterials ? "--density-array or --conductivity-array" : "--field-array or --sar-array";
        return (given is null ? Snapshots(file) : file.Named(given)) is [NamedArray only] ? only : throw input.Error(
            $"it holds the snapshots {string.Join(", ", Snapshots(file).Take(8))}. Choose one with {options}.");
    }

    private static double[] Nodes(VolumeInput input, string prefix, int axis) =>
        input.ArrayFile!.Named($"{prefix}Axis{axis}").Concat(input.ArrayFile.Named($"Axis{axis}")).FirstOrDefault()?.Open().ReadVector()
        ?? throw input.Error($"'Axis{axis}' is missing, and this format needs it. Export the file again.");

    /// <summary>The user chooses between cell centres and nodes on export, and only the number of rows tells which.</summary>
    private static Grid GridFor(VolumeInput input, StoredArray values, double[][] nodes)
    {
        long Product(int less) => nodes.Aggregate(1L, (product, along) => product * (along.Length - less));
        double unitM = input.LengthUnit(null, "m");
        long rows = values.Shape is [_] or [_, 3] ? values.Shape[0] : -1;
        return rows == Product(1) ? input.GridOfEdges(nodes, unitM)
            : rows == Product(0) ? input.GridAroundPoints(nodes, unitM)
            : throw values.Error(
                $"has the shape {values.ShapeText}, but the axes give {Product(1):N0} cells and {Product(0):N0} nodes. Export it on cell centres.");
    }

    /// <summary>A real quantity may be exported as complex with no imaginary part; one that has any is a component of a field.</summary>
    private static StoredArray RealPart(StoredArray values) =>
        values.Imaginary is { } imaginary && (values with { Real = imaginary }).Values().Any(value => Math.Abs(value) > 0)
            ? throw values.Error("is one complex number for each point, such as one component of a field. Export the whole E vector, or the local SAR.")
            : values with { Imaginary = null };

    private static void Unlabelled(VolumeInput input, string quantity, bool isNamed, string doubt, string option)
    {
        bool isGiven = input.Options.Arrays.Field.Count > 0 || input.Options.Arrays.Sar is not null;
        input.Assume(Topics.Quantity, quantity, isNamed ? Origin.File : isGiven ? Origin.Option : Origin.Convention);
        if (!isNamed && !isGiven)
        {
            input.Warn(WarningCode.QuantityAssumed, $"the export does not record {doubt}. It is taken as {quantity}; {option} says what it is.");
        }
    }

    [GeneratedRegex(@"^(.*)Snapshot[0-9]+$", RegexOptions.IgnoreCase)]
    private static partial Regex SnapshotName();

    [GeneratedRegex(@"(^|_)(H|B|B1)_")]
    private static partial Regex MagneticName();

    [GeneratedRegex(@"(^|_)(J|D|S)_")]
    private static partial Regex OtherVectorName();

    [GeneratedRegex(@"_(f[0-9]+)_$")]
    private static partial Regex FrequencyName();

    [GeneratedRegex(@"(^|_)E_")]
    private static partial Regex ElectricName();

    [GeneratedRegex(@"avg|averag|[0-9]g(_|$)", RegexOptions.IgnoreCase)]
    private static partial Regex AveragedName();
}
