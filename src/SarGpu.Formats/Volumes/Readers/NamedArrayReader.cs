using System.Text.RegularExpressions;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>Arrays as people save them from Python or MATLAB. They are found by the options or by customary names; the rest is asked for.</summary>
internal sealed partial class NamedArrayReader : IVolumeReader
{
    public string Format => "HDF5, MATLAB or NumPy arrays";

    public bool Recognises(VolumeInput input) => input.ArrayFile is not null;

    public Volume Read(VolumeInput input)
    {
        input.Assume(Topics.Format, input.ArrayFile!.Format, Origin.File);
        var roles = ArrayRoles.Find(input);
        NamedArray main = roles.Field.FirstOrDefault() ?? roles.Sar ?? roles.Materials.FirstOrDefault(array => array.Extent > 1)
            ?? throw NothingToRead(input);
        var layout = ArrayLayout.Of(input, main, isVector: roles.Field.Count == 1);
        ICellArray? density = Material(input, layout, roles.Density, Topics.Density, Units.DensityKgM3);
        input.Conductivity = Material(input, layout, roles.Conductivity, Topics.Conductivity, Units.ConductivitySM);
        input.Labels = roles.Labels is { } labels ? input.RealCells(layout.Arrange(labels.Open(), "xyz"), layout.Grid) : null;
        List<Source> sources = roles.Field.Count > 0 ? Fields(input, layout, roles.Field) : roles.Sar is { } sar ? LocalSar(input, layout, sar) : [];
        if (sources.Count > 0)
        {
            string quantity = roles.Sar is null ? "complex E in V/m" : "local SAR in W/kg";
            input.Assume(Topics.Quantity, $"{quantity}, from {string.Join(", ", roles.Sar is { } one ? [one] : roles.Field)}", roles.SourceOrigin);
        }

        return new Volume(input.Path, layout.Grid, density, input.Described(sources, Stated(input, "frequency_hz"), Stated(input, "source_power_w")));
    }

    /// <summary>A root attribute or a small array whose name carries its unit.</summary>
    private static double[]? Stated(VolumeInput input, string name) =>
        input.Hdf5?.Numbers(name) ?? (input.ArrayFile!.Named(name) is [{ } array] ? array.Open().ReadVector(ReadLimits.Sources) : null);

    private static ICellArray? Material(VolumeInput input, ArrayLayout layout, NamedArray? named, string topic, Units units)
    {
        if (named is null)
        {
            return null;
        }

        (StoredArray array, double scale) = (named.Open(), input.ScaleOf(named.Name, named.Unit, units));
        input.Assume(topic, $"'{named.Name}'", Origin.File);
        return input.MaterialCells(array.Count == 1 ? array : layout.Arrange(array, "xyz"), layout.Grid, scale);
    }

    private static List<Source> LocalSar(VolumeInput input, ArrayLayout layout, NamedArray sar)
    {
        if (AveragedName().IsMatch(sar.Name))
        {
            throw Refusals.AlreadyAveraged(input, $"its name is '{sar.Name}'");
        }

        double scale = input.ScaleOf(sar.Name, sar.Unit, Units.SarWKg);
        return layout.Arrange(sar.Open(), "sxyz").PerSource().ConvertAll<Source>(one => new SarSource(input.RealCells(one, layout.Grid, scale)));
    }

    private static List<Source> Fields(VolumeInput input, ArrayLayout layout, List<NamedArray> field)
    {
        // Each of these is (sources, nx, ny, nz).
        StoredArray[] components = field is [{ } vector] && layout.Arrange(vector.Open(), "csxyz") is var all
            ? [all.Slice(0, 0), all.Slice(0, 1), all.Slice(0, 2)]
            : [.. field.Select(component => layout.Arrange(component.Open(), "sxyz"))];
        if (Array.Exists(components, component => component.Shape[0] != components[0].Shape[0]))
        {
            throw input.Error($"{string.Join(", ", field)} differ in their number of sources. Save the three components alike.");
        }

        ICellArray[][] cells = [.. components.Select((component, axis) =>
        {
            NamedArray named = field[axis % field.Count];
            double scale = input.FieldScaleOf(named.Name, named.Unit);
            return component.PerSource().Select(one => input.FieldCells(one, layout.Grid, scale)).ToArray();
        })];
        Amplitude amplitude = input.PeakOrRms(input.ParseAmplitude(field[0].Attribute("amplitude") ?? input.Hdf5?.Text("amplitude")), null);
        return [.. cells[0].Select((ex, n) => new FieldSource([ex, cells[1][n], cells[2][n]], amplitude, input.Conductivity))];
    }

    private static InputException NothingToRead(VolumeInput input)
    {
        ArrayFile file = input.ArrayFile!;
        if (input.ForMaterials)
        {
            return input.Error($"no volume of density or labels was found: it holds {file.Summary()}. " +
                "Name one with --density-array, or with --label-array and --tissues.");
        }

        return file.Customary(ArrayRoles.MagneticNames) is [{ } magnetic, ..] ? Refusals.MagneticField(input, magnetic.Name)
            : file.Arrays.Find(array => array.Extent >= 3 && AveragedName().IsMatch(array.Name)) is { } averaged
                ? Refusals.AlreadyAveraged(input, $"its name is '{averaged.Name}'")
            : input.Hdf5?.HasAttribute("gprMax") == true ? Refusals.TimeDomain(input)
            : input.Error($"no array of E or SAR was found: it holds {file.Summary()}. Name one with --field-array or --sar-array.");
    }

    // SAR10g, sar_1g, average/10g/sar, psSAR.
    [GeneratedRegex(@"sar[^/]*?(?<![0-9.])(1|10) ?g(?![a-z])|(?<![0-9.])(1|10) ?g[/_ ]?sar|(?<![a-z])p?ssar(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex AveragedName();
}
