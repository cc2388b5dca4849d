using Microsoft.Win32.SafeHandles;

namespace SarGpu.Formats.Watching;

/// <summary>
/// An open input that can tell whether it has been written to since. It follows the file and not its name, so renaming,
/// removing or replacing the file changes nothing.
/// </summary>
internal sealed class WatchedFile
{
    private const int SampleBlocks = 32, BlockBytes = 4096, GlanceEveryMs = 20;

    private readonly string fullPath;
    private readonly (long Length, DateTime Written) stamp;
    private readonly int sample;
    private long nextGlanceMs;
    private volatile bool changed;

    /// <param name="path">As the user gave it.</param>
    /// <param name="isShared">Whether a watch closes it, and not its reader.</param>
    public WatchedFile(string path, bool isShared)
    {
        Path = path;
        IsShared = isShared;
        fullPath = System.IO.Path.GetFullPath(path);
        Handle = OpenHandle(path);
        try
        {
            stamp = StampOf(Handle);
            sample = SampleOf(Handle);
        }
        catch
        {
            Handle.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public bool IsShared { get; }

    public SafeFileHandle Handle { get; private set; }

    public long Length => stamp.Length;

    /// <summary>For a reader that needs it after another has closed it.</summary>
    public WatchedFile Reopened()
    {
        var again = (WatchedFile)MemberwiseClone();
        again.Handle = OpenHandle(fullPath);
        again.Check();
        return again;
    }

    /// <summary>Cheap enough to follow every read, so that a long job stops soon after a change.</summary>
    public void Glance()
    {
        long nowMs = Environment.TickCount64;
        if (nowMs >= nextGlanceMs)
        {
            nextGlanceMs = nowMs + GlanceEveryMs;
            Require(StampOf(Handle) == stamp);
        }
    }

    /// <summary>Compares blocks from all along the file too, since a file's time may be coarse, late or set back.</summary>
    /// <exception cref="InputException">It has changed.</exception>
    public void Check()
    {
        if (!Handle.IsClosed)
        {
            Require(StampOf(Handle) == stamp && SampleOf(Handle) == sample);
        }
        else if (File.Exists(fullPath))
        {
            using SafeFileHandle again = OpenHandle(fullPath);
            Require(StampOf(again) == stamp && SampleOf(again) == sample);
        }
    }

    /// <summary>A reader has done with it.</summary>
    public void Release()
    {
        if (!IsShared)
        {
            Handle.Dispose();
        }
    }

    // A solver or a spreadsheet may still hold the file for writing.
    private static SafeFileHandle OpenHandle(string path) =>
        File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private static (long, DateTime) StampOf(SafeFileHandle file) => (RandomAccess.GetLength(file), File.GetLastWriteTimeUtc(file));

    private int SampleOf(SafeFileHandle file)
    {
        var hash = new HashCode();
        Span<byte> block = stackalloc byte[BlockBytes];
        long blocks = (Length + BlockBytes - 1) / BlockBytes;
        long taken = Math.Min(blocks, SampleBlocks);
        for (long n = 0; n < taken; n++)
        {
            long offset = n * (blocks - 1) / Math.Max(1, taken - 1) * BlockBytes;
            hash.AddBytes(block[..RandomAccess.Read(file, block, offset)]);
        }

        return hash.ToHashCode();
    }

    private void Require(bool isUnchanged)
    {
        if (changed || !isUnchanged)
        {
            changed = true;
            throw new InputException($"{Path}: the file changed while it was read. Wait until it is written, and start again.");
        }
    }
}
