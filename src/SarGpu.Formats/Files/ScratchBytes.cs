using Microsoft.Win32.SafeHandles;

namespace SarGpu.Formats.Files;

/// <summary>Room for data that cannot be read in place: in memory, or in a temporary file that leaves no trace. It starts as zeros.</summary>
internal sealed class ScratchBytes : IByteSource, IDisposable
{
    private readonly string owner;
    private readonly byte[]? memory;
    private readonly SafeFileHandle? file;

    /// <param name="owner">The input that needs it, for messages.</param>
    /// <param name="length">Its size in bytes. A file grows when it is written past that.</param>
    /// <param name="inMemory">Whether the budget has room for it.</param>
    public ScratchBytes(string owner, long length, bool inMemory)
    {
        this.owner = owner;
        if (inMemory)
        {
            memory = new byte[length];
            return;
        }

        try
        {
            string path = Path.GetTempFileName();
            FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
            file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, options);
            if (!OperatingSystem.IsWindows())
            {
                File.Delete(path);
            }

            RandomAccess.SetLength(file, length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw Failure(error);
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        if (memory is not null)
        {
            bytes.CopyTo(memory.AsSpan((int)offset));
            return;
        }

        try
        {
            RandomAccess.Write(file!, bytes, offset);
        }
        catch (IOException error)
        {
            throw Failure(error);
        }
    }

    public void Read(long offset, Span<byte> bytes)
    {
        if (memory is not null)
        {
            memory.AsSpan((int)offset, bytes.Length).CopyTo(bytes);
        }
        else if (RandomAccess.Read(file!, bytes, offset) != bytes.Length)
        {
            throw Failure(new EndOfStreamException());
        }
    }

    public void Dispose() => file?.Dispose();

    private MachineException Failure(Exception error) => new(
        $"{owner}: it has to be unpacked into {Path.GetTempPath()}, which failed ({error.Message}). Set TMPDIR to a folder with more room.", error);
}
