namespace SarGpu.Cli.Output;

/// <summary>Keeps users' text from acting on a terminal or a shell.</summary>
internal static class ShellText
{
    /// <summary>Replaces the control characters with which a name could move the cursor or recolour the screen.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '?' : c));

    /// <summary>One word to a POSIX shell, whatever it holds.</summary>
    public static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-+./,:".Contains(c)) ? word : $"'{word.Replace("'", @"'\''")}'";

    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));
}
