using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>openEMS dumps of raw SAR data (type 29), E (10) and local SAR (20), in the legacy layout and that of 2026.</summary>
internal sealed class OpenEmsReader : IVolumeReader
{
    private static readonly string[] CubeCounts = ["valid_cubes", "used_cubes", "unused_cubes"];

    public string Format => "openEMS";

    public bool Recognises(VolumeInput input) =>
        input.Hdf5 is { } root && (root.HasAttribute("openEMS_HDF5_version") || (root.Find("Mesh") is not null && root.Find("FieldData") is not null));

    public Volume Read(VolumeInput input)
    {
        Hdf5Node root = input.Hdf5!;
        RefuseOtherDumps(input, root);
        Hdf5Node results = root.Require("FieldData/FD");
        double[] frequenciesHz = results.Numbers("frequency") ?? [];
        int index = input.PickFrequency(frequenciesHz);
        Hdf5Node first = results.Find($"f{index}_real") ?? results.Require($"f{index}");
        StoredArray values = Oriented(input, first);
        values = first.Name.EndsWith("_real", StringComparison.OrdinalIgnoreCase) && results.Find($"f{index}_imag") is { } imaginary
            ? values.WithImaginary(Oriented(input, imaginary))
            : values;

        bool isRaw = root.Find("CellData") is not null;
        int? mode = DumpMode(input, isAtCentres: isRaw || values.Rank == 3 || root.Number("dual_mesh") == 1);
        Grid grid = OpenEmsMesh.Read(input, isRaw ? Oriented(input, root.Require("CellData/Volume")) : null, mode);
        ICellArray? density = isRaw ? Material(input, grid, "CellData/Density", Topics.Density) : null;
        input.Conductivity = isRaw ? Material(input, grid, "CellData/Conductivity", Topics.Conductivity) : null;
        Source source = values.Rank == 3 ? LocalSar(input, values, grid) : Field(input, values, grid, isRaw, mode);
        return new Volume(input.Path, grid, density, [source with { FrequencyHz = frequenciesHz[index] }]);
    }

    private static void RefuseOtherDumps(VolumeInput input, Hdf5Node root)
    {
        if (root.Find("FieldData/FD")?.MemberNames is null or [] && root.Find("FieldData/TD") is not null)
        {
            throw Refusals.TimeDomain(input);
        }

        if (root.Find("Mesh/rho") is not null || root.Find("Mesh")?.Number("mesh_type") > 0)
        {
            throw input.Error("its mesh is cylindrical, and cubes need a Cartesian one. Run the solver on a Cartesian mesh.");
        }

        // Frequency-domain field dumps are stored with 10 subtracted from their type.
        switch (root.Number("dump_type"))
        {
            case 1 or 11 or 5 or 15:
                throw Refusals.MagneticField(input, "FieldData/FD");
            case 21 or 22:
                throw Refusals.AlreadyAveraged(input, $"dump type {root.Number("dump_type")}");
            case null when HasCubes(root.Find("FieldData/FD")):
                throw Refusals.AlreadyAveraged(input, "it records cubes of several kinds, or their masses");
            case double other and not (0 or 10 or 20 or 29):
                throw Refusals.OtherQuantity(input, $"dump type {other}");
        }
    }

    /// <summary>Local SAR counts every tissue cell as one kind of cube, so only a second kind shows that it was averaged.</summary>
    private static bool HasCubes(Hdf5Node? results) => results is not null
        && (results.Find("f0_CubeMass") is not null || CubeCounts.Count(name => results.Number(name) > 0) > 1);

    /// <summary>The mode of a field dump that does not show it, if the user gave it. Otherwise the materials may yet confirm mode 2.</summary>
    private static int? DumpMode(VolumeInput input, bool isAtCentres)
    {
        int? mode = input.Options.DumpMode;
        bool isAtNodes = input.Hdf5!.Number("dual_mesh") == 0;
        bool isShown = isAtCentres || (isAtNodes && mode == 2);
        input.Applied.UnionWith(!isShown || (isAtCentres && mode == 2) ? ["--dump-mode"] : []);
        mode = isShown ? null : mode;
        if (!isAtCentres && mode is null or 1 && !input.ForMaterials)
        {
            input.OnOtherCells = materials => WarnOfMode(input, materials, mode);
        }

        return mode;
    }

