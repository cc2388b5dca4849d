using System.Collections;
using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;
using SarGpu.Formats.Arrays;

namespace SarGpu.Formats.Hdf5;

/// <summary>Where a chunk lies. Bit n of the mask is set when filter n was skipped for it.</summary>
internal readonly record struct ChunkPlace(long Address, long Bytes, uint SkippedFilters);

/// <summary>A member of a group: an object at an address, a path within the file, or something in another file.</summary>
internal sealed record Hdf5Link(string Name)
{
    public ulong Address { get; init; }

    public string? Path { get; init; }

    public string? OtherFile { get; init; }
}

/// <summary>
/// What PureHDF parses but does not publish: addresses, byte order, filters and raw attributes. With these the data are read here,
/// in parallel and at the speed of a copy. All reflection into that library is in this file, and its version is pinned.
/// </summary>
internal static class PureHdfInternals
{
    /// <summary>From here on an extensible array has pages, which PureHDF seeks in the wrong place. It fails on B-trees this deep too.</summary>
    public const int MaxGrowableChunks = 131_060;

    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>
    /// Unlike <c>Children</c>, this follows no link and decodes no member. So it opens no other file, a member of an unknown type does
    /// no harm, and the heap of names is read once and not for each.
    /// </summary>
    public static List<Hdf5Link> Links(NativeGroup group)
    {
        List<object> messages = [];
        foreach (object message in (IEnumerable)Get(Get(group, "Header")!, "HeaderMessages")!)
        {
            messages.Add(Get(message, "Data")!);
        }

        if (messages.Find(message => message.GetType().Name == "SymbolTableMessage") is { } table)
        {
            return SymbolTableLinks(group, table);
        }

        object info = messages.Find(message => message.GetType().Name == "LinkInfoMessage")
            ?? throw new InvalidDataException("a group has no list of members");
        bool isInHeader = (bool)Call(Get(Get(group, "Context")!, "Superblock")!, "IsUndefinedAddress", Get(info, "BTree2NameIndexAddress"));
        List<Hdf5Link> links = [];
        foreach (object link in isInHeader
            ? messages.FindAll(message => message.GetType().Name == "LinkMessage")
            : (IEnumerable)Call(group, "EnumerateLinkMessagesFromLinkInfoMessage", info))
        {
            var name = (string)Get(link, "LinkName")!;
            object target = Get(link, "LinkInfo")!;
            links.Add(target.GetType().Name switch
            {
                "HardLinkInfo" => new Hdf5Link(name) { Address = (ulong)Get(target, "HeaderAddress")! },
                "SoftLinkInfo" => new Hdf5Link(name) { Path = (string)Get(target, "Value")! },
                _ => new Hdf5Link(name) { OtherFile = (string)Get(target, "FilePath")! },
            });
        }

        return links;
    }

    /// <summary>The group, dataset or named type whose header lies at an address.</summary>
    public static IH5Object ObjectAt(NativeFile file, ulong address)
    {
        Type type = typeof(NativeGroup).Assembly.GetType("PureHDF.VOL.Native.NativeNamedReference")!;
        return (IH5Object)Call(Activator.CreateInstance(type, "", address, file)!, "Dereference");
    }

    public static byte[] RawBytes(IH5Attribute attribute) => ((Memory<byte>)Get(Get(attribute, "Message")!, "InputData")!).ToArray();

    /// <summary>Null for anything but a plain integer or an IEEE or x87 float.</summary>
    public static NumberType? NumberTypeOf(IH5DataType type)
    {
        if (type.Class is not (H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint))
        {
            return type.Class == H5DataTypeClass.Enumerated ? NumberTypeOf(type.Enumeration.BaseType) : null;
        }

        object message = type.GetType().GetField("_dataType", Members)!.GetValue(type)!;
        object properties = ((Array)Get(message, "Properties")!).GetValue(0)!;
        int byteOrder = Convert.ToInt32(Get(Get(message, "BitField")!, "ByteOrder"), null);
        NumberKind? kind = type.Class == H5DataTypeClass.FixedPoint
            ? type.FixedPoint.IsSigned ? NumberKind.Signed : NumberKind.Unsigned
            : (type.Size, (byte)Get(properties, "MantissaSize")!) switch
            {
                (2, 10) or (4, 23) or (8, 52) or (16, 112) => NumberKind.Float,
                (12 or 16, 64) => NumberKind.Extended,
                _ => null,
            };
        bool isWhole = (ushort)Get(properties, "BitOffset")! == 0
            && (kind == NumberKind.Extended || (ushort)Get(properties, "BitPrecision")! == type.Size * 8);
        return kind is { } known && isWhole && byteOrder <= 1 && new NumberType(known, type.Size, byteOrder == 1) is { IsSupported: true } number
            ? number
            : null;
    }

    /// <summary>Of contiguous data or of the chunk index; -1 when nothing was ever written.</summary>
    public static long Address(IH5Dataset dataset)
    {
        object layout = Get(dataset, "InternalDataLayout")!;
        return (long)(ulong)Get(IsOldLayout(layout) ? layout : Get(layout, "Properties")!, "Address")!;
    }

    public static byte[] CompactBytes(IH5Dataset dataset)
    {
        object layout = Get(dataset, "InternalDataLayout")!;
        return (byte[])(IsOldLayout(layout) ? Get(layout, "CompactData") : Get(Get(layout, "Properties")!, "Data"))!;
    }

