using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>Sim4Life's <c>_Output.h5</c>, which holds E as the solver does: each component on the cell edges along its own axis.</summary>
internal sealed class Sim4LifeOutputReader : IVolumeReader
{
    public string Format => "Sim4Life _Output.h5";

    public bool Recognises(VolumeInput input) =>
        input.Hdf5 is { } root && root.Find("Meshes") is not null && root.Find("FieldGroups")?.MemberNames.Count > 0;

    public Volume Read(VolumeInput input)
    {
        (string label, Hdf5Node snapshot) = Choose(input);
        StoredArray[] components = [.. Enumerable.Range(0, 3).Select(axis => Complex(input, snapshot.Array($"comp{axis}")))];
        input.Applied.Add("--field-array");
        input.FrequencyName = label.Split('/')[^2];
        input.PowerHint = Sim4LifeMatReader.PowerHint;
        Grid grid = MeshOf(input, components);
        input.Assume(Topics.Quantity, $"complex E in V/m of '{label}', each component the mean of four cell edges", Origin.File);
        input.Assume(Topics.AxisOrder, "x, y, z, with z fastest", Origin.Convention);
        ICellArray[] centred = [.. components.Select((component, axis) => new StaggeredCells(StoredCells.Open(component, input.Caches), axis))];
        return new Volume(input.Path, grid, null, [new FieldSource(centred, input.PeakOrRms(null, Amplitude.Peak), null)]);
    }

    /// <summary>The node coordinates of a mesh, along x, y and z.</summary>
    public static double[][] Nodes(Hdf5Node mesh) => [.. Axes.Names.Select(axis => mesh.Array($"axis_{axis}").ReadVector())];

    /// <summary>Each recording of E is labelled sensor/frequency/snapshot, as in "Overall Field/f0/0"; any start of that picks it.</summary>
    private static (string Label, Hdf5Node Snapshot) Choose(VolumeInput input)
    {
        var fields = (
            from sensor in input.Hdf5!.Require("FieldGroups").Members
            from field in sensor.Find("AllFields")?.Members ?? []
            select (Sensor: sensor.Find("_Object")?.Text("name") ?? sensor.Name, Field: field)).ToList();
        var recordings = (
            from pair in fields
            where pair.Field.Name.StartsWith("EM E(x,y,z,f", StringComparison.OrdinalIgnoreCase)
            from snapshot in pair.Field.Find("_Object/Snapshots")?.Members ?? []
            select (Label: $"{pair.Sensor}/{pair.Field.Name[11..].TrimEnd(')')}/{snapshot.Name}", Snapshot: snapshot)).ToList();
        if (recordings.Count == 0)
        {
            string? Named(string start) =>
                fields.Select(pair => pair.Field.Name).FirstOrDefault(name => name.StartsWith(start, StringComparison.OrdinalIgnoreCase));
            throw Named("EM E(x,y,z,t") is not null ? Refusals.TimeDomain(input)
                : Named("EM H(") is { } magnetic ? Refusals.MagneticField(input, magnetic)
                : Refusals.OtherQuantity(input, Named("") ?? "no field");
        }

        string? given = input.Options.Arrays.Field is [string name] ? name : null;
        string wanted = given ?? "Overall Field";
        var chosen = recordings.FindAll(recording => $"{recording.Label}/".StartsWith($"{wanted}/", StringComparison.OrdinalIgnoreCase));
        return (chosen.Count == 0 && given is null ? recordings : chosen) is [var only] ? only : throw input.Error(
            $"it holds the fields {string.Join(", ", recordings.Take(8).Select(recording => $"'{recording.Label}'"))}. Choose one with --field-array.");
    }

    private static StoredArray Complex(VolumeInput input, StoredArray component) => component switch
    {
        { IsComplex: true, Rank: 3 } => component,
        { IsComplex: false, Shape: [_, _, _, 2] } => component.PairedAlong(3),
        _ => throw Refusals.NoImaginaryPart(input, component.Name),
    };

    /// <summary>A field is paired with its mesh by shape: a component has one value fewer than there are nodes along its own axis.</summary>
    private static Grid MeshOf(VolumeInput input, StoredArray[] components)
    {
        bool Fits(double[][] nodes) =>
            Enumerable.Range(0, 9).All(n => components[n / 3].Shape[n % 3] == nodes[n % 3].Length - (n / 3 == n % 3 ? 1 : 0));
        List<double[][]> meshes = [.. input.Hdf5!.Require("Meshes").Members.Where(mesh => mesh.Find("axis_z") is not null).Select(Nodes).Where(Fits)];
        if (meshes.Count == 0 || meshes.Exists(nodes => !nodes.SelectMany(along => along).SequenceEqual(meshes[0].SelectMany(along => along))))
        {
            throw input.Error($"{(meshes.Count == 0 ? "no mesh fits" : "several meshes fit")} the shapes of its field, " +
                $"{string.Join(", ", components.Select(component => component.ShapeText))}. Use Sim4Life's MATLAB export instead.");
        }

        return input.GridOfEdges(meshes[0], input.LengthUnit(null, "m"));
    }
}
