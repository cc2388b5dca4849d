using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>CST Studio's HDF5 export: one dataset, named for its quantity, on three lists of mesh lines or on a list of points.</summary>
internal sealed class CstHdf5Reader : IVolumeReader
{
    public string Format => "CST HDF5";

    public bool Recognises(VolumeInput input) => input.Hdf5 is { } root
        && (root.Find("Mesh line x") is not null || (root.Find("Position") is { IsGroup: false } points && points.Dataset.HasMember("x")));

    public Volume Read(VolumeInput input)
    {
        Hdf5Node root = input.Hdf5!;
        Hdf5Node data = Choose(input, root);
        input.PowerHint = CstName.PowerHint;
        (Grid grid, Func<StoredArray, StoredArray> asVolume) = root.Find("Mesh line x") is null ? OfPoints(input) : OfMeshLines(input);
        Source source = data == root.Find("E-Field")
            ? Field(input, data, grid, asVolume)
            : Scalar(input, data, grid, asVolume(data.Dataset.AsArray()));
        List<Source> sources = Statements.Of(input, [data, root], []).Apply([source with { FrequencyHz = CstName.FrequencyHz(input) }]);
        return new Volume(input.Path, grid, null, sources);
    }

    private static Hdf5Node Choose(VolumeInput input, Hdf5Node root)
    {
        Hdf5Node? scalar = input.Options.Arrays.Sar is { } name && !input.ForMaterials ? root.Find(name) : null;
        Hdf5Node data = scalar ?? root.Find("E-Field") ?? root.Find("SAR") ?? root.Find("Power Loss Density") ?? throw WrongQuantity(input, root);
        input.Applied.UnionWith(scalar is not null ? ["--sar-array"] : []);
        input.Applied.UnionWith(input.Options.Arrays.Field is [string field] && root.Find(field) == data ? ["--field-array"] : []);
        return data;
    }

    private static (Grid, Func<StoredArray, StoredArray>) OfMeshLines(VolumeInput input)
    {
        Hdf5Node[] lines = [.. Axes.Names.Select(axis => input.Hdf5!.Require($"Mesh line {axis}"))];
        double[] InMetres(Hdf5Node line)
        {
            double unitM = input.LengthUnit(line.Text("unit") ?? lines[0].Text("unit"), null);
            return Array.ConvertAll(line.Dataset.AsArray().ReadVector(), value => value * unitM);
        }

        input.Assume(Topics.AxisOrder, "z, y, x, with x fastest", Origin.Convention);
        return (input.GridAroundPoints(Array.ConvertAll(lines, InMetres), 1), array => array.Reversed());
    }

    private static (Grid, Func<StoredArray, StoredArray>) OfPoints(VolumeInput input)
    {
        Hdf5Node positions = input.Hdf5!.Require("Position");
        var points = NestedPoints.Of([.. Axes.Names.Select(axis => positions.Dataset.AsArray($"{axis}"))]);
        input.Assume(Topics.AxisOrder, "a list of points with their positions", Origin.File);
        return (input.GridAroundPoints(points.Lines, input.LengthUnit(positions.Text("unit"), null)), points.AsVolume);
    }

    private static InputException WrongQuantity(VolumeInput input, Hdf5Node root) => (root.Find("H-Field") ?? root.Find("B-Field")) is { } magnetic
        ? Refusals.MagneticField(input, magnetic.Name)
        : Refusals.OtherQuantity(input, root.MemberNames.FirstOrDefault(IsData) ?? "no data");

    private static bool IsData(string name) => Spelling.Key(name) is not ("meshlinex" or "meshliney" or "meshlinez" or "position");

    private static FieldSource Field(VolumeInput input, Hdf5Node data, Grid grid, Func<StoredArray, StoredArray> asVolume)
    {
        double scale = input.FieldScaleOf(data.Name, data.Text("unit"));
        ICellArray[] components = [.. Axes.Names.Select(axis => input.FieldCells(asVolume(data.Dataset.AsArray($"{axis}")), grid, scale))];
        input.Assume(Topics.Quantity, "complex E in V/m", Origin.File);
        return new FieldSource(components, input.PeakOrRms(null, Amplitude.Peak), null);
    }

    private static SarSource Scalar(VolumeInput input, Hdf5Node data, Grid grid, StoredArray values)
    {
        ScalarQuantity? named = Spelling.Key(data.Name) switch { "sar" => ScalarQuantity.Sar, "powerlossdensity" => ScalarQuantity.PowerDensity, _ => null };
        if (input.SettleScalar(data.Name, named ?? Quantities.OfUnit(data.Text("unit"))) == ScalarQuantity.Sar)
        {
            CstName.RequireLocalSar(input);
        }

        return new SarSource(input.RealCells(values, grid, input.ScalarScale(data.Name, data.Text("unit"))));
    }
}
