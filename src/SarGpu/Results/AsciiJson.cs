using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace SarGpu;

/// <summary>
/// Streams JSON as ASCII, which every locale and code page reads alike. The library's own ASCII encoder would also escape
/// apostrophes and plus signs, which makes warnings hard to read.
/// </summary>
internal sealed class AsciiJson(TextWriter output) : IBufferWriter<byte>
{
    private byte[] buffer = new byte[1 << 14];

    public static void Write(TextWriter output, Action<Utf8JsonWriter> write)
    {
        var layout = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using var json = new Utf8JsonWriter(new AsciiJson(output), layout);
        write(json);
    }

    /// <summary>The writer hands over whole tokens, and only a string can hold anything but ASCII.</summary>
    public void Advance(int count)
    {
        ReadOnlySpan<char> rest = Encoding.UTF8.GetString(buffer, 0, count);
        for (int at; (at = rest.IndexOfAnyExceptInRange('\0', '\x7f')) >= 0; rest = rest[(at + 1)..])
        {
            output.Write(rest[..at]);
            output.Write($"\\u{(int)rest[at]:X4}");
        }

        output.Write(rest);
    }

    public Memory<byte> GetMemory(int sizeHint = 0) => buffer = sizeHint > buffer.Length ? new byte[sizeHint] : buffer;

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
}
