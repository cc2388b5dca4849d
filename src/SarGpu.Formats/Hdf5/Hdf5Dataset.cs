using System.Runtime.InteropServices;
using PureHDF;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Hdf5;

/// <summary>A dataset's shape, type and storage. Its storage is checked when it is first viewed as an array.</summary>
internal sealed class Hdf5Dataset
{
    private static readonly string[] RealNames = ["r", "re", "real"];
    private static readonly string[] ImaginaryNames = ["i", "im", "imag", "imaginary"];

    /// <summary>What netCDF leaves in masked cells where a variable names no fill value.</summary>
    private const double NetCdfFloatFill = 9.969209968386869e36;

    private readonly Hdf5File file;
    private readonly IH5Dataset dataset;
    private readonly Hdf5Node node;
    private readonly string path;
    private (IByteSource Source, long Offset)? storage;

    public Hdf5Dataset(Hdf5File file, IH5Dataset dataset, Hdf5Node node)
    {
        (this.file, this.dataset, this.node, path) = (file, dataset, node, node.Path);
        Shape = dataset.Space.Type == H5DataspaceType.Null ? [0] : Array.ConvertAll(dataset.Space.Dimensions, size => (long)size);
    }

    /// <summary>As stored: the last index is fastest.</summary>
    public long[] Shape { get; }

    /// <summary>Whether it holds real or complex numbers.</summary>
    public bool IsNumeric => file.Guard(() => Parts(ElementOf(dataset.Type), 0) is not null);

    public bool HoldsReferences => file.Guard(() => dataset.Type is { Class: H5DataTypeClass.Reference, Size: sizeof(ulong) });

    /// <summary>The addresses in a dataset of object references. The caller has checked that they are few.</summary>
    public ulong[] References() => file.Guard(() =>
    {
        (IByteSource source, long offset) = storage ??= Locate();
        var addresses = new ulong[StoredArray.CheckedCount(file.File, path, Shape)];
        source.Read(offset, MemoryMarshal.AsBytes(addresses.AsSpan()));
        return addresses;
    });

    public bool HasMember(string name) => file.Guard(() => Member(dataset.Type, [name]) is not null);

    /// <summary>The dataset, or one member of its compound type, as real or complex numbers.</summary>
    public StoredArray AsArray(string? member = null) => file.Guard(() =>
    {
        CompoundMember? part = member is null ? null : Member(dataset.Type, [member]) ?? throw Error($"has no component '{member}'. Export all three.");
        IH5DataType element = part?.Type ?? ElementOf(dataset.Type);
        var (real, imaginary) = Parts(element, part?.Offset ?? 0)
            ?? throw Error("does not hold real or complex numbers of a known type. Save it as floats or integers.");

        // An element that is itself an array adds a last dimension.
        int elementBytes = dataset.Type.Class == H5DataTypeClass.Array ? element.Size : dataset.Type.Size;
        long[] shape = dataset.Type.Class == H5DataTypeClass.Array ? [.. Shape, dataset.Type.Size / elementBytes] : Shape;
        (IByteSource source, long offset) = storage ??= Locate();
        NumberRun Run(Part number) => number.Offset >= 0 && number.Offset <= elementBytes - number.Type.Bytes
            ? new(source, offset + number.Offset, elementBytes, number.Type with { Packing = PackingOf(number.Type) })
            : throw file.File.Damaged($"a member of '{path}' lies outside its type");
        return StoredArray.InCOrder(file.File, path, shape, Run(real), imaginary is null ? null : Run(imaginary));
    });

    private static IH5DataType ElementOf(IH5DataType type) => type.Class == H5DataTypeClass.Array ? type.Array.BaseType : type;

    private static CompoundMember? Member(IH5DataType type, string[] names) => type.Class != H5DataTypeClass.Compound ? null
        : Array.Find(type.Compound.Members, member => names.Contains(member.Name, StringComparer.OrdinalIgnoreCase));

