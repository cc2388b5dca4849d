using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Points;

/// <summary>
/// Bytes that grow in memory while the readers' budget lasts, and in a temporary file after that. One thread writes; then any may read.
/// </summary>
internal sealed class Spool(string owner, CacheBudget budget) : IByteSource, IDisposable
{
    private const int PageBytes = 1 << 16;

    private readonly List<byte[]> pages = [];
    private ScratchBytes? overflow;

    private long HeldBytes => (long)pages.Count * PageBytes;

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        while (overflow is null && offset + bytes.Length > HeldBytes && budget.TryHold(PageBytes))
        {
            pages.Add(GC.AllocateUninitializedArray<byte>(PageBytes, pinned: true));
        }

        for (int count; (count = InPage(offset, bytes.Length)) > 0; offset += count, bytes = bytes[count..])
        {
            bytes[..count].CopyTo(At(offset));
        }

        if (!bytes.IsEmpty)
        {
            (overflow ??= new ScratchBytes(owner, 0, inMemory: false)).Write(offset - HeldBytes, bytes);
        }
    }

    public void Read(long offset, Span<byte> bytes)
    {
        for (int count; (count = InPage(offset, bytes.Length)) > 0; offset += count, bytes = bytes[count..])
        {
            At(offset)[..count].CopyTo(bytes);
        }

        if (!bytes.IsEmpty)
        {
            overflow!.Read(offset - HeldBytes, bytes);
        }
    }

    public void Dispose() => overflow?.Dispose();

    private Span<byte> At(long offset) => pages[(int)(offset / PageBytes)].AsSpan((int)(offset % PageBytes));

    private int InPage(long offset, int length) => offset < HeldBytes ? (int)Math.Min(length, PageBytes - (offset % PageBytes)) : 0;
}
