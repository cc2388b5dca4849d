using System.Text;
using SarGpu.Formats.Watching;

namespace SarGpu.Formats.Files;

/// <summary>
/// An output that appears whole or not at all. It is written under a temporary name beside the target and renamed by <see cref="Commit"/>;
/// disposing it uncommitted, or an interrupt, removes it.
/// </summary>
internal sealed class OutputFile : IByteSource, IDisposable
{
    private const long WriteBehindBytes = 32 << 20;

    // A virus scanner or an indexer holds a file for a moment, and a viewer for good.
    private const int HeldPatienceMs = 2000, RetryMs = 50;

    private readonly string target;
    private readonly string temporary;
    private readonly FileStream stream;
    private long writtenBytes;

    private OutputFile(string path)
    {
        Path = path;
        target = FileIdentity.RealPath(path);
        (temporary, stream) = PartialFiles.Create(target);
    }

    /// <summary>The target, as the user gave it.</summary>
    public string Path { get; }

    public long Length => stream.Length;

    private bool IsReadOnly => new FileInfo(target) is { Exists: true, IsReadOnly: true };

    /// <summary>Refuses, before the computing starts, a target that cannot be written or replaced.</summary>
    /// <inheritdoc cref="Create"/>
    public static void Try(string path, IEnumerable<string> inputs)
    {
        using OutputFile file = Create(path, inputs);
        if (OperatingSystem.IsWindows() && File.Exists(file.target) && Patiently(file.OpenTargetAlone) is { } error)
        {
            string remedy = file.IsReadOnly ? "Allow writing to it" : "Close it there";
            throw new InputException($"{path}: it cannot be replaced, because {file.CauseOf(error)}. {remedy}, or write elsewhere.", error);
        }
    }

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

        if (Interlocked.Add(ref writtenBytes, bytes.Length) % WriteBehindBytes < bytes.Length)
        {
            Disk.StartWriting(stream.SafeFileHandle);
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

    /// <summary>Puts the file on the disk and then in the target's place, or else beside it; see <see cref="DisplacedOutputs"/>.</summary>
    public void Commit()
    {
        try
        {
            Disk.Flush(stream.SafeFileHandle);
        }
        catch (IOException error)
        {
            throw Failure(Path, error);
        }

        InputWatch.CheckCurrent();
        stream.Dispose();
        if (Patiently(() => PartialFiles.Move(temporary, target, overwrite: true)) is { } refusal)
        {
            DisplacedOutputs.Add(new DisplacedOutput(Path, KeepBeside(refusal), CauseOf(refusal)));
        }
    }

    public void Dispose()
    {
        stream.Dispose();
        PartialFiles.Remove(temporary);
    }

    /// <summary>Tries again for a moment on Windows, where any open file is in the way.</summary>
    /// <returns>Null, or why it failed.</returns>
    private static Exception? Patiently(Action attempt)
    {
        for (int waitedMs = 0; ; waitedMs += RetryMs)
        {
            try
            {
                attempt();
                return null;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                if (!OperatingSystem.IsWindows() || waitedMs >= HeldPatienceMs)
                {
                    return error;
                }
            }

            Thread.Sleep(RetryMs);
        }
    }

    // ENOSPC, EDQUOT on Linux and macOS, and Windows' two codes for a full disk.
    private static bool IsFull(IOException error) => (error.HResult & 0xFFFF) is 28 or 122 or 69 or 112 or 39;

    private static MachineException Failure(string path, Exception error) => new(
        error is ArgumentOutOfRangeException ? $"{path}: the output is larger than a file may be here. Write it to another disk."
        : error is IOException io && IsFull(io) ? $"{path}: the disk is full. Make room, or write elsewhere."
        : $"{path}: writing failed ({error.Message}). Check the disk, or write elsewhere.",
        error);

    private void OpenTargetAlone() => File.OpenHandle(target, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();

    private string CauseOf(Exception refusal) =>
        Directory.Exists(target) ? "it is a folder now"
        : !OperatingSystem.IsWindows() ? $"the system refused ({refusal.Message.TrimEnd('.')})"
        : IsReadOnly ? "it is read-only"
        : "it is open in another program, or is not yours to change";

    /// <returns>The first free name of out.new.h5, out.new2.h5 and so on.</returns>
    private string KeepBeside(Exception refusal)
    {
        string kept = Enumerable.Range(1, int.MaxValue)
            .Select(n => System.IO.Path.ChangeExtension(target, $"new{(n > 1 ? n : "")}{System.IO.Path.GetExtension(target)}"))
            .First(path => !System.IO.Path.Exists(path));
        return Patiently(() => PartialFiles.Move(temporary, kept, overwrite: false)) is null ? kept : throw Failure(Path, refusal);
    }
}
