using SarGpu.Batches.State;
using SarGpu.Formats.Files;

namespace SarGpu.Batches.Cases;

/// <summary>Files by patterns with <c>*</c>, <c>?</c> and <c>**</c>, for shells that expand none and for lists too long for a command line.</summary>
internal static class FilePattern
{
    /// <summary>
    /// Each file, in a fixed order, with a name: its path below the folder that all the patterns start from, without the extension.
    /// A pattern that reaches into the batch's folder from outside leaves that out, so a second run does not take results for inputs.
    /// </summary>
    public static List<(string Name, string Path)> Expand(IReadOnlyList<string> patterns, BatchFolder folder)
    {
        var files = new HashSet<string>(StringComparer.FromComparison(FileIdentity.Comparison));
        string? common = null;
        foreach (string pattern in patterns)
        {
            (string start, string[] rest) = Split(pattern);
            string[] found = [.. Matches(start, rest).Where(file => !folder.Reserves(file) && (IsWithin(start, folder.Root) || !IsWithin(file, folder.Root)))];
            files.UnionWith(found.Length > 0 ? found : throw NoMatch(pattern));
            common ??= start;
            while (!IsWithin(start, common) && Path.GetDirectoryName(common) is { } parent)
            {
                common = parent;
            }
        }

        string Below(string file) => Path.GetRelativePath(common!, file).Replace(Path.DirectorySeparatorChar, '/');
        ILookup<string, string> byStem = files.Order(StringComparer.Ordinal).ToLookup(file => Path.ChangeExtension(Below(file), null));
        return [.. byStem.SelectMany(stem => stem.Select(file => (stem.Count() == 1 ? stem.Key : Below(file), file)))];
    }

    /// <summary>A job's files, with each pattern among them replaced by its matches in the order of their names, as a shell would.</summary>
    public static string[] InPlace(IEnumerable<string> words) => [.. words.SelectMany(word => IsPattern(word) ? MatchesOf(word) : [word])];

    public static bool IsWithin(string path, string folder) =>
        path.Equals(folder, FileIdentity.Comparison)
        || path.StartsWith(Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar, FileIdentity.Comparison);

    private static bool IsPattern(string word) => word.AsSpan().ContainsAny('*', '?') && !Path.Exists(word);

    private static IEnumerable<string> MatchesOf(string pattern)
    {
        (string start, string[] steps) = Split(pattern);
        string[] found = [.. Matches(start, steps).Select(file => Path.IsPathRooted(pattern) ? file : Path.GetRelativePath(".", file))];
        return found.Length > 0 ? found.Order(StringComparer.FromComparison(FileIdentity.Comparison)) : throw NoMatch(pattern);
    }

    private static InputException NoMatch(string pattern) => new($"{pattern}: there is no such file. " + (pattern.EndsWith('\'')
        ? "Put the pattern in double quotes, since cmd keeps single ones."
        : "Check the path or the pattern."));

    /// <summary>The deepest folder that exists as written, and the steps below it.</summary>
    private static (string Start, string[] Steps) Split(string pattern)
    {
        string full = pattern.Length > 0 && !pattern.Contains('\0') ? Path.GetFullPath(pattern) : throw new InputException("A file pattern is empty.");
        string start = Path.GetDirectoryName(full) ?? full;
        while (!Directory.Exists(start) && Path.GetDirectoryName(start) is { } parent)
        {
            start = parent;
        }

        return (start, Path.GetRelativePath(start, full).Split(Path.DirectorySeparatorChar));
    }

    private static IEnumerable<string> Matches(string folder, string[] steps) => steps switch
    {
        ["**"] => Matches(folder, ["**", "*"]),
        ["**", .. var rest] => Directory.EnumerateDirectories(folder, "*", new EnumerationOptions { RecurseSubdirectories = true })
            .Prepend(folder).SelectMany(below => Matches(below, rest)),
        [var name] when File.Exists(Path.Combine(folder, name)) => [Path.Combine(folder, name)],
        [var name] => Directory.EnumerateFiles(folder, name, new EnumerationOptions()),
        _ => Directory.EnumerateDirectories(folder, steps[0], new EnumerationOptions()).SelectMany(below => Matches(below, steps[1..])),
    };
}
