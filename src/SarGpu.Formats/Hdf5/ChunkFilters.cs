using System.Buffers;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using PureHDF.Filters;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Hdf5;

/// <summary>
/// Undoes a chunk's filters. PureHDF's own pipeline is not used: it inflates without a bound, and reads the mask of skipped filters
/// one bit off, which garbles the chunks that LZF could not shrink.
/// </summary>
internal sealed class ChunkFilters
{
    private const int Deflate = 1, Shuffle = 2, Fletcher32 = 3, Lzf = 32000;

    // A checksum may have been added before compression.
    private const int SlackBytes = 64;

    private readonly InputFile file;
    private readonly string path;
    private readonly List<int> ids;
    private readonly int elementBytes;

    public ChunkFilters(InputFile file, string path, List<int> ids, int elementBytes)
    {
        (this.file, this.path, this.ids, this.elementBytes) = (file, path, ids, elementBytes);
        foreach (int id in ids)
        {
            if (id is not (Deflate or Shuffle or Fletcher32 or Lzf))
            {
                string name =
                    id switch { 4 => "szip", 5 => "n-bit", 6 => "scale-offset", 32001 => "Blosc", 32004 => "LZ4", 32015 => "Zstandard", _ => $"{id}" };
                throw file.Error($"'{path}' uses the HDF5 filter {name}, which is not supported. Repack it: h5repack -f GZIP=1 IN.h5 OUT.h5");
            }
        }
    }

    public void Undo(ArraySegment<byte> stored, uint skipped, Span<byte> chunk)
    {
        byte[]? held = null;
        for (int n = ids.Count - 1; n >= 0; n--)
        {
            if (((skipped >> n) & 1) != 0)
            {
                continue;
            }

            if (ids[n] == Fletcher32)
            {
                stored = Verified(stored);
                continue;
            }

            byte[] next = ArrayPool<byte>.Shared.Rent(Math.Max(stored.Count, chunk.Length + SlackBytes));
            int length = ids[n] switch
            {
                Deflate => Inflate(stored, next),
                Shuffle => Unshuffle(stored, next, elementBytes),
                _ => LzfDecoder.Decode(stored, next),
            };
            stored = length >= 0 ? new ArraySegment<byte>(next, 0, length) : throw file.Damaged($"a chunk of '{path}' cannot be decompressed");
            Release(held);
            held = next;
        }

        (stored.Count == chunk.Length ? stored.AsSpan() : throw file.Damaged($"a chunk of '{path}' has the wrong length")).CopyTo(chunk);
        Release(held);
    }

    private static void Release(byte[]? buffer)
    {
        if (buffer is not null)
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private static int Inflate(ArraySegment<byte> stored, Span<byte> bytes)
    {
        try
        {
            using var stream = new ZLibStream(new MemoryStream(stored.Array!, stored.Offset, stored.Count), CompressionMode.Decompress);
            return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return -1;
        }
    }

    /// <summary>Shuffling stores every element's first byte, then every second byte, and so on; a remainder stays in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Unshuffle(ReadOnlySpan<byte> stored, Span<byte> bytes, int elementBytes)
    {
        int count = stored.Length / elementBytes;
        for (int b = 0; b < elementBytes; b++)
        {
            ReadOnlySpan<byte> lane = stored.Slice(b * count, count);
            for (int i = 0, at = b; i < lane.Length; i++, at += elementBytes)
            {
                bytes[at] = lane[i];
            }
        }

        stored[(count * elementBytes)..].CopyTo(bytes[(count * elementBytes)..]);
        return stored.Length;
    }

    private ArraySegment<byte> Verified(ArraySegment<byte> stored)
    {
        try
        {
            return stored[..new Fletcher32Filter().Filter(new FilterInfo(H5FilterFlags.Decompress, [], 0, stored)).Length];
        }
        catch (Exception error)
        {
            throw file.Damaged($"a chunk of '{path}' fails its checksum", error);
        }
    }
}
