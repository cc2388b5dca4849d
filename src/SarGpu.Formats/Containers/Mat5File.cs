using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Containers;

/// <summary>
/// Lists the numeric arrays of a MAT v5 file (also what -v6 and -v7 write), those in structs and cells included. After a 128-byte
/// header come tagged elements; a matrix is a run of further elements: flags, dimensions, name, then real and imaginary parts, or a
/// struct's field names and fields, or a cell's contents.
/// </summary>
internal sealed class Mat5File(OpenFile input, bool bigEndian)
{
    public const string SparseReason = "is a sparse matrix, which is not read unless full() makes it an array";

    private const int HeaderBytes = 128, Matrix = 14, Compressed = 15, ComplexFlag = 0x800;
    private const int CellClass = 1, StructClass = 2, SparseClass = 5;

    // Enough for the flags, dimensions and name at the start of a matrix.
    private const int PeekBytes = 512;

    private readonly List<NamedArray> arrays = [];
    private readonly List<SkippedMember> skipped = [];
    private int seen;

    public static ArrayFile? TryOpen(OpenFile input)
    {
        ReadOnlySpan<byte> head = input.File.Head;
        if (head.Length < HeaderBytes || !(head[124..128].SequenceEqual("\0\u0001IM"u8) || head[124..128].SequenceEqual("\u0001\0MI"u8)))
        {
            return head.StartsWith("MATLAB 5.0"u8) ? throw input.File.Damaged("its MAT header is incomplete") : null;
        }

        var file = new Mat5File(input, bigEndian: head[126] == 'M');
        file.ListVariables();
        return new ArrayFile("MATLAB v5", file.arrays) { Skipped = file.skipped };
    }

    private void ListVariables()
    {
        for (var cursor = new Cursor(input.File, HeaderBytes, input.File.Length); cursor.At < cursor.End;)
        {
            Element variable = Next(cursor);
            if (variable.Type == Compressed)
            {
                ListCompressed(variable);
            }
            else
            {
                List(variable, null, 0);
            }
        }
    }

    /// <summary>A plain array is unpacked only if it is used; a struct or a cell must be, to be listed.</summary>
    private void ListCompressed(Element packed)
    {
        Stream Open() => new ZLibStream(new ByteStream(input.File, packed.Offset, packed.Length), CompressionMode.Decompress);
        byte[] head = Unpacking.Peek(input, Open, PeekBytes);
        long length = head.Length >= 8 && Word(head) == Matrix ? 8 + Word(head.AsSpan(4)) : throw Damaged();
        Element Unpack() => Next(new Cursor(Unpacking.Unpack(input, Open, length, packed.Length), 0, length));

        Header? header = length == 8 ? null : ReadHeader(new Cursor(new MemoryBytes(head), 8, head.Length));
        if (header is not null && IsSkipped(header, header.Name))
        {
            return;
        }

        if (header?.Class is StructClass or CellClass)
        {
            List(Unpack(), null, 0);
        }
        else if (header is not null)
        {
            var array = new Lazy<StoredArray>(() =>
            {
                Cursor cursor = Unpack().Contents();
                return ReadValues(cursor, ReadHeader(cursor)!, header.Name);
            });
            Add(new NamedArray(header.Name, header.Shape, () => array.Value));
        }
    }

    private void List(Element matrix, string? path, int depth)
    {
        ArrayFile.CheckListing(input, ++seen, depth);
        Cursor cursor = matrix.Type == Matrix ? matrix.Contents() : throw Damaged();
        if (matrix.Length == 0 || ReadHeader(cursor) is not { } header)
        {
            return;
        }

        string name = path ?? header.Name;
        if (IsSkipped(header, name))
        {
            return;
        }

        if (header.Class is not (StructClass or CellClass))
        {
            Add(new NamedArray(name, header.Shape, () => ReadValues(new Cursor(cursor.Source, cursor.At, cursor.End), header, name)));
            return;
        }

        List<string> fields = header.Class == StructClass ? FieldNames(cursor) : [];
        for (int n = 1; n <= header.Count; n++)
        {
            if (header.Class == CellClass)
            {
                List(Next(cursor), $"{name}{{{n}}}", depth + 1);
            }

            foreach (string field in fields)
            {
                List(Next(cursor), header.Count == 1 ? $"{name}/{field}" : $"{name}({n})/{field}", depth + 1);
            }
        }
    }

    private bool IsSkipped(Header header, string name)
    {
        bool isList = header.Class == CellClass || (header.Class == StructClass && header.Count != 1);
        SkippedMember? member = header.Class == SparseClass ? new SkippedMember(name, SparseReason)
            : isList ? ArrayFile.TooLong(name, header.Count, seen)
            : null;
        skipped.AddRange(member is null ? [] : [member]);
        return member is not null;
    }

