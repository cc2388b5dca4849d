using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SarGpu.Cli.Worker;

/// <summary>The first byte of a frame. The package's <c>_pipe.py</c> has the same list.</summary>
internal enum FrameKind : byte
{
    Open = 1,
    Run,
    Close,

    /// <summary>Stops the calls before it, and comes back when they have ended.</summary>
    Cancel,
    Progress,
    Reply,
}

/// <summary>A frame that came in. Its first part, if it has any, is JSON, and the others are arrays.</summary>
internal sealed record Frame(FrameKind Kind, List<Block> Parts) : IDisposable
{
    public void Dispose() => Parts.ForEach(part => part.Dispose());
}

/// <summary>Bytes to send, which are written from where they lie.</summary>
internal sealed record Part(long Bytes, Action<Stream> WriteTo)
{
    private const int ChunkValues = 1 << 24;

    /// <summary>The pieces, one after another.</summary>
    public static Part Of<T>(params IReadOnlyList<ReadOnlyMemory<T>> pieces)
        where T : unmanaged => new(pieces.Sum(piece => (long)piece.Length) * Unsafe.SizeOf<T>(), stream =>
        {
            foreach (ReadOnlyMemory<T> piece in pieces)
            {
                for (long at = 0; at < piece.Length; at += ChunkValues)
                {
                    stream.Write(MemoryMarshal.AsBytes(piece.Span.Slice((int)at, (int)Math.Min(ChunkValues, piece.Length - at))));
                }
            }
        });
}

/// <summary>Frames to and from the interpreter: the kind, then the count of parts and each one's length in 64 bits, then the parts.</summary>
internal sealed class Pipe(Stream input, Stream output) : IDisposable
{
    private readonly Lock turn = new();

    /// <summary>Null when the other end has closed, even within a frame.</summary>
    public Frame? Receive()
    {
        try
        {
            var frame = new Frame((FrameKind)Read<byte>(1)[0], []);
            foreach (long bytes in Read<long>((int)Read<long>(1)[0]))
            {
                frame.Parts.Add(Block.Read(input, bytes));
            }

            return frame;
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>Any thread may send. Once the other end has closed, the console's stream drops what it is given.</summary>
    public void Send(FrameKind kind, Part[] parts)
    {
        long[] counts = [parts.Length, .. parts.Select(part => part.Bytes)];
        lock (turn)
        {
            output.Write([(byte)kind, .. MemoryMarshal.AsBytes(counts.AsSpan())]);
            Array.ForEach(parts, part => part.WriteTo(output));
        }
    }

    public void Dispose()
    {
        input.Dispose();
        output.Dispose();
    }

    private T[] Read<T>(int count)
        where T : unmanaged
    {
        var values = new T[count];
        input.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
