using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace SarGpu.Reports.Drawing;

/// <summary>What Skia cannot write of PNG. A palette, with a byte a pixel, is what keeps a hundred slices within one small page.</summary>
internal static class Png
{
    // The signature, and the chunk that must come first.
    private const int HeaderBytes = 8 + 25;

    /// <param name="width">Pixels in a row.</param>
    /// <param name="pixels">Places in the palette, row by row from the top.</param>
    /// <param name="paletteRgb">Three bytes a colour.</param>
    public static byte[] OfPalette(int width, ReadOnlySpan<byte> pixels, ReadOnlySpan<byte> paletteRgb) =>
        Encode(width, width, pixels, colourType: 3, Chunk([.. "PLTE"u8, .. paletteRgb]));

    /// <param name="width">Pixels in a row.</param>
    /// <param name="rgb">Three bytes a pixel, row by row from the top.</param>
    public static byte[] OfColours(int width, ReadOnlySpan<byte> rgb) => Encode(width, 3 * width, rgb, colourType: 2, []);

    /// <summary>The same image, with the size at which it is to be printed.</summary>
    public static byte[] AtSize(byte[] png, double pixelsPerMm)
    {
        const byte InMetres = 1;
        byte[] pixelsPerM = BigEndian((int)Math.Round(pixelsPerMm * 1000));
        return [.. png.AsSpan(0, HeaderBytes), .. Chunk([.. "pHYs"u8, .. pixelsPerM, .. pixelsPerM, InMetres]), .. png.AsSpan(HeaderBytes)];
    }

    private static byte[] Encode(int width, int rowBytes, ReadOnlySpan<byte> pixels, byte colourType, byte[] palette)
    {
        // The first byte of a row names its filter: 0 is none, and 2 the difference from the row above, which is 0 for a repeated row.
        const byte Above = 2, BitsPerSample = 8;
        int height = pixels.Length / rowBytes;
        var filtered = new byte[pixels.Length + height];
        for (int row = 0; row < height; row++)
        {
            ReadOnlySpan<byte> own = pixels.Slice(row * rowBytes, rowBytes);
            if (row > 0 && own.SequenceEqual(pixels.Slice((row - 1) * rowBytes, rowBytes)))
            {
                filtered[row * (rowBytes + 1)] = Above;
            }
            else
            {
                own.CopyTo(filtered.AsSpan((row * (rowBytes + 1)) + 1));
            }
        }

        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 3 }, leaveOpen: true))
        {
            deflate.Write(filtered);
        }

        return
        [
            0x89, .. "PNG\r\n\x1a\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian(width), .. BigEndian(height), BitsPerSample, colourType, 0, 0, 0]),
            .. palette,
            .. Chunk([.. "IDAT"u8, .. packed.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    private static byte[] Chunk(byte[] typeAndData) =>
        [.. BigEndian(typeAndData.Length - 4), .. typeAndData, .. BigEndian((int)Crc32.HashToUInt32(typeAndData))];

    private static byte[] BigEndian(int value)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
