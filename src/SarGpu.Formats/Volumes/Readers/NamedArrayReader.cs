using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Materials;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>Arrays as people save them from Python or MATLAB. They are found by the options or by customary names; the rest is asked for.</summary>
internal sealed class NamedArrayReader : IVolumeReader
{
    public string Format => "HDF5, MATLAB or NumPy arrays";

    public bool Recognises(VolumeInput input) => input.ArrayFile is not null;

    public Volume Read(VolumeInput input)
    {
        ArrayFile file = input.ArrayFile!;
        input.Assume(Topics.Format, file.Format, Origin.File);
        var roles = ArrayRoles.Find(input);
        NamedArray main = roles.Field.FirstOrDefault() ?? roles.Sar ?? roles.Materials.FirstOrDefault(array => array.Extent > 1 || array.Shape.Any(size => size > ReadLimits.Sources))
            ?? throw NothingToRead(input);
        input.HoldsField = roles.Field.Count > 0;
        input.HoldsSources = input.HoldsField || roles.Sar is not null;
        var layout = ArrayLayout.Of(input, main, isVector: roles.Field.Count == 1);
        if (roles.Unsettled is { } lone)
        {
            ICellArray values = Mean(input, lone.Name, Material(input, layout, lone, Units.DensityKgM3));
            string topic = LoneMaterial.TopicOf(input, lone.Name, () => (values, layout.Grid)) ?? throw NothingToRead(input);
            return LoneMaterial.ToVolume(input, topic, lone.Name, layout.Grid, values);
        }

        ICellArray? density = ReadMaterials(input, layout, roles);
        List<Source> sources = roles.Field.Count > 0 ? Fields(input, layout, roles) : roles.Sar is not null ? Scalars(input, layout, roles) : [];
        sources = input.Described(sources, Stated(input, main, "frequency_hz"), Stated(input, main, "source_power_w"));
        var statements = Statements.Of(input, [main.Node, main.Node is null ? null : input.Hdf5!.Find(main.Name[..^main.Leaf.Length]), input.Hdf5], file.Arrays);
        return new Volume(input.Path, layout.Grid, density, statements.Apply(sources));
    }

    /// <summary>An attribute or a small array whose name carries its unit.</summary>
    private static double[]? Stated(VolumeInput input, NamedArray main, string name) => main.Node?.Numbers(name) ?? input.Hdf5?.Numbers(name)
        ?? (input.ArrayFile!.Named(name) is [{ Elements: null or [_] } array] ? array.Open().ReadVector(ReadLimits.Sources) : null);

    /// <summary>Returns the density, and leaves the conductivity and the labels with the input.</summary>
    private static ICellArray? ReadMaterials(VolumeInput input, ArrayLayout layout, ArrayRoles roles)
    {
        input.Labels = roles.Labels is { } labels ? input.RealCells(layout.Arrange(labels.Open(), "xyz"), layout.Grid) : null;
        if (roles.Conductivity is { } conductivity)
        {
            ICellArray[] byAxis = Material(input, layout, conductivity, Units.ConductivitySM);
            input.Assume(Topics.Conductivity, $"'{conductivity.Name}'", Origin.File);
            input.Conductivity = Mean(input, conductivity.Name, byAxis);
            input.ConductivityByAxis = byAxis.Length > 1 ? byAxis : null;
        }

        if (roles.Density is not { } density)
        {
            return null;
        }

        input.Assume(Topics.Density, $"'{density.Name}'", Origin.File);
        return Mean(input, density.Name, Material(input, layout, density, Units.DensityKgM3));
    }

    /// <summary>One array, or three where the components have different values.</summary>
    private static ICellArray[] Material(VolumeInput input, ArrayLayout layout, NamedArray named, Units units)
    {
        (StoredArray array, double scale) = (named.Open(), input.ScaleOf(named.Name, named.Unit, units));
        return [.. (array.Count == 1 ? [array] : layout.Material(array)).Select(one => input.MaterialCells(one, layout.Grid, scale))];
    }

    private static ICellArray Mean(VolumeInput input, string name, ICellArray[] byAxis) =>
        byAxis is [var only] ? only : new MeanOfAxes(byAxis, () => input.Warn(
            WarningCode.MaterialsPerComponent,
            $"'{name}' differs between the field's components in some cells, as at surfaces on a Yee grid. Each component is absorbed " +
                "with its own conductivity, and a cell has the mean density. For values of whole cells, save the field at cell centres."));