    private static void WarnOfMode(VolumeInput input, Grid? materials, int? mode)
    {
        const string Nodes = "In dump mode 1 the field at a surface is mixed with that in air, so SAR is far too high: dump it in mode 2, or as type 29.";
        const string Air = "openEMS also widens a dump's box by a layer of cells, and if that is air, one material counts it as tissue: give --materials.";
        bool isAtNodes = materials is not null && input.SamplePointsM is { } pointsM && Enumerable.Range(0, 3).All(axis => AreEdges(pointsM[axis], materials[axis]));
        string modes = $"{(isAtNodes ? "its samples lie on the nodes of the materials' mesh, so its dump mode is 0 or 1" : "it does not record its dump mode")}. " +
            "Raw Yee values (mode 0, Python's default) need --dump-mode 0.";
        input.Warn(WarningCode.DumpModeUnknown, $"{(mode is null ? modes : "its samples lie at the nodes.")} {Nodes}{(materials is null ? $" {Air}" : "")}");
        if (isAtNodes && mode is null)
        {
            input.Reread(WarningCode.DumpModeUnknown, options => options with { DumpMode = 0 });
        }
    }

    /// <summary>Whether points are a run of an axis's edges, as far as it reaches.</summary>
    private static bool AreEdges(double[] pointsM, Axis axis)
    {
        double slackM = 1e-2 * axis.MinWidthM;
        int[] cells = [.. pointsM.Where(pointM => pointM > axis.EdgesM[0] - slackM && pointM < axis.EdgesM[^1] + slackM)
            .Select(pointM => axis.CellAt(pointM + slackM) is var cell && pointM - axis.EdgesM[cell] < slackM ? cell : -2)];
        return cells.Length > 1 && cells.Index().All(point => point.Item == cells[0] + point.Index);
    }

    /// <summary>As (nx, ny, nz) or (3, nx, ny, nz). The version does not tell the order: reversed axes are also written under 0.3.</summary>
    private static StoredArray Oriented(VolumeInput input, Hdf5Node node)
    {
        StoredArray array = node.Dataset.AsArray();
        string? order = node.Text("d_order")?.ToUpperInvariant();
        if (order is not (null or "XYZ" or "NXYZ" or "ZYX" or "NZYX") || array.Rank is not (3 or 4))
        {
            throw array.Error($"has the shape {array.ShapeText} and the order '{order}', which openEMS does not write. Dump it again.");
        }

        bool isReversed = order is null or "ZYX" or "NZYX";
        input.Assume(
            Topics.AxisOrder, isReversed ? "z, y, x, with x fastest" : "x, y, z, with z fastest", order is null ? Origin.Convention : Origin.File);
        return !isReversed ? array : array.Rank == 3 ? array.Reversed() : array.Permuted([0, 3, 2, 1]);
    }

    private static ICellArray Material(VolumeInput input, Grid grid, string path, string topic)
    {
        ICellArray cells = input.RealCells(Oriented(input, input.Hdf5!.Require(path)), grid);
        input.Assume(topic, $"'{path}'", Origin.File);
        return cells;
    }

    private static SarSource LocalSar(VolumeInput input, StoredArray values, Grid grid)
    {
        bool isStated = input.Hdf5!.HasAttribute("dump_type");
        input.Assume(Topics.Quantity, "local SAR in W/kg (dump type 20)", isStated ? Origin.File : Origin.Convention);
        if (!isStated)
        {
            input.Warn(
                WarningCode.SarAssumedLocal,
                "this layout does not record whether its SAR is local or already averaged. It is taken as local: check that the dump type was 20.");
        }

        return new SarSource(input.RealCells(values, grid));
    }

    private static FieldSource Field(VolumeInput input, StoredArray values, Grid grid, bool isRaw, int? mode)
    {
        bool isStated = isRaw || input.Hdf5!.HasAttribute("dump_type");
        input.Assume(Topics.Quantity, $"complex E in V/m (dump type {(isRaw ? 29 : 10)})", isStated ? Origin.File : Origin.Convention);
        if (!isStated)
        {
            input.Warn(
                WarningCode.QuantityAssumed,
                "this layout does not record whether its field is E or H. It is taken as E: check that the dump type was 10.");
        }

        // In mode 0 each component lies half a cell past its node, on an edge of the cell that starts there.
        ICellArray[] components = mode != 0 ? input.Components(values, grid) : [.. input
            .Components(values, Axes.Build(axis => Axis.Uniform(0, 1, grid[axis].Count + 1)))
            .Select((edges, axis) => new StaggeredCells(edges, axis))];
        return new FieldSource(components, input.PeakOrRms(null, Amplitude.Peak), input.Conductivity);
    }
}
