using SarGpu.Batches.State;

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
        var files = new SortedSet<string>(StringComparer.Ordinal);
        string? common = null;
        foreach (string pattern in patterns)
        {
            (string start, string[] rest) = Split(pattern);
            string[] found = [.. Matches(start, rest).Where(file => !folder.Reserves(file) && (IsWithin(start, folder.Root) || !IsWithin(file, folder.Root)))];
            files.UnionWith(found.Length > 0 ? found : throw new InputException($"{pattern}: no such file. Check the path or the pattern."));
            common ??= start;
            while (!IsWithin(start, common) && Path.GetDirectoryName(common) is { } parent)
            {
                common = parent;
            }
        }

        string Below(string file) => Path.GetRelativePath(common!, file).Replace(Path.DirectorySeparatorChar, '/');
        ILookup<string, string> byStem = files.ToLookup(file => Path.ChangeExtension(Below(file), null));
        return [.. byStem.SelectMany(stem => stem.Select(file => (stem.Count() == 1 ? stem.Key : Below(file), file)))];
    }

    public static bool IsWithin(string path, string folder) =>
        path == folder || path.StartsWith(Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar, StringComparison.Ordinal);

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
