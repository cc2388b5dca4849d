using System.Buffers;
using System.Text;

namespace SarGpu.Formats.Text;

/// <summary>Tells the encoding of a text file from its bytes.</summary>
internal static class Encodings
{
    private const int ShiftJisPage = 932;
    private const int WindowsLatinPage = 1252;

    /// <summary>The encoding of a file that starts with <paramref name="head"/>, or null when it is not text.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> head) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when head.Contains((byte)0) => UnmarkedUtf16(head),
        _ when IsUtf8(head) => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(IsShiftJis(head) ? ShiftJisPage : WindowsLatinPage),
    };

    /// <summary>In UTF-16 every second byte of digits and Latin letters is zero.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> head)
    {
        int little = 0, big = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            if (head[i] == 0 && head[i + 1] == 0)
            {
                return null;
            }

            little += head[i + 1] == 0 ? 1 : 0;
            big += head[i] == 0 ? 1 : 0;
        }

        return Math.Max(little, big) <= head.Length / 4 ? null : little > big ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    /// <summary>
    /// A code page's text is hardly ever well-formed UTF-8, so a stray byte among many good characters does not count against it. Nor does a character that the end cuts short.
    /// </summary>
    private static bool IsUtf8(ReadOnlySpan<byte> head)
    {
        int good = 0, stray = 0;
        while (head.IndexOfAnyExceptInRange((byte)0, (byte)0x7F) is >= 0 and int at)
        {
            OperationStatus status = Rune.DecodeFromUtf8(head[at..], out _, out int length);
            good += status == OperationStatus.Done ? 1 : 0;
            stray += status == OperationStatus.InvalidData ? 1 : 0;
            head = head[(at + length)..];
        }

        return good >= 4 * stray;
    }

    /// <summary>
    /// Digits, separators and quotes are the same in both code pages, so only names depend on this choice. Western text such as "Müller’s" can be
    /// well-formed Shift-JIS, so it also takes a pair that Western text does not hold: kana, a lead byte that Windows-1252 lacks, or two kanji in a row.
    /// </summary>
    private static bool IsShiftJis(ReadOnlySpan<byte> head)
    {
        bool japanese = false;
        for (int i = 0, lastPair = -3; i + 1 < head.Length; i++)
        {
            byte lead = head[i], trail = head[i + 1];
            if (lead is < 0x80 or (>= 0xA1 and <= 0xDF))
            {
                continue;
            }

            if (lead is 0x80 or 0xA0 or > 0xFC || trail is < 0x40 or 0x7F or > 0xFC)
            {
                return false;
            }

            japanese |= lead is (>= 0x81 and <= 0x83) or 0x8D or 0x8F or 0x90 or 0x9D || (lead < 0xA0 && (trail >= 0x80 || lastPair == i - 2));
            lastPair = i++;
        }

        return japanese;
    }
}
