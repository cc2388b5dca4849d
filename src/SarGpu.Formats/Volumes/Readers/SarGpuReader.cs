using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>The SarGpu volume, version 1.</summary>
internal sealed class SarGpuReader : IVolumeReader
{
    /// <summary>The group that marks a file as one shard's part of a volume.</summary>
    public const string ShardGroup = "shard";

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
        double[][] edges = [root.Array("x_edges").ReadVector(), root.Array("y_edges").ReadVector(), root.Array("z_edges").ReadVector()];
        Grid grid = input.GridOfEdges(edges, input.LengthUnit(null, "m"));
        ICellArray? density = Material(input, grid, "density", Topics.Density);
        input.Conductivity = Material(input, grid, "conductivity", Topics.Conductivity);
        input.Labels = root.Find(input.Options.Arrays.Labels ?? "labels") is { IsGroup: false } labels && input.Options.TissueTablePath is not null
            ? input.RealCells(labels.Dataset.AsArray(), grid)
            : null;
        List<Source> sources = (root.Find("sar"), root.Find("e_field")) switch
        {
            (null, null) => [],
            ({ } sar, null) => PerSource(sar, 3).ConvertAll<Source>(one => new SarSource(input.RealCells(one, grid))),
            (null, { } field) => Fields(input, field, grid),
            _ => throw input.Error("it has both 'sar' and 'e_field', so it is unclear which to use. Keep one."),
        };
        return new Volume(input.Path, grid, density, input.Described(sources, root.Numbers("frequency_hz"), root.Numbers("source_power_w")));
    }

    private static ICellArray? Material(VolumeInput input, Grid grid, string name, string topic)
    {
        if (input.Hdf5!.Find(name)?.Dataset.AsArray() is not { } array)
        {
            return null;
        }

        input.Assume(topic, $"'{array.Name}'", Origin.File);
        return input.MaterialCells(array, grid);
    }

    private static List<Source> Fields(VolumeInput input, Hdf5Node field, Grid grid)
    {
        Amplitude amplitude = input.PeakOrRms(input.ParseAmplitude(field.Text("amplitude") ?? input.Hdf5!.Text("amplitude")), null);
        return PerSource(field, 4).ConvertAll<Source>(one => new FieldSource(input.Components(one, grid), amplitude, input.Conductivity));
    }

    private static List<StoredArray> PerSource(Hdf5Node node, int rankOfOne) =>
        node.Dataset.AsArray() is var array && array.Rank == rankOfOne + 1 ? array.PerSource() : [array];
}
