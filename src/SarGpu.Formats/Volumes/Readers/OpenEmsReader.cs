using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>openEMS dumps of raw SAR data (type 29), E (10) and local SAR (20), in the legacy layout and that of 2026.</summary>
internal sealed class OpenEmsReader : IVolumeReader
{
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
        Grid grid = OpenEmsMesh.Read(input, isRaw ? Oriented(input, root.Require("CellData/Volume")) : null);
        ICellArray? density = isRaw ? Material(input, grid, "CellData/Density", Topics.Density) : null;
        input.Conductivity = isRaw ? Material(input, grid, "CellData/Conductivity", Topics.Conductivity) : null;
        Source source = values.Rank == 3 ? LocalSar(input, values, grid) : Field(input, values, grid, isRaw);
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
            case null when root.Find("FieldData/FD")?.Number("valid_cubes") > 0:
                throw Refusals.AlreadyAveraged(input, "it counts averaging cubes");
            case double other and not (0 or 10 or 20 or 29):
                throw Refusals.OtherQuantity(input, $"dump type {other}");
        }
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

    private static FieldSource Field(VolumeInput input, StoredArray values, Grid grid, bool isRaw)
    {
        bool isStated = isRaw || input.Hdf5!.HasAttribute("dump_type");
        input.Assume(Topics.Quantity, $"complex E in V/m (dump type {(isRaw ? 29 : 10)})", isStated ? Origin.File : Origin.Convention);
        if (!isStated)
        {
            input.Warn(
                WarningCode.QuantityAssumed,
                "this layout does not record whether its field is E or H. It is taken as E: check that the dump type was 10.");
        }

        return new FieldSource(input.Components(values, grid), input.PeakOrRms(null, Amplitude.Peak), input.Conductivity);
    }
}
