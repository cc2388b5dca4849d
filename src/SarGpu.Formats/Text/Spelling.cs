using System.Text;

namespace SarGpu.Formats.Text;

/// <summary>Names as people type them.</summary>
internal static class Spelling
{
    private const int LongestShown = 60;

    /// <summary>The ASCII twin of a full-width character, a typographic minus or a special space.</summary>
    public static char Plain(char c) => c switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(c - 0xFEE0),
        '\u2212' or '\u2013' => '-',
        '\u00A0' or '\u2009' or '\u202F' or '\u3000' or '\u200B' or '\uFEFF' => ' ',
        _ => c,
    };

    /// <summary>Letters and digits alone, in lower case: "SAR (mW/g)" and "sar_mw_g" both give "sarmwg".</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder(name.Length);
        foreach (char written in name)
        {
            _ = char.ToLowerInvariant(Plain(written)) switch
            {
                'µ' or 'μ' => key.Append('u'),
                '³' => key.Append('3'),
                '°' => key.Append("deg"),
                var c when char.IsLetterOrDigit(c) => key.Append(c),
                _ => key,
            };
        }

        return key.ToString();
    }

    /// <summary>A user's text for a message: short, on one line, and without characters that a terminal would obey.</summary>
    public static string OneLine(ReadOnlySpan<char> text, int longest = LongestShown) =>
        Printable(text.Length > longest ? $"{text[..longest]}..." : text.ToString());

    public static string Quote(ReadOnlySpan<char> text) => $"\"{OneLine(text)}\"";

    /// <summary>With a space for each character that a terminal would obey.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>"Did you mean ...?" when a known name is near, else the list of known names.</summary>
    public static string Suggest(string written, IReadOnlyCollection<string> known)
    {
        string key = Key(written[..Math.Min(written.Length, LongestShown)]);
        string? nearest = known.MinBy(name => (2 * Distance(key, Key(name))) - (Key(name).StartsWith(key, StringComparison.Ordinal) ? 1 : 0));
        if (nearest is null || Distance(key, Key(nearest)) > Math.Max(2, key.Length / 3))
        {
            nearest = known.FirstOrDefault(name =>
                key.Length > 2 && (Key(name).StartsWith(key, StringComparison.Ordinal) || key.StartsWith(Key(name), StringComparison.Ordinal)));
        }

        return nearest is null ? $"Use one of: {OneLine(string.Join(", ", known), 400)}." : $"Did you mean {Quote(nearest)}?";
    }

    /// <summary>Levenshtein distance.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char c in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (c == b[j - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }
}
