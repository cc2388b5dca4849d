using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace SarGpu.Reports.Drawing;

/// <summary>PNG with a palette, which Skia cannot write. A byte a pixel is what keeps a hundred slices within one small page.</summary>
internal static class IndexedPng
{
    /// <param name="width">Pixels in a row.</param>
    /// <param name="pixels">Places in the palette, row by row from the top.</param>
    /// <param name="paletteRgb">Three bytes a colour.</param>
    public static byte[] Encode(int width, ReadOnlySpan<byte> pixels, ReadOnlySpan<byte> paletteRgb)
    {
        using var rows = new MemoryStream();
        using (var deflate = new ZLibStream(rows, CompressionLevel.Optimal, leaveOpen: true))
        {
            // The first byte of a row names its filter, and 0 is none.
            var row = new byte[1 + width];
            for (int at = 0; at < pixels.Length; at += width)
            {
                pixels.Slice(at, width).CopyTo(row.AsSpan(1));
                deflate.Write(row);
            }
        }

        const byte BitsPerPixel = 8, HasPalette = 3;
        return
        [
            0x89, .. "PNG\r\n\x1a\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian(width), .. BigEndian(pixels.Length / width), BitsPerPixel, HasPalette, 0, 0, 0]),
            .. Chunk([.. "PLTE"u8, .. paletteRgb]),
            .. Chunk([.. "IDAT"u8, .. rows.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    private static byte[] Chunk(byte[] typeAndData) => [.. BigEndian(typeAndData.Length - 4), .. typeAndData, .. BigEndian((int)Crc32.HashToUInt32(typeAndData))];

    private static byte[] BigEndian(int value)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
