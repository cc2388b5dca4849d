namespace SarGpu.Formats.Files;

/// <summary>Bytes that several threads may read at once, at any place.</summary>
internal interface IByteSource
{
    /// <summary>Fills <paramref name="bytes"/>, or throws an <see cref="InputException"/>.</summary>
    void Read(long offset, Span<byte> bytes);
}

internal sealed class MemoryBytes(byte[] all) : IByteSource
{
    public void Read(long offset, Span<byte> bytes) => all.AsSpan((int)offset, bytes.Length).CopyTo(bytes);
}

/// <summary>One pattern, repeated without end.</summary>
internal sealed class RepeatedBytes(byte[] pattern) : IByteSource
{
    public void Read(long offset, Span<byte> bytes)
    {
        int filled = Math.Min(pattern.Length, bytes.Length);
        for (int i = 0; i < filled; i++)
        {
            bytes[i] = pattern[(offset + i) % pattern.Length];
        }

        for (; filled < bytes.Length; filled += Math.Min(filled, bytes.Length - filled))
        {
            bytes[..Math.Min(filled, bytes.Length - filled)].CopyTo(bytes[filled..]);
        }
    }
}