    private static (Part Real, Part? Imaginary)? Parts(IH5DataType type, int offset)
    {
        Part? Number(IH5DataType of, int at) => PureHdfInternals.NumberTypeOf(of) is { } number ? new Part(offset + at, number) : null;
        if (Member(type, RealNames) is { } real && Member(type, ImaginaryNames) is { } imaginary)
        {
            return Number(real.Type, real.Offset) is { } re && Number(imaginary.Type, imaginary.Offset) is { } im ? (re, im) : null;
        }

        return Number(type, 0) is { } plain ? (plain, null) : null;
    }

    private InputException Error(string causeAndRemedy) => file.File.Error($"'{path}' {causeAndRemedy}");

    /// <summary>The attributes of the CF conventions, as netCDF and xarray write them. Null where they change no value.</summary>
    private Packing? PackingOf(NumberType type)
    {
        double scale = node.Number("scale_factor") ?? 1, offset = node.Number("add_offset") ?? 0;
        if (!double.IsFinite(scale) || scale == 0 || !double.IsFinite(offset))
        {
            throw Error($"has a scale_factor of {scale} and an add_offset of {offset}. Correct them.");
        }

        double[] fills = node.NumbersIfAny("_FillValue") ?? (node.HasAttribute("DIMENSION_LIST") ? NetCdfFill(type) : []);

        // A fill value that unpacks to 0 is background as a density, and a true value as anything else.
        double[] missing =
        [
            .. fills.Concat(node.NumbersIfAny("missing_value") ?? [])
                .Select(value => type == NumberType.Single ? (float)value : value)
                .Where(value => !double.IsNaN(value) && (value * scale) + offset != 0),
        ];
        return scale == 1 && offset == 0 && missing.Length == 0 ? null : new Packing(scale, offset, missing);
    }

    private static double[] NetCdfFill(NumberType type) => (type.Kind, type.Bytes) switch
    {
        (NumberKind.Float, 4 or 8) => [NetCdfFloatFill],
        (NumberKind.Signed, 2) => [-short.MaxValue],
        (NumberKind.Signed, 4) => [-int.MaxValue],
        (NumberKind.Unsigned, 2) => [ushort.MaxValue],
        (NumberKind.Unsigned, 4) => [uint.MaxValue],
        _ => [],
    };

    private (IByteSource, long) Locate()
    {
        long bytes = checked(StoredArray.CheckedCount(file.File, path, Shape) * dataset.Type.Size);
        H5DataLayoutClass layout = dataset.Layout.Class;
        if (layout == H5DataLayoutClass.Compact || bytes == 0)
        {
            byte[] compact = bytes == 0 ? [] : PureHdfInternals.CompactBytes(dataset);
            return compact.Length >= bytes ? (new MemoryBytes(compact), 0) : throw file.File.Damaged($"'{path}' is shorter than its shape");
        }

        if (layout is not (H5DataLayoutClass.Contiguous or H5DataLayoutClass.Chunked) || PureHdfInternals.HasExternalStorage(dataset))
        {
            throw Error("is a virtual dataset or keeps its data in other files. Copy the data into this file.");
        }

        long address = PureHdfInternals.Address(dataset);
        if (layout == H5DataLayoutClass.Contiguous && address != -1)
        {
            file.File.Require(file.BaseAddress + address, bytes);
            return (file.File, file.BaseAddress + address);
        }

        byte[]? fill = dataset.FillValue.Value is { } value && value.Length == dataset.Type.Size && value.AsSpan().ContainsAnyExcept((byte)0)
            ? value
            : null;
        if ((address == -1 && fill is null) || (bytes > ReadLimits.SmallArrayBytes && bytes / ReadLimits.Expansion > file.File.Length))
        {
            throw Error($"declares the shape {StoredArray.Describe(Shape)} but holds {(address == -1 ? "no" : "almost no")} data. " +
                "The program that wrote it may have stopped early: export it again.");
        }

        var unwritten = new RepeatedBytes(fill ?? [0]);
        return (address == -1 ? unwritten : new ChunkedBytes(file, dataset, path, unwritten), 0);
    }

    private sealed record Part(int Offset, NumberType Type);
}
