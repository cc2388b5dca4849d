using System.Buffers;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace SarGpu.Cli.Worker;

/// <summary>Bytes outside the managed heap: read from the pipe, or the interpreter's own shared memory.</summary>
internal sealed unsafe class Block : IDisposable
{
    private const int ChunkBytes = 1 << 30;

    private readonly byte* start;
    private readonly long length;
    private Action? release;

    private Block(byte* start, long length, Action release)
    {
        this.start = start;
        this.length = length;
        this.release = release;
    }

    public ReadOnlySpan<byte> Bytes => new(start, checked((int)length));

    public static Block Read(Stream input, long bytes)
    {
        byte* start = (byte*)NativeMemory.Alloc((nuint)bytes);
        for (long at = 0; at < bytes; at += ChunkBytes)
        {
            input.ReadExactly(new Span<byte>(start + at, (int)Math.Min(ChunkBytes, bytes - at)));
        }

        return new Block(start, bytes, () => NativeMemory.Free(start));
    }

    /// <summary>Null where this process may not open the other's memory.</summary>
    public static Block? TryMap(string path)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var file = MemoryMappedFile.CreateFromFile(stream, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
            MemoryMappedViewAccessor view = file.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
            return new Block((byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle(), stream.Length, view.Dispose);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>They are valid until the block is disposed of.</summary>
    public ReadOnlyMemory<float> Floats(Extent extent)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(extent.Offset);
        ArgumentOutOfRangeException.ThrowIfNegative(extent.Floats);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(extent.Offset + ((long)extent.Floats * sizeof(float)), length);
        return new FloatView((float*)(start + extent.Offset), extent.Floats).Memory;
    }

    public void Dispose() => Interlocked.Exchange(ref release, null)?.Invoke();

    private sealed class FloatView(float* first, int count) : MemoryManager<float>
    {
        public override Span<float> GetSpan() => new(first, count);

        public override MemoryHandle Pin(int elementIndex = 0) => new(first + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}

/// <summary>Where an array lies in a block: its first byte, and how many floats it has.</summary>
internal readonly record struct Extent(long Offset, int Floats);
