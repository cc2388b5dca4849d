using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SarGpu.Formats.Files;

/// <summary>Gets what was written out of the system's cache.</summary>
internal static partial class Disk
{
    /// <summary>Waits until the file is on the disk. A network file system may report a full disk or quota only now.</summary>
    /// <exception cref="IOException">It is not.</exception>
    public static void Flush(SafeFileHandle file)
    {
        const int Interrupted = 4, Invalid = 22, NotImplemented = 38, NotSupported = 95;

        // On Unix the runtime's own flush hides a failure, and the system reports each failure only once.
        if (!OperatingSystem.IsWindows())
        {
            int error;
            do
            {
                error = Sync(file) == 0 ? 0 : Marshal.GetLastPInvokeError();
            }
            while (error == Interrupted);

            if (error is not (0 or Invalid or NotImplemented or NotSupported))
            {
                throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
            }
        }

        // On macOS this also empties the drive's own cache.
        if (!OperatingSystem.IsLinux())
        {
            RandomAccess.FlushToDisk(file);
        }
    }

    /// <summary>Has the disk begin on what is written so far, so that <see cref="Flush"/> has less to wait for. It is only advice.</summary>
    public static void StartWriting(SafeFileHandle file)
    {
        const int Write = 2;
        if (OperatingSystem.IsLinux())
        {
            _ = SyncRange(file, 0, 0, Write);
        }
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int Sync(SafeFileHandle file);

    [LibraryImport("libc", EntryPoint = "sync_file_range")]
    private static partial int SyncRange(SafeFileHandle file, long offset, long count, uint flags);
}
