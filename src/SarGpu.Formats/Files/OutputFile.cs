using System.Runtime.InteropServices;
using System.Text;

namespace SarGpu.Formats.Files;

/// <summary>
/// An output that appears whole or not at all. It is written under a temporary name beside the target and renamed by <see cref="Commit"/>;
/// disposing it uncommitted, or an interrupt, removes it. Create it before the computing starts, so that a bad path is refused at once.
/// </summary>
internal sealed class OutputFile : IByteSource, IDisposable
{
    private const string Suffix = ".partial";

    private static readonly HashSet<string> Pending = [];
    private static PosixSignalRegistration[] signals = [];

    private readonly string target;
    private readonly string temporary;
    private readonly FileStream stream;

    private OutputFile(string path)
    {
        (Path, target) = (path, FileIdentity.RealPath(path));
        string folder = System.IO.Path.GetDirectoryName(target)!, name = System.IO.Path.GetFileName(target);

        // Shortened, so that the longest name that a file system takes still has room for the suffix.
        string prefix = $".{name[..Math.Min(name.Length, 64)]}.";
        RemoveAbandoned(folder, prefix);
        temporary = System.IO.Path.Combine(folder, $"{prefix}{Guid.NewGuid():N}{Suffix}");
        lock (Pending)
        {
            if (signals.Length == 0)
            {
                signals = [OnSignal(PosixSignal.SIGINT), OnSignal(PosixSignal.SIGTERM), OnSignal(PosixSignal.SIGHUP)];
                AppDomain.CurrentDomain.ProcessExit += (_, _) => RemovePending();
            }

            // FileShare.None is the lock by which a later run tells a live file from an abandoned one.
            stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
            Pending.Add(temporary);
        }
    }

    /// <summary>The target, as the user gave it.</summary>
    public string Path { get; }

    public long Length => stream.Length;

    /// <param name="path">The target.</param>
    /// <param name="inputs">Every file that the job reads; the target may be none of them.</param>
    public static OutputFile Create(string path, IEnumerable<string> inputs)
    {
        try
        {
            if (System.IO.Path.EndsInDirectorySeparator(path) || Directory.Exists(path) || FileIdentity.IsSpecial(path))
            {
                throw new InputException($"{path}: the output is a folder or a device. Name a file.");
            }

            if (inputs.FirstOrDefault(input => input.Length > 0 && FileIdentity.Same(input, path)) is { } same)
            {
                throw new InputException(
                    $"{path}: the output is also an input{(same == path ? "" : $" ({same})")}. Choose another name for the output.");
            }

            return new OutputFile(path);
        }
        catch (DirectoryNotFoundException error)
        {
            throw new InputException($"{path}: the output's folder does not exist. Create it, or choose another path.", error);
        }
        catch (Exception error) when (error is UnauthorizedAccessException or ArgumentException || (error is IOException io && !IsFull(io)))
        {
            throw new InputException($"{path}: the output cannot be written there. Choose a path in a folder that you may write to.", error);
        }
        catch (IOException error)
        {
            throw Failure(path, error);
        }
    }

    /// <summary>Refuses at once an output that the disk has no room for.</summary>
    public void RequireSpace(long bytes)
    {
        long freeBytes;
        try
        {
            var drive = new DriveInfo(System.IO.Path.GetDirectoryName(target)!);
            freeBytes = drive.TotalSize > 0 ? drive.AvailableFreeSpace : long.MaxValue;
        }
        catch (Exception error) when (error is IOException or ArgumentException or UnauthorizedAccessException)
        {
            return;
        }

        if (freeBytes < bytes)
        {
            throw new MachineException(
                $"{Path}: the disk is too full: the output takes {bytes / 1e6:N1} MB and {freeBytes / 1e6:N1} MB are free. " +
                "Make room, or write elsewhere.");
        }
    }

    /// <summary>Writes at a position. Several threads may call it at once.</summary>
    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(stream.SafeFileHandle, bytes, offset);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            throw Failure(Path, error);
        }
    }

    /// <summary>Lends the file as a stream, which <paramref name="write"/> must leave open.</summary>
    public void Write(Action<Stream> write)
    {
        try
        {
            var buffered = new BufferedStream(stream, 1 << 16);
            write(buffered);
            buffered.Flush();
        }
        catch (Exception error) when (error.GetBaseException() is IOException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // .NET reports a file past the size limit of its file system, or of the process, as an argument out of range.
            throw Failure(Path, error.GetBaseException());
        }
    }

    /// <summary>Writes UTF-8 with no byte-order mark.</summary>
    public void WriteText(string text) => Write(to => to.Write(Encoding.UTF8.GetBytes(text)));

    public void Read(long offset, Span<byte> bytes) => bytes[RandomAccess.Read(stream.SafeFileHandle, bytes, offset)..].Clear();

    /// <summary>Puts the file in the target's place.</summary>
    public void Commit()
    {
        lock (Pending)
        {
            if (!Pending.Contains(temporary))
            {
                throw new OperationCanceledException();
            }

            try
            {
                // Elsewhere an open file can be renamed, and its lock keeps other runs from taking it for abandoned.
                if (OperatingSystem.IsWindows())
                {
                    stream.Dispose();
                }

                File.Move(temporary, target, overwrite: true);
                stream.Dispose();
                Pending.Remove(temporary);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw Failure(Path, error);
            }
        }
    }

    public void Dispose()
    {
        stream.Dispose();
        lock (Pending)
        {
            if (Pending.Remove(temporary))
            {
                TryDelete(temporary);
            }
        }
    }

    // ENOSPC, EDQUOT on Linux and macOS, and Windows' two codes for a full disk.
    private static bool IsFull(IOException error) => (error.HResult & 0xFFFF) is 28 or 122 or 69 or 112 or 39;

    private static MachineException Failure(string path, Exception error) => new(
        error is ArgumentOutOfRangeException ? $"{path}: the output is larger than a file may be here. Write it to another disk."
        : error is IOException io && IsFull(io) ? $"{path}: the disk is full. Make room, or write elsewhere."
        : $"{path}: writing failed ({error.Message}). Check the disk, or write elsewhere.",
        error);

    private static PosixSignalRegistration OnSignal(PosixSignal signal) => PosixSignalRegistration.Create(signal, _ => RemovePending());

    private static void RemovePending()
    {
        lock (Pending)
        {
            Pending.ToList().ForEach(TryDelete);
            Pending.Clear();
        }
    }

    /// <summary>Removes what a killed run left: this target's temporary files that no process holds.</summary>
    private static void RemoveAbandoned(string folder, string prefix)
    {
        foreach (string path
            in Directory.EnumerateFiles(folder, $"{prefix}{new string('?', 32)}{Suffix}", new EnumerationOptions { AttributesToSkip = 0 }))
        {
            try
            {
                File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose).Dispose();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Another run is writing it.
            }
        }
    }

    private static void TryDelete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The next run for this target removes it.
        }
    }
}
