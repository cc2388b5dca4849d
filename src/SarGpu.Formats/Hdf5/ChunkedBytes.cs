using System.Buffers;
using System.Numerics;
using PureHDF;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Hdf5;

/// <summary>
/// A chunked dataset, presented as the bytes that it would have if it were contiguous. Threads inflate different chunks side by side.
/// </summary>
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
    private readonly long[] strides;
    private readonly long[] chunkStrides;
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
            throw file.File.Error(
                $"'{path}' has chunks of {bytes:N0} bytes, past the limit of 1 GiB or more than the file could hold. Save it with smaller chunks.");
        }

        (chunkBytes, strides, chunkStrides) = ((int)bytes, StoredArray.COrderStrides(shape), StoredArray.COrderStrides(chunkShape));
        chunkCounts = [.. shape.Select((size, d) => (size + chunkShape[d] - 1) / chunkShape[d])];
        filters = new ChunkFilters(file.File, path, PureHdfInternals.FilterIds(dataset), elementBytes);
        find = PureHdfInternals.ChunkIndex(dataset) ?? throw file.File.Error(
            $"'{path}' can grow and is past the limit of {PureHdfInternals.MaxGrowableChunks:N0} chunks for that. Save it with larger chunks.");
        cache = new BlockCache(chunkBytes, Load);
        cache.Resize(Math.Max(1, OpeningBytes / (chunkBytes + EntryBytes)));
        file.Caches.Add(this);
    }

    public long WantedBytes => (long)Math.Ceiling(Math.Min(wantedChunks, ChunkCount)) * (chunkBytes + EntryBytes);

    private long ChunkCount => chunkCounts.Aggregate(1L, (product, count) => product * count);

    public void Expect(StoredArray volume, int planes, int rows)
    {
        // The chunks that a box cuts. A dimension that is not one of the volume's adds none, unless the volume was unravelled from it.
        double Cut(params long[] box) => Enumerable.Range(0, shape.Length).Aggregate(1.0, (chunks, d) =>
            chunks * (Array.IndexOf(volume.Strides, strides[d]) is not (>= 0 and int axis) ? 1
                : shape[d] != volume.Shape[axis] ? chunkCounts[d]
                : Math.Min(chunkCounts[d], Math.Ceiling((box[axis] - 1.0) / chunkShape[d]) + 1)));
        double atOnce = Math.Max(Cut(1, volume.Shape[1], volume.Shape[2]), Cut(planes, rows, volume.Shape[2]));
        wantedChunks += Math.Min(atOnce * file.Caches.Fronts, Cut(volume.Shape));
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

    public bool TryRead<TValue>(NumberRun run, ReadOnlySpan<BlockAxis> axes, Span<TValue> values, double scale)
        where TValue : struct, INumberBase<TValue>
    {
        (long first, long inElement) = Math.DivRem(run.Offset, elementBytes);
        Span<int> dimensions = stackalloc int[3];
        for (int a = 0; a < 3; a++)
        {
            int d = dimensions[a] = axes[a].Count == 1 ? 0 : Array.IndexOf(strides, axes[a].StoredStride);
            if (d < 0 || (first / strides[d] % shape[d]) + axes[a].Count > shape[d] || run.ElementBytes != elementBytes)
            {
                return false;
            }
        }

        ReadPieces(run with { Offset = inElement }, first, axes, dimensions, 0, values, scale);
        return true;
    }

    /// <summary>Cuts a block at the chunks' faces along one axis after another, and reads each piece from its chunk.</summary>
    private void ReadPieces<TValue>(
        NumberRun run, long first, ReadOnlySpan<BlockAxis> axes, ReadOnlySpan<int> dimensions, int axis, Span<TValue> values, double scale)
        where TValue : struct, INumberBase<TValue>
    {
        Span<BlockAxis> piece = [axes[0], axes[1], axes[2]];
        if (axis == 3)
        {
            (long row, long column) = Math.DivRem(first, shape[^1]);
            (long chunk, long rowInChunk) = Locate(row);
            using BlockCache.Block block = cache.Borrow(chunk + (column / chunkShape[^1]));
            NumberRun inChunk = run with { Source = new MemoryBytes(block.Bytes) };
            BlockReader.Read(inChunk.Skip((rowInChunk * chunkShape[^1]) + (column % chunkShape[^1])), piece, values, scale);
            return;
        }

        int d = dimensions[axis];
        for (int done = 0; done < axes[axis].Count; done += piece[axis].Count)
        {
            long start = first + (done * strides[d]), toFace = chunkShape[d] - (start / strides[d] % shape[d] % chunkShape[d]);
            piece[axis] = axes[axis] with { Count = (int)Math.Min(axes[axis].Count - done, toFace), StoredStride = chunkStrides[d] };
            ReadPieces(run, start, piece, dimensions, axis + 1, values[(done * axes[axis].ValueStride)..], scale);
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
