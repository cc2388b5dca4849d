namespace SarGpu.Batches.State;

/// <summary>Locks between processes. The system releases them however their holder ends, so none is ever stale.</summary>
internal static class FileLock
{
    private const int RetryMs = 50;

    // EWOULDBLOCK on Linux and on macOS, and ERROR_SHARING_VIOLATION.
    private static readonly int[] Taken = [11, 35, unchecked((int)0x80070020)];

    public static IDisposable Take(string path, Action? onWait, CancellationToken cancellation)
    {
        BatchFolder.Prepare(path);
        return Await(() => TryOpen(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None), onWait, cancellation);
    }

    /// <summary>Waits while the file is locked, as it is for a moment while it is replaced on Windows.</summary>
    public static FileStream OpenToRead(string path) =>
        Await(() => TryOpen(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete), null, CancellationToken.None);

    public static bool IsHeld(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using FileStream? probe = TryOpen(path, FileMode.Open, FileAccess.Read, FileShare.Read);
        return probe is null;
    }

    private static FileStream Await(Func<FileStream?> tryOpen, Action? onWait, CancellationToken cancellation)
    {
        for (; ; onWait = null)
        {
            if (tryOpen() is { } opened)
            {
                return opened;
            }

            onWait?.Invoke();
            Thread.Sleep(RetryMs);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private static FileStream? TryOpen(string path, FileMode mode, FileAccess access, FileShare share)
    {
        try
        {
            return new FileStream(path, mode, access, share, bufferSize: 0);
        }
        catch (IOException fault) when (Taken.Contains(fault.HResult))
        {
            return null;
        }
    }
}
