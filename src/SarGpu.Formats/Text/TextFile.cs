using System.Text;
using SarGpu.Formats.Watching;

namespace SarGpu.Formats.Text;

/// <summary>A line of a text file. Lines count from 1, as in an editor.</summary>
internal readonly record struct TextLine(long Number, string Text);

/// <summary>A text file in any encoding that people save. A small one is read once; a large one streams from disk.</summary>
internal sealed class TextFile
{
    /// <summary>Files up to this size are held in memory. It is also the limit for pipes and for <see cref="ReadAll"/>.</summary>
    public const int MaxHeldBytes = 16 << 20;

    public const int MaxLineLength = 1 << 20;

    private const int HeadBytes = 1 << 16;

    private readonly ArraySegment<byte>? held;
    private readonly Encoding encoding;

    private TextFile(string path, ArraySegment<byte> head, bool whole)
    {
        Path = path;
        held = whole ? head : (ArraySegment<byte>?)null;
        encoding = Encodings.Detect(head) ?? throw Error(head.AsSpan().StartsWith("PK"u8)
            ? "this is a workbook or an archive, not text. Save the sheet as CSV."
            : "this is not a text file. Save it as text, in UTF-8 if you have the choice.");
    }

    /// <summary>The path as the user gave it.</summary>
    public string Path { get; }

    public static TextFile Open(string path)
    {
        using FileStream stream = OpenStream(path);
        bool large = stream.CanSeek && stream.Length > MaxHeldBytes;
        var head = GC.AllocateUninitializedArray<byte>(large ? HeadBytes : stream.CanSeek && stream.Length > 0 ? (int)stream.Length : MaxHeldBytes + 1);
        int count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return count <= MaxHeldBytes
            ? new TextFile(path, new ArraySegment<byte>(head, 0, count), whole: !large)
            : throw new InputException($"{path}: a pipe may carry at most {MaxHeldBytes >> 20} MB of text. Save it as a file.");
    }

    /// <summary>The first bytes of a file as text, for telling its format; empty when they are not text.</summary>
    public static string Peek(ReadOnlySpan<byte> head) => Encodings.Detect(head)?.GetString(head).TrimStart('\uFEFF') ?? "";

    public string ReadAll() => held is { } bytes
        ? encoding.GetString(bytes).TrimStart('\uFEFF')
        : throw Error($"it is larger than {MaxHeldBytes >> 20} MB, the limit for this kind of file. Check that it is the right file, or split it.");

    /// <summary>Every line, whether it ends in LF, CR LF or CR.</summary>
    public IEnumerable<TextLine> Lines()
    {
        using Stream stream = held is { } bytes ? new MemoryStream(bytes.Array!, 0, bytes.Count) : OpenStream(Path);
        int bufferLength = (int)Math.Clamp(stream.Length, 16, HeadBytes);
        using var reader = new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferLength);
        var buffer = new char[bufferLength];
        var begun = new StringBuilder();
        long number = 0;
        bool afterReturn = false;
        for (int count; (count = reader.Read(buffer)) > 0;)
        {
            int start = 0;
            for (int length; (length = buffer.AsSpan(start, count - start).IndexOfAny('\n', '\r')) >= 0; start += length + 1)
            {
                bool secondOfPair = afterReturn && length == 0 && begun.Length == 0 && buffer[start] == '\n';
                afterReturn = buffer[start + length] == '\r';
                if (!secondOfPair)
                {
                    yield return new TextLine(
                        ++number, begun.Length == 0 ? new string(buffer, start, length) : begun.Append(buffer, start, length).ToString());
                    begun.Length = 0;
                }
            }

            if (begun.Append(buffer, start, count - start).Length > MaxLineLength)
            {
                throw Error(number + 1, $"the line is longer than the limit of {MaxLineLength} characters. Put each row on a line of its own.");
            }
        }

        if (begun.Length > 0)
        {
            yield return new TextLine(number + 1, begun.ToString());
        }
    }

    public InputException Error(string message) => new($"{Path}: {message}");

    public InputException Error(long line, string message) => new($"{Path}, line {line}: {message}");

    private static FileStream OpenStream(string path)
    {
        try
        {
            return InputWatch.OpenStream(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "this is a folder. Name a file in it."
                : File.Exists(path) ? "the file cannot be read. Check its permissions."
                : "there is no such file. Check the path.";
            throw new InputException($"{path}: {cause}", fault);
        }
    }
}
