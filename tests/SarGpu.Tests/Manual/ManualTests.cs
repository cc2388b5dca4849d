using System.Text.RegularExpressions;
using SarGpu.Cli.Commands;

namespace SarGpu.Tests.Manual;

/// <summary>The manual's commands run as shown, and print the <c>text</c> blocks that follow them. Those that build or install are run by <c>.ci/install</c>.</summary>
[Collection(nameof(ManualTests))]
[CollectionDefinition(nameof(ManualTests), DisableParallelization = true)]
public sealed class ManualTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string formerFolder = Environment.CurrentDirectory;

    /// <summary>Works in a copy of a clone's <c>data</c>. The whole process does, so no other test runs meanwhile.</summary>
    public ManualTests()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Needs.RepositoryRoot, "data"), "*", SearchOption.AllDirectories))
        {
            string copy = scratch[Path.GetRelativePath(Needs.RepositoryRoot, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        Environment.CurrentDirectory = scratch.Folder;
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = formerFolder;
        scratch.Dispose();
    }

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/tutorial.md")]
    [InlineData("docs/reports.md")]
    [InlineData("docs/scans.md")]
    [InlineData("docs/mimo.md")]
    public void The_commands_of_a_page_run_on_the_sample(string page) => RunCommands(Text(page));

    [Fact]
    public void The_cluster_tutorial_runs_on_small_stand_ins()
    {
        string page = Text("docs/cluster.md");
        var faint = new BodyFile { Sar = (_, _, _) => 0.1 };
        Array.ForEach(["runs/a.h5", "runs/more/b.h5", "body.h5"], name => faint.Write(scratch[name]));
        File.Copy(Sample.Head, "head.h5");
        File.WriteAllText("cases.toml", Regex.Match(page, "```toml\n(.*?)```", RegexOptions.Singleline).Groups[1].Value);
        RunCommands(page.Replace("--resolution 0.1", "--resolution 1").Replace("--shards 100", "--shards 3"));
    }

    [Fact]
    public void Every_link_leads_somewhere_and_the_README_lists_every_page()
    {
        string[] pages = [.. Directory.GetFiles(Path.Combine(Needs.RepositoryRoot, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}")];
        Assert.All(pages, page => Assert.Contains($"]({page})", Text("README.md")));
        Assert.All(pages.Append("README.md"), page => Assert.All(Regex.Matches(Text(page), @"\]\((?!http)([^)#]+)"), link =>
            Assert.True(
                Path.Exists(Path.Combine(Needs.RepositoryRoot, Path.GetDirectoryName(page), link.Groups[1].Value)), $"{page}: {link.Groups[1]}")));
    }

    [Fact]
    public void The_citation_is_of_this_version()
    {
        string version = Sargpu.Process("--version").Run().Succeeded().Out.Trim().Split('+')[0];
        Assert.Contains($"\nversion: {version}\n", Text("CITATION.cff"));
    }

    private static string Text(string page) => File.ReadAllText(Path.Combine(Needs.RepositoryRoot, page));

    private static void RunCommands(string page)
    {
        MatchCollection commands = Regex.Matches(page, "(?m)^(?: {4})?(?:sargpu|dotnet run .* --)(?: +(?:\"(?<word>[^\"]*)\"|(?<word>[^'\"\\s]+)))+$");
        Assert.Equal(Regex.Count(page, "(?m)^ *(sargpu|dotnet run) "), commands.Count);
        Assert.NotEmpty(commands);
        foreach (Match command in commands)
        {
            // These need a cluster, or the reader's own measurements, so only their usage is checked.
            string[] words = [.. command.Groups["word"].Captures.Select(word => word.Value)];
            if (words.Contains("--slurm") || words.Contains("--settings"))
            {
                var args = CommandLine.Parse(words);
                Assert.Equal(words[0], CommandLine.JobOf((JobCommand)args.CommandResult.Command, args, words).Kind.Name);
                continue;
            }

            Outcome run = Sargpu.Run(words);
            Assert.True(run.Status == 0 || (run.Status == 1 && run.Out.Contains("EXCEEDS", StringComparison.Ordinal)), $"{command}\nstatus {run.Status}\n{run.Error}");
            string section = page[command.Index..(command.NextMatch() is { Success: true } next ? next.Index : page.Length)];
            foreach (Match quotation in Regex.Matches(section, "```text\n(.*?)```", RegexOptions.Singleline))
            {
                Quotation.AssertPrinted(quotation.Groups[1].Value, run.Error + run.Out);
            }
        }
    }
}
