using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>
/// Sim4Life's <c>_Input.h5</c>, for <c>--materials</c>: a label for each cell and the names of the materials, but not their properties.
/// </summary>
internal sealed class Sim4LifeInputReader : IVolumeReader
{
    public string Format => "Sim4Life _Input.h5";

    public bool Recognises(VolumeInput input) => Meshes(input).Any()
        && (input.ForMaterials || input.Hdf5!.Find("FieldGroups")?.Members.Any(sensor => sensor.Find("AllFields")?.MemberNames.Count > 0) != true);

    public Volume Read(VolumeInput input)
    {
        Hdf5Node mesh = Meshes(input).ToList() is [Hdf5Node only]
            ? only
            : throw input.Error("it has several meshes with voxels. Export the labels of one as an array.");
        Grid grid = input.GridOfEdges(Sim4LifeOutputReader.Nodes(mesh), input.LengthUnit(null, "m"));
        input.Assume(Topics.AxisOrder, "x, y, z, with z fastest", Origin.Convention);
        input.Labels = input.RealCells(mesh.Array("voxels"), grid);
        input.Applied.Add("--label-array");
        if (mesh.Find("id_map")?.Dataset.AsArray() is { Shape: [<= ushort.MaxValue + 1, 16] } ids)
        {
            input.NameLabels(Names(input.Hdf5!, ids));
        }

        return new Volume(input.Path, grid, null, []);
    }

    private static IEnumerable<Hdf5Node> Meshes(VolumeInput input) =>
        (input.Hdf5?.Find("Meshes")?.Members ?? []).Where(mesh => mesh.Find("voxels") is not null);

    /// <summary>A label indexes a list of UUIDs, which name groups under AllMaterialMaps. One with no material is background.</summary>
    private static string[] Names(Hdf5Node root, StoredArray ids)
    {
        ILookup<string, string> byId = (
            from map in root.Find("AllMaterialMaps")?.Members ?? []
            from material in map.Members
            from property in material.Members
            let name = property.Find("_Object")?.Text("material_name")
            where name is not null
            select (Id: material.Name.Replace("-", "", StringComparison.Ordinal), Name: name))
            .ToLookup(pair => pair.Id, pair => pair.Name, StringComparer.OrdinalIgnoreCase);
        string IdOf(int label) => Convert.ToHexString(Array.ConvertAll(ids.Slice(0, label).ReadVector(), value => (byte)value));
        return [.. Enumerable.Range(0, (int)ids.Shape[0]).Select(label => byId[IdOf(label)].FirstOrDefault() ?? "Background")];
    }
}