    public static bool HasExternalStorage(IH5Dataset dataset) => Get(dataset, "InternalExternalFileList") is not null;

    /// <summary>In the order in which they were applied.</summary>
    public static List<int> FilterIds(IH5Dataset dataset)
    {
        var ids = new List<int>();
        foreach (object filter
            in Get(dataset, "InternalFilterPipeline") is { } pipeline ? (Array)Get(pipeline, "FilterDescriptions")! : Array.Empty<object>())
        {
            ids.Add((ushort)Get(filter, "Identifier")!);
        }

        return ids;
    }

    /// <summary>Finds chunks by their coordinates, with address -1 for one never written. Null for an index that PureHDF would misread.</summary>
    public static unsafe Func<long[], ChunkPlace>? ChunkIndex(IH5Dataset dataset)
    {
        Assembly library = typeof(NativeDataset).Assembly;
        string[] parts =
            ["InternalDataspace", "InternalDataType", "InternalDataLayout", "InternalFillValue", "InternalFilterPipeline", "InternalExternalFileList"];
        object info = Activator.CreateInstance(
            library.GetType("PureHDF.VOL.Native.DatasetInfo")!, Array.ConvertAll(parts, part => Get(dataset, part)))!;
        Type type = library.GetType("PureHDF.VOL.Native.H5D_Chunk")!;
        object index = type.GetMethod("Create")!.Invoke(
            null, [Get(dataset, "Context"), null, info, default(H5DatasetAccess), default(H5DatasetCreation)])!;

        // The base method alone: the extensible array's override reorders the dimensions, and runs out of bounds as it does.
        ((delegate*<object, void>)type.GetMethod("Initialize")!.MethodHandle.GetFunctionPointer())(index);
        ulong[] strides = ChunkStrides(index);
        double lastNumber = ((ulong[])Get(index, "ScaledDims")!).Zip(strides, (count, stride) => (count - 1.0) * stride).Sum();
        if (index.GetType().Name is "H5D_Chunk4_ExtensibleArray" or "H5D_Chunk4_BTree2" && lastNumber >= MaxGrowableChunks)
        {
            return null;
        }

        MethodInfo find = type.GetMethod("GetReadChunkInfo", Members)!;
        return coordinates =>
        {
            ulong number = 0;
            for (int d = 0; d < coordinates.Length; d++)
            {
                number += (ulong)coordinates[d] * strides[d];
            }

            object place = find.Invoke(index, [number])!;
            return new ChunkPlace((long)(ulong)Get(place, "Address")!, (long)(ulong)Get(place, "Size")!, (uint)Get(place, "FilterMask")!);
        };
    }

    /// <summary>
    /// How an index numbers its chunks. HDF5's array indices count over the largest shape allowed, with the unlimited dimension first.
    /// PureHDF leaves that to its caller, so the number is made here.
    /// </summary>
    private static ulong[] ChunkStrides(object index)
    {
        bool isArray = index.GetType().Name is "H5D_Chunk4_FixedArray" or "H5D_Chunk4_Implicit" or "H5D_Chunk4_ExtensibleArray";
        var counts = (ulong[])Get(index, isArray ? "ScaledMaxDims" : "ScaledDims")!;
        var strides = new ulong[counts.Length];
        ulong stride = 1;
        foreach (int d in Enumerable.Range(0, counts.Length).Reverse().OrderBy(d => counts[d] == ulong.MaxValue))
        {
            (strides[d], stride) = (stride, stride * counts[d]);
        }

        return strides;
    }

    private static List<Hdf5Link> SymbolTableLinks(NativeGroup group, object table)
    {
        MethodInfo decodeKey = typeof(NativeGroup).GetMethod("DecodeGroupKey", Members)!;
        Type decoder = table.GetType().GetMethod("GetBTree1", Members)!.GetParameters()[0].ParameterType;
        object tree = Call(table, "GetBTree1", decodeKey.CreateDelegate(decoder, group));

        // The heap is a struct that keeps its bytes once it has read them, so every call must go to this one box.
        object heap = Get(table, "LocalHeap")!;
        string TextAt(object? offset) => (string)Call(heap, "GetObjectName", Convert.ToUInt64(offset, null));
        List<Hdf5Link> links = [];
        foreach (object node in (IEnumerable)Call(group, "EnumerateSymbolTableNodes", tree))
        {
            foreach (object entry in (IEnumerable)Get(node, "GroupEntries")!)
            {
                var link = new Hdf5Link(TextAt(Get(entry, "LinkNameOffset")));
                links.Add(Get(entry, "ScratchPad") is { } pad && pad.GetType().Name == "SymbolicLinkScratchPad"
                    ? link with { Path = TextAt(Get(pad, "LinkValueOffset")) }
                    : link with { Address = (ulong)Get(entry, "HeaderAddress")! });
            }
        }

        return links;
    }

    private static object Call(object owner, string method, params object?[] arguments)
    {
        // The file is a group too, but does not inherit the private methods of one.
        Type type = owner is NativeGroup ? typeof(NativeGroup) : owner.GetType();
        return (type.GetMethod(method, Members) ?? throw new MissingMemberException(type.Name, method)).Invoke(owner, arguments)!;
    }

    private static bool IsOldLayout(object layout) => layout.GetType().Name == "DataLayoutMessage12";

    private static object? Get(object owner, string property) =>
        (owner.GetType().GetProperty(property, Members) ?? throw new MissingMemberException(owner.GetType().Name, property)).GetValue(owner);
}
