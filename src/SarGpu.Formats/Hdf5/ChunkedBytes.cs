using System.Buffers;
using PureHDF;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Hdf5;

/// <summary>A chunked dataset, presented as the bytes that it would have if it were contiguous. Threads inflate different chunks side by side.</summary>
internal sealed class ChunkedBytes : IChunkedSource, ISizedCache
{
    private const int OpeningBytes = 4 << 20;

    // What the cache spends on keeping track of a chunk.
    private const int EntryBytes = 160;

    private readonly Hdf5File file;
    private readonly string path;
    private readonly IByteSource unwritten;
    private readonly long[] shape;
    private readonly long[] chunkShape;
    private readonly long[] chunkCounts;
    private readonly int elementBytes;
    private readonly int chunkBytes;
    private readonly ChunkFilters filters;
    private readonly Func<long[], ChunkPlace> find;
    private readonly BlockCache cache;
    private double wantedChunks;

    public ChunkedBytes(Hdf5File file, IH5Dataset dataset, string path, IByteSource unwritten)
    {
        (this.file, this.path, this.unwritten, elementBytes) = (file, path, unwritten, dataset.Type.Size);
        shape = Array.ConvertAll(dataset.Space.Dimensions, size => (long)size);
        chunkShape = Array.ConvertAll(dataset.Layout.Chunks, size => (long)size);
        long bytes = checked(StoredArray.CheckedCount(file.File, path, chunkShape) * elementBytes);
        if (chunkShape.Length != shape.Length || shape.Length == 0 || bytes <= 0)
        {
            throw file.File.Damaged($"the chunks of '{path}' do not fit its shape");
        }

        if (bytes > Math.Min(ReadLimits.ChunkBytes, Math.Max(ReadLimits.SmallArrayBytes, file.File.Length * ReadLimits.Expansion)))
        {
            throw file.File.Error($"'{path}' has chunks of {bytes:N0} bytes, past the limit of 1 GiB or more than the file could hold. Save it with smaller chunks.");
        }

        chunkBytes = (int)bytes;
        chunkCounts = [.. shape.Select((size, d) => (size + chunkShape[d] - 1) / chunkShape[d])];
        filters = new ChunkFilters(file.File, path, PureHdfInternals.FilterIds(dataset), elementBytes);
        find = PureHdfInternals.ChunkIndex(dataset);
        cache = new BlockCache(chunkBytes, Load);
        cache.Resize(Math.Max(1, OpeningBytes / (chunkBytes + EntryBytes)));
        file.Caches.Add(this);
    }

    public long WantedBytes => (long)Math.Ceiling(Math.Min(wantedChunks, ChunkCount)) * (chunkBytes + EntryBytes);

    private long ChunkCount => chunkCounts.Aggregate(1L, (product, count) => product * count);

    public void Expect(StoredArray volume, int planes)
    {
        // The chunks that the planes cut: all along the volume's other dimensions, and one along each dimension that is not the volume's.
        long[] strides = StoredArray.COrderStrides(shape);
        double chunks = 1;
        for (int d = 0; d < shape.Length; d++)
        {
            bool isX = strides[d] == volume.Strides[0] && shape[d] == volume.Shape[0];
            chunks *= isX ? Math.Min(chunkCounts[d], Math.Ceiling((double)planes / chunkShape[d]) * file.Caches.Fronts)
                : volume.Strides.Contains(strides[d]) ? chunkCounts[d] : 1;
        }

        wantedChunks += chunks;
    }

    public long Resize(long shareBytes)
    {
        // Each thread holds a chunk while it copies, and inflating one takes up to two more.
        long busy = Math.Min(ChunkCount, file.Caches.Fronts - 1);
        long kept = Math.Max(busy, shareBytes / (chunkBytes + EntryBytes));
        cache.Resize(kept);
        return (kept + (2 * busy)) * (chunkBytes + EntryBytes);
    }

    public void Read(long offset, Span<byte> bytes)
    {
        long rowBytes = shape[^1] * elementBytes, chunkRowBytes = chunkShape[^1] * elementBytes;
        while (!bytes.IsEmpty)
        {
            (long row, long inRow) = Math.DivRem(offset, rowBytes);
            (long firstChunk, long rowInChunk) = Locate(row);
            Span<byte> rest = bytes[..(int)Math.Min(bytes.Length, rowBytes - inRow)];
            offset += rest.Length;
            bytes = bytes[rest.Length..];
            for ((long chunk, long at) = Math.DivRem(inRow, chunkRowBytes); !rest.IsEmpty; chunk++, at = 0)
            {
                int count = (int)Math.Min(rest.Length, chunkRowBytes - at);
                using BlockCache.Block block = cache.Borrow(firstChunk + chunk);
                block.Bytes.AsSpan((int)((rowInChunk * chunkRowBytes) + at), count).CopyTo(rest);
                rest = rest[count..];
            }
        }
    }

    /// <summary>The number of the first chunk that a row of the last dimension passes through, and which of that chunk's rows it is.</summary>
    private (long Chunk, long Row) Locate(long row)
    {
        long chunk = 0, rowInChunk = 0, chunkStride = chunkCounts[^1], rowStride = 1;
        for (int d = shape.Length - 2; d >= 0; d--)
        {
            (row, long index) = Math.DivRem(row, shape[d]);
            (long outer, long inner) = Math.DivRem(index, chunkShape[d]);
            (chunk, rowInChunk) = (chunk + (outer * chunkStride), rowInChunk + (inner * rowStride));
            (chunkStride, rowStride) = (chunkStride * chunkCounts[d], rowStride * chunkShape[d]);
        }

        return (chunk, rowInChunk);
    }

    private void Load(long chunk, byte[] bytes)
    {
        var coordinates = new long[shape.Length];
        for (int d = shape.Length - 1; d >= 0; d--)
        {
            (chunk, coordinates[d]) = Math.DivRem(chunk, chunkCounts[d]);
        }

        ChunkPlace place = file.Guard(() => find(coordinates));
        if (place.Address == -1)
        {
            unwritten.Read(0, bytes);
            return;
        }

        if (place.Bytes <= 0 || place.Bytes > chunkBytes + (chunkBytes / 8) + 4096)
        {
            throw file.File.Damaged($"a chunk of '{path}' has an impossible length");
        }

        file.File.Require(file.BaseAddress + place.Address, place.Bytes);
        byte[] stored = ArrayPool<byte>.Shared.Rent((int)place.Bytes);
        file.File.Read(file.BaseAddress + place.Address, stored.AsSpan(0, (int)place.Bytes));
        filters.Undo(new ArraySegment<byte>(stored, 0, (int)place.Bytes), place.SkippedFilters, bytes);
        ArrayPool<byte>.Shared.Return(stored);
    }
}