    private List<string> FieldNames(Cursor cursor)
    {
        long width = Bytes(Next(cursor), 4) is { Length: 4 } bytes ? Word(bytes) : throw Damaged();
        byte[] names = Bytes(Next(cursor), ReadLimits.Names * 64);
        List<string> fields = [];
        for (long at = 0; width > 0 && at + width <= names.Length; at += width)
        {
            fields.Add(Text(names.AsSpan((int)at, (int)width)));
        }

        return fields;
    }

    private void Add(NamedArray array)
    {
        arrays.Add(array);
        ArrayFile.CheckListing(input, arrays.Count, 0);
    }

    /// <summary>Null for text and objects.</summary>
    private Header? ReadHeader(Cursor cursor)
    {
        long flags = Bytes(Next(cursor), 8) is { Length: 8 } bytes ? Word(bytes) : throw Damaged();
        if ((flags & 0xFF) is not (CellClass or StructClass or (>= SparseClass and <= 15)))
        {
            return null;
        }

        byte[] sizes = Bytes(Next(cursor), 4 * 64);
        long[] shape = [.. Enumerable.Range(0, sizes.Length / 4).Select(d => Word(sizes.AsSpan(4 * d)))];
        return new Header((int)(flags & 0xFF), (flags & ComplexFlag) != 0, shape, Text(Bytes(Next(cursor), 2048)));
    }

    /// <summary>The stored type may be narrower than the class, and differ between the two parts.</summary>
    private StoredArray ReadValues(Cursor cursor, Header header, string name)
    {
        long count = StoredArray.CheckedCount(input.File, name, header.Shape);
        NumberRun Part()
        {
            Element part = Next(cursor);
            (NumberKind kind, int bytes) = part.Type switch
            {
                1 or 3 or 5 => (NumberKind.Signed, 1 << (part.Type / 2)),
                2 or 4 or 6 => (NumberKind.Unsigned, 1 << ((part.Type - 1) / 2)),
                7 => (NumberKind.Float, 4),
                9 => (NumberKind.Float, 8),
                12 => (NumberKind.Signed, 8),
                13 => (NumberKind.Unsigned, 8),
                _ => throw Damaged(),
            };
            return part.Length == count * bytes
                ? new NumberRun(part.Source, part.Offset, bytes, new NumberType(kind, bytes, bigEndian && bytes > 1))
                : throw input.File.Damaged($"'{name}' does not hold as many values as its shape {StoredArray.Describe(header.Shape)} declares");
        }

        return StoredArray.InFortranOrder(input.File, name, header.Shape, Part(), header.IsComplex ? Part() : null);
    }

    /// <summary>Four bytes or fewer share eight with their tag. Longer data are padded to eight, unless they are compressed.</summary>
    private Element Next(Cursor cursor)
    {
        InputException PastTheEnd() => cursor.Source == input.File && cursor.End == input.File.Length ? input.File.Truncated() : Damaged();
        Span<byte> tag = stackalloc byte[8];
        cursor.Source.Read(cursor.At + tag.Length <= cursor.End ? cursor.At : throw PastTheEnd(), tag);
        long first = Word(tag), smallLength = first >> 16;
        Element element = smallLength == 0
            ? new((int)first, cursor.Source, cursor.At + 8, Word(tag[4..]))
            : new((int)(first & 0xFFFF), cursor.Source, cursor.At + 4, smallLength <= 4 ? smallLength : throw Damaged());
        cursor.At += 8 + (smallLength > 0 ? 0 : element.Type == Compressed ? element.Length : (element.Length + 7) & ~7L);
        return element.Offset + element.Length <= cursor.End ? element : throw PastTheEnd();
    }

    private byte[] Bytes(Element element, int limit)
    {
        var bytes = new byte[element.Length <= limit ? element.Length : throw Damaged()];
        element.Source.Read(element.Offset, bytes);
        return bytes;
    }

    private long Word(ReadOnlySpan<byte> bytes) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    private static string Text(ReadOnlySpan<byte> bytes) => Encoding.UTF8.GetString(bytes.IndexOf((byte)0) is >= 0 and int end ? bytes[..end] : bytes);

    private InputException Damaged() => input.File.Damaged("a MAT element has an impossible type or length");

    private sealed record Header(int Class, bool IsComplex, long[] Shape, string Name)
    {
        public double Count => Shape.Aggregate(1.0, (product, size) => product * size);
    }

    private sealed record Element(int Type, IByteSource Source, long Offset, long Length)
    {
        public Cursor Contents() => new(Source, Offset, Offset + Length);
    }

    private sealed class Cursor(IByteSource source, long at, long end)
    {
        public IByteSource Source => source;

        public long At { get; set; } = at;

        public long End => end;
    }
}
