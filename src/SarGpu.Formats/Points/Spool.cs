using Microsoft.Win32.SafeHandles;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Points;

/// <summary>
/// Bytes that grow in memory while the readers' budget lasts, and in a temporary file after that. One thread writes; then any may read.
/// </summary>
internal sealed class Spool(CacheBudget budget) : IByteSource, IDisposable
{
    private const int PageBytes = 1 << 16;

    private readonly List<byte[]> pages = [];
    private SafeFileHandle? overflow;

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

        try
        {
            if (!bytes.IsEmpty)
            {
                RandomAccess.Write(overflow ??= CreateOverflow(), bytes, offset - HeldBytes);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new MachineException(
                $"A text export too large for the memory budget could not be kept in {Path.GetTempPath()} ({error.Message}). "
                    + "Set TMPDIR to a disk with room, or raise --memory.", error);
        }
    }

    public void Read(long offset, Span<byte> bytes)
    {
        for (int count; !bytes.IsEmpty; offset += count, bytes = bytes[count..])
        {
            if ((count = InPage(offset, bytes.Length)) > 0)
            {
                At(offset)[..count].CopyTo(bytes);
            }
            else if ((count = RandomAccess.Read(overflow!, bytes, offset - HeldBytes)) == 0)
            {
                throw new MachineException($"A temporary file in {Path.GetTempPath()} became shorter while it was read. Check that disk.");
            }
        }
    }

    public void Dispose() => overflow?.Dispose();

    /// <summary>Where an open file can lose its name it does so at once, and then not even a killed process leaves it behind.</summary>
    private static SafeFileHandle CreateOverflow()
    {
        string path = Path.GetTempFileName();
        SafeFileHandle handle = File.OpenHandle(
            path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return handle;
    }

    private Span<byte> At(long offset) => pages[(int)(offset / PageBytes)].AsSpan((int)(offset % PageBytes));

    private int InPage(long offset, int length) => offset < HeldBytes ? (int)Math.Min(length, PageBytes - (offset % PageBytes)) : 0;
}
