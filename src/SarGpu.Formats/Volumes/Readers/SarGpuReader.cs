using SarGpu.Compute.Volumes;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Jobs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>The SarGpu volume, version 1.</summary>
internal sealed class SarGpuReader : IVolumeReader
{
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

        if (root.Find(PartHeader.Group)?.Text("header") is not null)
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
        return new Volume(input.Path, grid, density, Described(input, root, sources));
    }

    private static ICellArray? Material(VolumeInput input, Grid grid, string name, string topic)
    {
        if (input.Hdf5!.Find(name)?.Dataset.AsArray() is not { } array)
        {
            return null;
        }

        input.Assume(topic, $"'{array.Name}'", Origin.File);
        return array.Count == 1 && !array.IsComplex ? new ConstantArray((float)array.ReadVector()[0]) : input.RealCells(array, grid);
    }

    private static List<Source> Fields(VolumeInput input, Hdf5Node field, Grid grid)
    {
        Amplitude amplitude = input.PeakOrRms(input.ParseAmplitude(field.Text("amplitude") ?? input.Hdf5!.Text("amplitude")), null);
        return PerSource(field, 4).ConvertAll<Source>(one => new FieldSource(input.Components(one, grid), amplitude, input.Conductivity));
    }

    private static List<StoredArray> PerSource(Hdf5Node node, int rankOfOne)
    {
        StoredArray array = node.Dataset.AsArray();
        if (array.Rank != rankOfOne + 1)
        {
            return [array];
        }

        var sources = new List<StoredArray>();
        for (int n = 0; n < array.Shape[0] && array.Shape[0] <= ReadLimits.Sources; n++)
        {
            sources.Add(array.Slice(0, n));
        }

        return sources.Count > 0 ? sources : throw array.Error(
            $"has the shape {array.ShapeText}, whose first number counts the sources: there may be 1 to {ReadLimits.Sources}. Check the order of its axes.");
    }

    private static List<Source> Described(VolumeInput input, Hdf5Node root, List<Source> sources)
    {
        double? frequencyHz = root.Number("frequency_hz");
        if (frequencyHz is { } stated)
        {
            input.PickFrequency([stated]);
        }

        double[]? powersW = sources.Count == 0 ? null : root.Numbers("source_power_w");
        if (powersW is not null && ((powersW.Length != 1 && powersW.Length != sources.Count) || !Array.TrueForAll(powersW, w => w > 0 && double.IsFinite(w))))
        {
            throw input.Error($"'source_power_w' is [{string.Join(", ", powersW.Take(8))}] for {sources.Count} source(s). Store one positive power for each, or one for all.");
        }

        for (int n = 0; n < sources.Count; n++)
        {
            sources[n] = sources[n] with { FrequencyHz = frequencyHz, SourcePowerW = powersW?[Math.Min(n, powersW.Length - 1)] };
        }

        return sources;
    }
}
