using SarGpu.Compute.Volumes;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>CST Studio's HDF5 export: three lists of mesh lines, and one dataset (nz, ny, nx) that is named for its quantity.</summary>
internal sealed class CstHdf5Reader : IVolumeReader
{
    public string Format => "CST HDF5";

    public bool Recognises(VolumeInput input) => input.Hdf5 is { } root
        && (root.Find("Mesh line x") is not null || (root.Find("Position") is { IsGroup: false } points && points.Dataset.HasMember("x")));

    public Volume Read(VolumeInput input)
    {
        Hdf5Node root = input.Hdf5!;
        Hdf5Node data = root.Find("E-Field") ?? root.Find("SAR") ?? root.Find("Power Loss Density") ?? throw WrongQuantity(input, root);
        if (root.Find("Mesh line x") is null)
        {
            throw input.Error("it lists points, with no mesh lines. Export the volume with a fixed step along each axis.");
        }

        Hdf5Node[] lines = [.. Axes.Names.Select(axis => root.Require($"Mesh line {axis}"))];
        double[][] pointsM = [.. lines.Select(line => Scaled(line.Dataset.AsArray().ReadVector(), input.LengthUnit(line.Text("unit") ?? lines[0].Text("unit"), null)))];
        Grid grid = input.GridAroundPoints(pointsM, 1);
        input.Assume(Topics.AxisOrder, "z, y, x, with x fastest", Origin.Convention);
        Source source = data == root.Find("E-Field") ? Field(input, data, grid) : Scalar(input, data, grid, isSar: data == root.Find("SAR"));
        return new Volume(input.Path, grid, null, [source with { FrequencyHz = CstName.FrequencyHz(input) }]);
    }

    private static double[] Scaled(double[] values, double unit) => Array.ConvertAll(values, value => value * unit);

    private static InputException WrongQuantity(VolumeInput input, Hdf5Node root) => (root.Find("H-Field") ?? root.Find("B-Field")) is { } magnetic
        ? Refusals.MagneticField(input, magnetic.Name)
        : Refusals.OtherQuantity(input, root.MemberNames.FirstOrDefault(name => Spelling.Key(name) is not ("meshlinex" or "meshliney" or "meshlinez" or "position")) ?? "no data");

    private static FieldSource Field(VolumeInput input, Hdf5Node data, Grid grid)
    {
        double scale = input.FieldScaleOf(data.Name, data.Text("unit"));
        ICellArray[] components = [.. Axes.Names.Select(axis => input.FieldCells(data.Dataset.AsArray($"{axis}").Reversed(), grid, scale))];
        input.Assume(Topics.Quantity, "complex E in V/m", Origin.File);
        return new FieldSource(components, input.PeakOrRms(null, Amplitude.Peak), null);
    }

    private static SarSource Scalar(VolumeInput input, Hdf5Node data, Grid grid, bool isSar)
    {
        if (isSar)
        {
            CstName.RequireLocalSar(input);
        }
        else
        {
            input.AssumePowerDensity();
        }

        StoredArray values = data.Dataset.AsArray().Reversed();
        return new SarSource(input.RealCells(values, grid, input.ScaleOf(data.Name, data.Text("unit"), isSar ? Units.SarWKg : Units.PowerDensityWM3)));
    }
}
