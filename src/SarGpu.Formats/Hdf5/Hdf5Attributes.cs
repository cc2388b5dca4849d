using System.Globalization;
using System.Text;
using PureHDF;

namespace SarGpu.Formats.Hdf5;

/// <summary>Decodes attributes from their bytes, in either byte order and any width.</summary>
internal static class Hdf5Attributes
{
    /// <summary>Null when they are neither numbers nor text that spells numbers.</summary>
    public static double[]? Numbers(Hdf5File file, IH5Attribute attribute)
    {
        if (PureHdfInternals.NumberTypeOf(attribute.Type) is { } type)
        {
            byte[] bytes = PureHdfInternals.RawBytes(attribute);
            var values = new double[bytes.Length / type.Bytes];
            if (values.Length > 0)
            {
                type.Convert<double>(bytes, type.Bytes, values, 1, values.Length, 1);
            }

            return values;
        }

        double[]? spelled = Texts(file, attribute)?.Select(text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN).ToArray();
        return spelled?.Any(double.IsNaN) == false ? spelled : null;
    }

    /// <summary>Null when the attribute is not text.</summary>
    public static string[]? Texts(Hdf5File file, IH5Attribute attribute)
    {
        (byte[] bytes, int size) = (PureHdfInternals.RawBytes(attribute), attribute.Type.Size);
        if (attribute.Type.Class is not (H5DataTypeClass.String or H5DataTypeClass.VariableLength))
        {
            // Some writers store text as an array of characters.
            return attribute.Type.Class == H5DataTypeClass.FixedPoint && size == 1 && bytes is [>= 32, ..] ? [Decode(bytes)] : null;
        }

        var texts = new string[bytes.Length / size];
        for (int i = 0; i < texts.Length; i++)
        {
            ReadOnlySpan<byte> element = bytes.AsSpan(i * size, size);
            texts[i] = Decode(attribute.Type.Class == H5DataTypeClass.String ? element : FromGlobalHeap(file, element));
        }

        return texts;
    }

    private static string Decode(ReadOnlySpan<byte> bytes) =>
        Encoding.UTF8.GetString(bytes.IndexOf((byte)0) is >= 0 and int end ? bytes[..end] : bytes).Trim();

    /// <summary>A variable-length string is its length, the address of a heap collection, and the number of an object in that.</summary>
    private static byte[] FromGlobalHeap(Hdf5File file, ReadOnlySpan<byte> reference)
    {
        if (BitConverter.ToUInt32(reference) == 0)
        {
            return [];
        }

        long at = file.BaseAddress + Unsigned(reference.Slice(4, file.OffsetBytes));
        int wanted = BitConverter.ToInt32(reference[(4 + file.OffsetBytes)..]), headerBytes = (8 + file.LengthBytes + 7) & ~7;
        byte[] header = file.ReadAt(at, headerBytes);
        long end = header.AsSpan().StartsWith("GCOL"u8) ? at + Unsigned(header.AsSpan(8, file.LengthBytes)) : at;
        for (at += headerBytes; at + headerBytes <= end;)
        {
            header = file.ReadAt(at, headerBytes);
            (int number, long length) = (BitConverter.ToUInt16(header), Unsigned(header.AsSpan(8, file.LengthBytes)));
            if (number == 0 || length < 0 || length > end - at)
            {
                break;
            }

            if (number == wanted)
            {
                return file.ReadAt(at + headerBytes, checked((int)length));
            }

            at += headerBytes + ((length + 7) & ~7);
        }

        throw file.File.Damaged("the text of an attribute is missing");
    }

    private static long Unsigned(ReadOnlySpan<byte> littleEndian)
    {
        Span<byte> wide = stackalloc byte[8];
        littleEndian.CopyTo(wide);
        return BitConverter.ToInt64(wide);
    }
}
