using System.Buffers;
using System.Numerics;

namespace SarGpu.Formats.Arrays;

/// <summary>One dimension of a block: its size, its stride in the file in elements, and its stride in memory in values.</summary>
internal readonly record struct BlockAxis(int Count, long StoredStride, int ValueStride);

/// <summary>Reads a three-dimensional block of any strides and number type, in the file's own order and in few reads.</summary>
internal static class BlockReader
{
    private const int ScratchBytes = 256 << 10;

    // Copying this many unwanted bytes costs about as much as another system call.
    private const int GapBytes = 4096;

    public static void Read<TValue>(NumberRun run, Span<BlockAxis> axes, Span<TValue> values, double scale)
        where TValue : struct, INumberBase<TValue>
    {
        if (axes[0].Count == 0 || axes[1].Count == 0 || axes[2].Count == 0
            || (run.Source is IChunkedSource chunked && chunked.TryRead(run, axes, values, scale)))
        {
            return;
        }

        SlowestFirst(axes);
        byte[] scratch = ArrayPool<byte>.Shared.Rent(ScratchBytes);
        (BlockAxis outer, BlockAxis inner) = (axes[0], axes[2]);
        long step = inner.StoredStride * run.ElementBytes;
        int piece = step > GapBytes ? 1 : (int)Math.Min(inner.Count, (ScratchBytes - run.Type.Bytes) / Math.Max(step, 1));
        for (int o = 0; o < outer.Count; o++)
        {
            for (int first = 0; first < inner.Count; first += piece)
            {
                long offset = run.Offset + (o * outer.StoredStride * run.ElementBytes) + (first * step);
                Span<TValue> to = values[((o * outer.ValueStride) + (first * inner.ValueStride))..];
                ReadRows(run, offset, axes[1], inner with { Count = Math.Min(piece, inner.Count - first) }, scratch, to, scale);
            }
        }

        ArrayPool<byte>.Shared.Return(scratch);
    }

    /// <summary>Fills <paramref name="bytes"/> with rows of <paramref name="count"/> elements as they are stored, <paramref name="stride"/> elements apart.</summary>
    public static void Copy(NumberRun run, long stride, int count, Span<byte> bytes)
    {
        (long pitch, int rowBytes) = (stride * run.ElementBytes, count * run.ElementBytes);
        if (pitch == rowBytes)
        {
            run.Source.Read(run.Offset, bytes);
            return;
        }

        byte[] scratch = ArrayPool<byte>.Shared.Rent(ScratchBytes);
        int rows = bytes.Length / rowBytes, together = RowsTogether(run, pitch, rowBytes, 0);
        for (int first = 0; first < rows; first += together)
        {
            int taken = Math.Min(together, rows - first);
            run.Source.Read(run.Offset + (first * pitch), taken == 1 ? bytes.Slice(first * rowBytes, rowBytes) : scratch.AsSpan(0, (int)((taken - 1) * pitch) + rowBytes));
            for (int r = 0; r < taken && taken > 1; r++)
            {
                scratch.AsSpan((int)(r * pitch), rowBytes).CopyTo(bytes[((first + r) * rowBytes)..]);
            }
        }

        ArrayPool<byte>.Shared.Return(scratch);
    }

    // A chunked source would have to inflate whatever lies between the rows.
    private static int RowsTogether(NumberRun run, long pitch, int rowBytes, int step) =>
        pitch < rowBytes || pitch - rowBytes > (run.Source is IChunkedSource ? step : GapBytes) ? 1 : (int)(Math.Max(ScratchBytes - rowBytes, 0) / pitch) + 1;

    private static void ReadRows<TValue>(NumberRun run, long offset, BlockAxis rows, BlockAxis row, byte[] scratch, Span<TValue> values, double scale)
        where TValue : struct, INumberBase<TValue>
    {
        int step = row.Count == 1 ? 0 : (int)row.StoredStride * run.ElementBytes;
        int rowBytes = ((row.Count - 1) * step) + run.Type.Bytes;
        long pitch = rows.StoredStride * run.ElementBytes;
        int together = RowsTogether(run, pitch, rowBytes, step);
        bool rowsAdjoin = step > 0 && pitch == (long)row.Count * step && rows.ValueStride == row.Count * row.ValueStride;
        for (int first = 0; first < rows.Count; first += together)
        {
            int count = Math.Min(together, rows.Count - first);
            run.Source.Read(offset + (first * pitch), scratch.AsSpan(0, (int)((count - 1) * pitch) + rowBytes));
            int joined = rowsAdjoin ? count : 1;
            for (int r = 0; r < count; r += joined)
            {
                Span<TValue> to = values[((first + r) * rows.ValueStride)..];
                run.Type.Convert(scratch.AsSpan((int)(r * pitch)), step, to, row.ValueStride, joined * row.Count, scale);
            }
        }
    }

    private static void SlowestFirst(Span<BlockAxis> axes)
    {
        static long Key(BlockAxis axis) => axis.Count == 1 ? long.MaxValue : axis.StoredStride;
        foreach (int a in (ReadOnlySpan<int>)[0, 1, 0])
        {
            if (Key(axes[a]) < Key(axes[a + 1]))
            {
                (axes[a], axes[a + 1]) = (axes[a + 1], axes[a]);
            }
        }
    }
}
