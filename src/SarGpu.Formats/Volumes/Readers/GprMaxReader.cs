using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>gprMax's SAR output: a list of the tagged cells of a uniform grid, with their density and local SAR. It holds no field.</summary>
internal sealed class GprMaxReader : IVolumeReader
{
    public string Format => "gprMax SAR output";

    public bool Recognises(VolumeInput input) => Outputs(input).Count > 0;

    public Volume Read(VolumeInput input)
    {
        Hdf5Node output = Choose(input);
        double[] frequenciesHz = output.Array("frequency").ReadVector();
        int index = input.PickFrequency(frequenciesHz);
        Check(input, output, index);
        StoredArray sar = output.Array("sar");
        if (sar.Shape is not [long rows, _] || rows != frequenciesHz.Length)
        {
            throw sar.Error(
                $"has the shape {sar.ShapeText}, where a row for each of {frequenciesHz.Length} frequencies is expected. Run gprMax again.");
        }

        // The offset to a cell's centre is half a step also in a subgrid, where the root's spacing does not apply.
        bool isSubgrid = output.Path.Count('/') > 1;
        Hdf5Node frame = isSubgrid ? input.Hdf5!.Require(string.Join('/', output.Path.Split('/')[..^2])) : input.Hdf5!;
        double[]? rootStepM = Triple(input, frame, "dx_dy_dz");
        double[] stepM = Triple(input, output, "CellCentreOffset")?.Select(half => 2 * half).ToArray() ?? rootStepM
            ?? throw input.Error("the attribute 'dx_dy_dz' is missing, so the cell size is not known. Run gprMax again.");
        double[] originM = Triple(input, output, "CellIndexOrigin") ?? [0, 0, 0];
        bool isMainGrid = !isSubgrid && rootStepM?.Zip(stepM).All(pair => Math.Abs((pair.First / pair.Second) - 1) < 1e-6) == true;
        var cells = new ListedCells(input, output.Array("cell_indices"), isMainGrid ? Triple(input, input.Hdf5!, "nx_ny_nz") : null);
        double[] Edges(int axis, int first, int end) => [.. Enumerable.Range(first, end - first + 1).Select(i => originM[axis] + (i * stepM[axis]))];
        Box box = cells.Bounds;
        Grid grid = input.GridOfEdges([Edges(0, box.X0, box.X1), Edges(1, box.Y0, box.Y1), Edges(2, box.Z0, box.Z1)], 1);

        input.Assume(Topics.Quantity, $"local SAR in W/kg of '{output.Name}'; cells that are not listed are background", Origin.File);
        input.Assume(Topics.AxisOrder, "a list of cells, by their indices along x, y, z", Origin.Convention);
        input.AssumeMetres();
        input.Assume(Topics.Density, "'density'", Origin.File);
        ICellArray Cells(StoredArray list) => input.RealCells(cells.Spread(list), grid);
        input.Labels = input.Options.TissueTablePath is not null && output.Find("tag_id") is { } tags ? Cells(tags.Dataset.AsArray()) : null;
        double[]? powerW = output.Text("Normalisation") is "incident_power" or "accepted_power" ? output.Numbers("TargetPower") : null;
        input.PowerHint = new PowerHint($"its normalisation is '{output.Text("Normalisation") ?? "not stated"}', which sets no power");
        List<Source> sources = [new SarSource(Cells(sar.Slice(0, index))) { FrequencyHz = frequenciesHz[index] }];
        return new Volume(input.Path, grid, Cells(output.Array("density")), input.Described(sources, null, powerW));
    }

    /// <summary>Those of the main grid, then those of the subgrids.</summary>
    private static List<Hdf5Node> Outputs(VolumeInput input)
    {
        IEnumerable<Hdf5Node> grids = input.Hdf5 is { } root ? (root.OtherFileAt("subgrids") is null ? root.Find("subgrids")?.Members ?? [] : []).Prepend(root) : [];
        return [.. grids.SelectMany(grid => grid.OtherFileAt("sar") is null ? grid.Find("sar")?.Members ?? [] : [])
            .Where(output => output.Find("cell_indices") is not null)];
    }

    /// <summary>The one that the user names, by its name or its path; else the only one, or the main grid's only one.</summary>
    private static Hdf5Node Choose(VolumeInput input)
    {
        List<Hdf5Node> outputs = Outputs(input);
        string NameOf(Hdf5Node output) => outputs.Count(other => other.Name == output.Name) == 1 ? output.Name : output.Path;
        string? given = input.Options.Arrays.Sar?.TrimStart('/');
        input.Applied.Add("--sar-array");
        List<Hdf5Node> fitting = given is not null ? outputs.FindAll(output => given == output.Name || given == output.Path)
            : outputs.Count > 1 ? outputs.FindAll(output => output.Path.Count('/') == 1)
            : outputs;
        if (fitting is not [Hdf5Node chosen])
        {
            throw input.Error($"it holds the SAR outputs {string.Join(", ", outputs.Take(8).Select(output => $"'{NameOf(output)}'"))}. Choose one with --sar-array.");
        }

        List<Hdf5Node> others = given is null && !input.ForMaterials ? outputs.FindAll(output => output != chosen) : [];
        if (others.Count > 0)
        {
            input.Warn(
                WarningCode.OutputNotRead,
                $"only the SAR output '{chosen.Name}' is read. Subgrids hold {string.Join(", ", others.Take(8).Select(output => $"'{NameOf(output)}'"))}: " +
                    "read each with --sar-array.");
            others.ForEach(other => input.Reread(WarningCode.OutputNotRead, options => options with { Arrays = options.Arrays with { Sar = other.Path } }));
        }

        return chosen;
    }

    private static void Check(VolumeInput input, Hdf5Node output, int index)
    {
        if (output.Number("SchemaVersion") is { } version and not 1)
        {
            throw input.Error($"its SAR output has schema version {version}, and this program reads version 1. Update SarGpu.");
        }

        if (output.Number("Dimensionality") == 2)
        {
            throw input.Error("it is a two-dimensional model, whose masses are per unit length. Run the model in three dimensions.");
        }

        if (output.Find("valid")?.Dataset.AsArray().ReadVector() is { } valid && index < valid.Length && valid[index] == 0)
        {
            throw input.Error("gprMax marks this frequency as invalid: the source is too weak there, or the mesh too coarse. " +
                "Choose another --frequency, or run it again.");
        }
    }

    private static double[]? Triple(VolumeInput input, Hdf5Node node, string attribute) => node.Numbers(attribute) is var values and (null or [_, _, _])
        ? values
        : throw input.Error($"the attribute '{attribute}' does not have three values. Run gprMax again.");
}
