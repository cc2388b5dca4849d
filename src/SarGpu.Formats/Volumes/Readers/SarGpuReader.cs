using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>The SarGpu volume, version 1.</summary>
internal sealed class SarGpuReader : IVolumeReader
{
    /// <summary>The group that marks a file as one shard's part of a volume.</summary>
    public const string ShardGroup = "shard";

    /// <summary>The attribute by which a coarsened volume keeps its lightest surface cells as tissue.</summary>
    public const string DensityThreshold = "density_threshold_kg_m3";

    public string Format => "SarGpu volume";

    public bool Recognises(VolumeInput input) => "sargpu".Equals(input.Hdf5?.Text("format"), StringComparison.OrdinalIgnoreCase);

    public Volume Read(VolumeInput input)
    {
        Hdf5Node root = input.Hdf5!;
        if (root.Number("version") is var version && version != 1)
        {
            throw input.Error(version is null
                ? "the attribute 'version' is missing. Set it to 1."
                : $"this is a SarGpu volume of version {version}, and this program reads version 1. Update SarGpu.");
        }

        if (root.Find(ShardGroup)?.Text("header") is not null)
        {
            throw input.Error("this is one shard's part of a volume. Join all the parts with 'sargpu merge' first.");
        }

        input.Assume(Topics.AxisOrder, "x, y, z, with z fastest", Origin.Convention);
        ArrayNaming names = input.Options.Arrays;
        Grid grid = input.GridOfEdges([.. Axes.Names.Select(axis => EdgesM(input, root.Require($"{axis}_edges")))], 1);
        input.DensityThresholdKgM3 = root.Number(DensityThreshold) is >= 0 and double stated ? stated : null;
        ICellArray? density = Material(input, grid, Topics.Density, names.Density, Units.DensityKgM3);
        input.Conductivity = Material(input, grid, Topics.Conductivity, names.Conductivity, Units.ConductivitySM);
        input.Labels = input.Options.TissueTablePath is not null && (Named(input, "--label-array", names.Labels) ?? root.Find("labels")) is { IsGroup: false } labels
            ? input.RealCells(labels.Dataset.AsArray(), grid)
            : null;
        (Hdf5Node? sar, Hdf5Node? field) = input.ForMaterials ? (null, null) : Named(input, "--sar-array", names.Sar) is { } namedSar ? (namedSar, null)
            : Named(input, "--field-array", names.Field is [string name] ? name : null) is { } namedField ? (null, namedField)
            : (root.Find("sar"), root.Find("e_field"));
        List<Source> sources = (sar, field) switch
        {
            (null, null) => [],
            (_, null) => Scalars(input, sar!, grid).ConvertAll(source => source with { MadeBy = DriveAttributes.Read(input, root) }),
            (null, _) => Fields(input, field!, grid),
            _ => throw input.Error("it has both 'sar' and 'e_field', so it is unclear which to use. Choose with --sar-array or --field-array."),
        };
        double[]? Stated(string key) => root.Numbers(key) ?? (sar ?? field)?.Numbers(key) ?? root.Find(key)?.Dataset.AsArray().ReadVector(ReadLimits.Sources);
        sources = input.Described(sources, Stated("frequency_hz"), Stated("source_power_w"));
        return new Volume(input.Path, grid, density, Statements.Of(input, [sar ?? field, root], []).Apply(sources));
    }

    /// <summary>The layout's unit is the metre, but a unit that the file states counts for more.</summary>
    private static double[] EdgesM(VolumeInput input, Hdf5Node edges)
    {
        double unitM = input.LengthUnit(edges.Unit ?? input.Hdf5!.Text("length_unit"), "m");
        return Array.ConvertAll(edges.Dataset.AsArray().ReadVector(), edge => edge * unitM);
    }

    /// <summary>The member that an option names, if this file has it.</summary>
    private static Hdf5Node? Named(VolumeInput input, string option, string? name)
    {
        Hdf5Node? node = name is null ? null : input.Hdf5!.Find(name);
        input.Applied.UnionWith(node is null ? [] : [option]);
        return node;
    }

    private static ICellArray? Material(VolumeInput input, Grid grid, string topic, string? given, Units units)
    {
        Hdf5Node? node = Named(input, $"--{topic}-array", given);
        if (node is null && input.Hdf5!.OtherFileAt(topic) is { } other)
        {
            input.Unread[topic] = $"'{topic}' {Hdf5Node.DescribeLink(other)}";
            return null;
        }

        node ??= input.Hdf5!.Find(topic);
        if (node is null)
        {
            return null;
        }

        input.Assume(topic, $"'{node.Path}'", Origin.File);
        return input.MaterialCells(node.Dataset.AsArray(), grid, input.ScaleOf(node.Path, node.Unit, units));
    }

    private static List<Source> Scalars(VolumeInput input, Hdf5Node sar, Grid grid)
    {
        if (Quantities.NamesAveragedSar(sar.Path))
        {
            throw Refusals.AlreadyAveraged(input, $"its name is '{sar.Path}'");
        }

        input.SettleScalar(sar.Path, Quantities.OfUnit(sar.Unit) ?? (input.Options.Quantity is null && sar.Path == "sar" ? ScalarQuantity.Sar : null));
        double scale = input.ScalarScale(sar.Path, sar.Unit);
        return PerSource(sar, 3).ConvertAll<Source>(one => new SarSource(input.RealCells(one, grid, scale)));
    }

    private static List<Source> Fields(VolumeInput input, Hdf5Node field, Grid grid)
    {
        Amplitude amplitude = input.PeakOrRms(input.ParseAmplitude(field.Text("amplitude") ?? input.Hdf5!.Text("amplitude")), null);
        double scale = input.FieldScaleOf(field.Path, field.Unit);
        return PerSource(field, 4).ConvertAll<Source>(one => new FieldSource(input.Components(one, grid, scale), amplitude, input.Conductivity));
    }

    private static List<StoredArray> PerSource(Hdf5Node node, int rankOfOne) =>
        node.Dataset.AsArray() is var array && array.Rank == rankOfOne + 1 ? array.PerSource() : [array];
}
