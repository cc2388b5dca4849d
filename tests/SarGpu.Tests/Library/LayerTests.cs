using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace SarGpu.Tests.Library;

/// <summary>A folder may use only those before it in its project's row of <c>docs/architecture.md</c>, so there can be no cycle.</summary>
public partial class LayerTests
{
    [Theory]
    [InlineData("kernels/SarGpu.Kernels")]
    [InlineData("src/SarGpu.Compute")]
    [InlineData("src/SarGpu.Formats")]
    [InlineData("src/SarGpu")]
    [InlineData("src/SarGpu.Reports")]
    [InlineData("src/SarGpu.Cli")]
    public void No_folder_uses_one_that_comes_after_it(string project)
    {
        string row = File.ReadLines(Path.Combine(Needs.RepositoryRoot, "docs", "architecture.md"))
            .Single(line => line.StartsWith($"| `{project}` |", StringComparison.Ordinal));
        List<string> layers = [.. Regex.Matches(row.Split('|')[^2], "`([^`]+)`").Select(name => name.Groups[1].Value)];
        SourceFile[] files = [.. Files(project)];

        Assert.Equal(layers.Order(), files.Select(file => file.Folder).Distinct().Order());
        Assert.Empty(WrongWay(files, layers));
    }

    [Fact]
    public void A_reference_that_points_the_wrong_way_is_found()
    {
        SourceFile[] files =
        [
            new("Low/A.cs", "using P.High;\nnamespace P.Low;\ninternal class A { B b; } // C"),
            new("High/B.cs", "using P.Low;\nnamespace P.High;\ninternal record B(A A);\ninternal class C;"),
        ];

        Assert.Equal(["Low/A.cs uses B of High"], WrongWay(files, ["Low", "High"]));
    }

    [Fact]
    public void No_project_shows_its_internals_to_the_command_line()
    {
        string[] projects = ["SarGpu.Kernels", "SarGpu.Compute", "SarGpu.Formats", "SarGpu", "SarGpu.Reports"];

        string[] friends = [.. projects.SelectMany(name => Assembly.Load(name).GetCustomAttributes<InternalsVisibleToAttribute>()).Select(friend => friend.AssemblyName)];

        Assert.Contains("SarGpu.Tests", friends);
        Assert.DoesNotContain("SarGpu.Cli", friends);
    }

    [Fact]
    public void Reports_and_formats_reach_no_back_end() => Assert.Empty(
        Files("src/SarGpu.Reports").Concat(Files("src/SarGpu.Formats"))
            .Where(file => file.Usings.Any(name => name.StartsWith("SarGpu.Compute.Backends", StringComparison.Ordinal) || name == "SarGpu.Running"))
            .Select(file => file.Path));

    private static IEnumerable<string> WrongWay(SourceFile[] files, List<string> layers) =>
        from user in files
        from used in files
        where layers.IndexOf(used.Folder) > layers.IndexOf(user.Folder) && user.Sees(used.Namespace)
        from type in used.Types.Where(user.Names.Contains)
        select $"{user.Path} uses {type} of {used.Folder}";

    private static IEnumerable<SourceFile> Files(string project)
    {
        string root = Path.Combine(Needs.RepositoryRoot, project);
        return from path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
               let below = Path.GetRelativePath(root, path).Replace('\\', '/')
               where below.Split('/')[0] is not ("bin" or "obj")
               select new SourceFile(below, File.ReadAllText(path));
    }

    [GeneratedRegex("""//.*|(?<!\$)"(\\.|[^"\\\n])*"|^(using|namespace) .*""", RegexOptions.Multiline)]
    private static partial Regex CommentsTextAndHeadings();

    private sealed class SourceFile(string path, string text)
    {
        public string Path => path;

        /// <summary>The project's own top level is called <c>/</c>.</summary>
        public string Folder { get; } = path.Contains('/') ? path.Split('/')[0] : "/";

        public string Namespace { get; } = All(text, @"^namespace ([\w.]+)").SingleOrDefault("");

        public string[] Usings { get; } = All(text, @"^using (?:static )?([\w.]+);");

        public string[] Types { get; } = All(text, @"^(?:public|internal)[a-z ]* (?:class|struct|record|interface|enum) ([A-Z]\w*)");

        // A word of a sentence in an interpolated string is followed by another in lower case and then by no sign of code.
        public HashSet<string> Names { get; } = [.. All(CommentsTextAndHeadings().Replace(text, ""), @"(?<![\w.""])([A-Z]\w*)\b(?! [a-z]+ [a-z])")];

        public bool Sees(string other) => $"{Namespace}.".StartsWith($"{other}.", StringComparison.Ordinal) || Usings.Contains(other);

        private static string[] All(string text, string pattern) =>
            [.. Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value)];
    }
}
