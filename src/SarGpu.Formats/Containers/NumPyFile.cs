using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Containers;

/// <summary>Lists the array of a .npy file, or the arrays of a .npz, which is a zip of such files. Pickled objects are never loaded.</summary>
internal static partial class NumPyFile
{
    public const string LoneArrayFormat = "NumPy .npy";

    // Only arrays of records have longer headers.
    private const int MaxHeaderBytes = 4096;

    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(n =>
        Enumerable.Range(0, 8).Aggregate((uint)n, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320)))];

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static ArrayFile? TryOpen(OpenFile input)
    {
        if (input.File.Head.StartsWith(Magic))
        {
            NamedArray? array = Entry(input, Path.GetFileNameWithoutExtension(input.Path), input.File.Head, input.File.Length, () => (input.File, 0));
            return new ArrayFile(LoneArrayFormat, [array ?? throw input.Error("it holds objects, text or records. Save a plain array of numbers.")]);
        }

        return input.File.Head.StartsWith("PK\u0003\u0004"u8) ? ListArchive(input) : null;
    }

    private static ArrayFile? ListArchive(OpenFile input)
    {
        Stream stream = input.File.OpenStream();
        ZipArchive archive = input.Own(Unpacking.Guarded(input, () => new ZipArchive(stream, ZipArchiveMode.Read)));
        List<ZipArchiveEntry> members = Unpacking.Guarded(
            input, () => archive.Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal)).ToList());
        ArrayFile.CheckListing(input, members.Count, 0);
        var file = new ArrayFile("NumPy .npz", []);
        foreach (ZipArchiveEntry member in members)
        {
            byte[] head = Unpacking.Peek(input, member.Open, MaxHeaderBytes);
            if (Entry(input, member.FullName[..^4], head, member.Length, () => Locate(input, stream, member)) is { } array)
            {
                file.Arrays.Add(array);
            }
            else if (head.AsSpan().IndexOf("'|O'"u8) >= 0 || head.AsSpan().IndexOf("'descr': ["u8) >= 0)
            {
                file.Skipped.Add(new SkippedMember(member.FullName[..^4], "holds Python objects or records, which are not read"));
            }
        }

        return members.Count == 0 ? null : file;
    }

    private static (IByteSource, long) Locate(OpenFile input, Stream archive, ZipArchiveEntry member)
    {
        using Stream opened = Unpacking.Guarded(input, member.Open);
        if (opened is not DeflateStream && member.Length == member.CompressedLength)
        {
            // A stored member is read in place. It starts where the archive's stream stands, less the byte read to put it there.
            long start = Unpacking.Guarded(input, () => opened.ReadByte() >= 0 ? archive.Position - 1 : -1);
            input.File.Require(start, member.Length);
            return (input.File, start);
        }

        uint crc = uint.MaxValue;
        input.File.Require(0, member.CompressedLength);
        IByteSource unpacked = Unpacking.Unpack(input, member.Open, member.Length, member.CompressedLength, bytes => crc = Crc32(crc, bytes));
        return ~crc == member.Crc32 ? (unpacked, 0) : throw input.File.Damaged($"'{member.FullName}' fails its checksum");
    }

    private static uint Crc32(uint crc, ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
        {
            crc = CrcTable[(byte)(crc ^ next)] ^ (crc >> 8);
        }

        return crc;
    }

    /// <summary>
    /// The header is a Python dictionary after the magic, two version bytes and its length. Null for an array of anything but numbers.
    /// </summary>
    private static NamedArray? Entry(OpenFile input, string name, ReadOnlySpan<byte> head, long length, Func<(IByteSource, long)> locate)
    {
        int start = head.Length > 12 && head.StartsWith(Magic) ? head[6] == 1 ? 10 : 12 : throw input.File.Damaged($"'{name}' has no NumPy header");
        long end = start + (start == 10 ? BitConverter.ToUInt16(head[8..]) : (long)BitConverter.ToUInt32(head[8..]));
        string header = Encoding.Latin1.GetString(head[start..(int)Math.Min(end, head.Length)]);
        (Match type, Match order, Match sizes) = (TypePattern().Match(header), OrderPattern().Match(header), ShapePattern().Match(header));
        if (end > length || (end <= head.Length && !(order.Success && sizes.Success)))
        {
            throw end > length ? input.File.Truncated() : input.File.Damaged($"the NumPy header of '{name}' cannot be understood");
        }

        if (end > head.Length || !type.Success)
        {
            return null;
        }

        char code = type.Groups[2].Value[0];
        int elementBytes = int.Parse(type.Groups[3].ValueSpan, CultureInfo.InvariantCulture), bytes = code == 'c' ? elementBytes / 2 : elementBytes;
        NumberKind kind =
            code == 'i' ? NumberKind.Signed : code is 'u' or 'b' ? NumberKind.Unsigned : bytes > 8 ? NumberKind.Extended : NumberKind.Float;
        var number = new NumberType(kind, bytes, type.Groups[1].Value == ">");
        long[] shape = [.. sizes.Groups[1].Captures.Select(size => long.Parse(size.ValueSpan, CultureInfo.InvariantCulture))];
        var array = new Lazy<StoredArray>(() =>
        {
            if (StoredArray.CheckedCount(input.File, name, shape) * elementBytes > length - end)
            {
                throw input.Error($"'{name}' is truncated: " +
                    $"it declares the shape {StoredArray.Describe(shape)} but holds only {length - end:N0} bytes. Save it again.");
            }

            (IByteSource source, long offset) = locate();
            var real = new NumberRun(source, offset + end, elementBytes, number);
            NumberRun? imaginary = code == 'c' ? real with { Offset = real.Offset + bytes } : null;
            return order.Groups[1].Value == "True"
                ? StoredArray.InFortranOrder(input.File, name, shape, real, imaginary)
                : StoredArray.InCOrder(input.File, name, shape, real, imaginary);
        });
        return number.IsSupported ? new NamedArray(name, shape, () => array.Value) : null;
    }

    [GeneratedRegex(@"'descr': *'([<>|=])([biufc])([0-9]{1,2})'")]
    private static partial Regex TypePattern();

    [GeneratedRegex(@"'fortran_order': *(True|False)")]
    private static partial Regex OrderPattern();

    [GeneratedRegex(@"'shape': *\((?:([0-9]{1,18})L?(?:, *|(?=\))))*\)")]
    private static partial Regex ShapePattern();
}
