using SarGpu.Formats.Text;
using SarGpu.Formats.Watching;

namespace SarGpu.Formats.Files;

/// <summary>An open input, read by position: nothing is mapped, so nothing counts as resident memory.</summary>
internal sealed class InputFile : IByteSource, IDisposable
{
    private const int HeadBytes = 4096;

    /// <summary>What Windows says of a name with a wildcard in it.</summary>
    private const int InvalidName = unchecked((int)0x8007007B);

    private readonly WatchedFile? file;
    private readonly byte[] head;

    private InputFile(WatchedFile file)
    {
        this.file = file;
        Path = file.Path;
        head = new byte[Math.Min(Length, HeadBytes)];
        Read(0, head);
    }

    private InputFile(string name) => (Path, head) = (name, []);

    /// <summary>As the user gave it.</summary>
    public string Path { get; }

    public long Length => file?.Length ?? 0;

    /// <summary>The first 4 KiB, by which a format is recognised.</summary>
    public ReadOnlySpan<byte> Head => head;

    /// <summary>A name without bytes, for the messages about arrays in memory.</summary>
    public static InputFile StandIn(string name) => new(name);

    public static InputFile Open(string path)
    {
        try
        {
            if (Directory.Exists(path) || FileIdentity.IsSpecial(path))
            {
                throw new InputException($"{path}: this is {(Directory.Exists(path) ? "a folder" : "a device or a pipe")}, not a file. Name a file.");
            }

            var file = new InputFile(InputWatch.Open(path));
            if (file.Length == 0)
            {
                file.Dispose();
                throw file.Error("the file is empty. Export or copy it again.");
            }

            return file;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException or { HResult: InvalidName })
        {
            throw new InputException($"{path}: there is no such file. Check the path.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw new InputException(
                $"{path}: the file cannot be opened ({error.Message}). Check its permissions, and that nothing is writing it.", error);
        }
    }

    /// <summary>An error of one line, whatever names from the file it quotes.</summary>
    /// <param name="causeAndRemedy">A sentence that starts in lower case, then what to do.</param>
    /// <param name="cause">The fault underneath, if any.</param>
    public InputException Error(string causeAndRemedy, Exception? cause = null) => new($"{Path}: {Spelling.Printable(causeAndRemedy)}", cause);

    public InputException Damaged(string cause, Exception? inner = null) => Error($"the file is damaged: {cause}. Export or copy it again.", inner);

    public InputException Truncated() => Error($"the file is truncated: it ends after {Length:N0} bytes, before its data do. Export or copy it again.");

    /// <summary>Refuses a range that the file does not hold.</summary>
    public void Require(long offset, long count)
    {
        if (offset < 0 || count < 0 || offset > Length - count)
        {
            throw Truncated();
        }
    }

    public void Read(long offset, Span<byte> bytes)
    {
        Require(offset, bytes.Length);
        try
        {
            for (int done = 0, count; done < bytes.Length; done += count)
            {
                count = RandomAccess.Read(file!.Handle, bytes[done..], offset + done);
                if (count == 0)
                {
                    throw Error("the file became shorter while it was read. Wait until it is written, and run again.");
                }
            }

            file?.Glance();
        }
        catch (IOException error)
        {
            throw new MachineException($"{Path}: reading failed ({error.Message}). Check the disk or the network share.", error);
        }
    }

    /// <summary>A buffered stream of its own over the whole file.</summary>
    public Stream OpenStream() => new ByteStream(this, 0, Length);

    public void Dispose() => file?.Release();
}