    private static List<Source> Scalars(VolumeInput input, ArrayLayout layout, ArrayRoles roles)
    {
        NamedArray named = roles.Sar!;
        if (Quantities.NamesAveragedSar(named.Name))
        {
            throw Refusals.AlreadyAveraged(input, $"its name is '{named.Name}'");
        }

        ScalarQuantity? suggested = Quantities.NamesPowerDensity(named.Leaf) ? ScalarQuantity.PowerDensity : null;
        string? unit = named.Unit ?? input.Hdf5?.Text("sar_unit") ?? input.Hdf5?.Text("sar_units") ?? Quantities.UnitInName(named.Leaf);
        if (input.SettleScalar(named.Name, Quantities.OfUnit(unit), suggested, roles.SourceOrigin == Origin.Option) == ScalarQuantity.FieldMagnitude)
        {
            SettleAmplitude(input, named);
        }

        double scale = input.ScalarScale(named.Name, unit);
        return PerSource(input, named, layout, "sxyz").ConvertAll<Source>(one => new SarSource(input.RealCells(one, layout.Grid, scale)));
    }

    private static List<Source> Fields(VolumeInput input, ArrayLayout layout, ArrayRoles roles)
    {
        // For each component, an array (nx, ny, nz) for each source.
        List<NamedArray> field = roles.Field;
        List<StoredArray>[] components = field is [{ } vector] && PerSource(input, vector, layout, "scxyz") is var all
            ? [.. Enumerable.Range(0, 3).Select(axis => all.ConvertAll(source => source.Slice(0, axis)))]
            : [.. field.Select(component => PerSource(input, component, layout, "sxyz"))];
        if (Array.Exists(components, component => component.Count != components[0].Count))
        {
            throw input.Error($"{string.Join(", ", field)} differ in their number of sources. Save the three components alike.");
        }

        ICellArray Component(int source, int axis)
        {
            NamedArray named = field[axis % field.Count];
            StoredArray values = components[axis][source];

            // MATLAB stores an array without imaginary parts as real, and anyone may leave a component that is 0 so.
            if (!values.IsComplex && Array.Exists(components, other => other[source].IsComplex)
                && (input.ArrayFile!.IsMatlab || !input.RealCells(values, layout.Grid).Any(layout.Grid.Bounds, value => value != 0)))
            {
                values = values.WithZeroImaginary();
            }

            return input.FieldCells(values, layout.Grid, input.FieldScaleOf(named.Name, named.Unit));
        }

        List<ICellArray[]> cells = [.. components[0].Select((_, source) => new[] { Component(source, 0), Component(source, 1), Component(source, 2) })];
        Amplitude amplitude = SettleAmplitude(input, field[0]);
        string elements = field[0].Each.Count > 1 ? $", with a source in each of its {field[0].Each.Count} elements" : "";
        input.Assume(Topics.Quantity, $"complex E in V/m, from {string.Join(", ", field)}{elements}", roles.SourceOrigin);
        return cells.ConvertAll<Source>(one => new FieldSource(one, amplitude, input.Conductivity));
    }

    private static List<StoredArray> PerSource(VolumeInput input, NamedArray named, ArrayLayout layout, string wanted)
    {
        List<StoredArray> sources = [.. named.Each.SelectMany(element => layout.Arrange(element.Open(), wanted).PerSource())];
        return sources.Count <= ReadLimits.Sources
            ? sources
            : throw input.Error($"'{named.Name}' has {sources.Count:N0} sources, past the limit of {ReadLimits.Sources:N0}. Save fewer in a file.");
    }

    private static Amplitude SettleAmplitude(VolumeInput input, NamedArray field) =>
        input.PeakOrRms(input.ParseAmplitude(field.Node?.Text("amplitude") ?? input.Hdf5?.Text("amplitude")), null);

    private static InputException NothingToRead(VolumeInput input)
    {
        ArrayFile file = input.ArrayFile!;
        if (input.ForMaterials)
        {
            return input.Error($"no volume of materials or labels was found: it holds {file.Summary()}. " +
                "Name one with --density-array or --conductivity-array, or with --label-array and --tissues.");
        }

        return file.Customary(ArrayRoles.MagneticNames) is [{ } magnetic, ..] ? Refusals.MagneticField(input, magnetic.Name)
            : file.Arrays.Find(array => array.Extent >= 3 && Quantities.NamesAveragedSar(array.Name)) is { } averaged
                ? Refusals.AlreadyAveraged(input, $"its name is '{averaged.Name}'")
            : input.Hdf5?.HasAttribute("gprMax") == true ? Refusals.TimeDomain(input)
            : input.Error($"no array of E or SAR was found: it holds {file.Summary()}. Name one with --field-array or --sar-array.");
    }
}
