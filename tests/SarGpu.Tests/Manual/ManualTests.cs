using System.Text.RegularExpressions;
using SarGpu.Cli.Shell;

namespace SarGpu.Tests.Manual;

/// <summary>The manual's commands run as shown. Those that build or install are run by <c>.ci/install</c>.</summary>
public sealed class ManualTests
{
    [SkippableTheory]
    [InlineData("README.md")]
    [InlineData("docs/reports.md")]
    [InlineData("docs/scans.md")]
    [InlineData("docs/mimo.md")]
    public void The_commands_of_a_page_run_on_the_sample(string page)
    {
        using var terminal = new Terminal();
        foreach (string command in Commands(page))
        {
            // A pattern stands for the reader's own measurements.
            if (command.Contains('*'))
            {
                Assert.Empty(CommandLine.Parse(command.Split(' ')[1..]).Errors);
            }
            else
            {
                AssertRuns(terminal, command);
            }
        }
    }

    [SkippableFact]
    public void The_cluster_tutorial_runs_on_small_stand_ins()
    {
        const string Page = "docs/cluster.md";
        using var terminal = new Terminal();
        var faint = new BodyFile { Sar = (_, _, _) => 0.1 };
        Array.ForEach(["runs/a.h5", "runs/more/b.h5", "body.h5"], name => faint.Write(terminal[name]));
        File.Copy(Sample.Head, terminal["head.h5"]);
        File.WriteAllText(terminal["cases.toml"], Regex.Match(Text(Page), "```toml\n(.*?)```", RegexOptions.Singleline).Groups[1].Value);
        foreach (string command in Commands(Page))
        {
            AssertRuns(terminal, command.Replace("--resolution 0.1", "--resolution 1").Replace("--shards 100", "--shards 3").Replace("--slurm", "--slurm --dry-run"));
        }
    }

    [Fact]
    public void Every_link_leads_somewhere_and_the_README_lists_every_page()
    {
        string[] pages = [.. Directory.GetFiles(Path.Combine(Needs.RepositoryRoot, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}")];
        Assert.All(pages, page => Assert.Contains($"]({page})", Text("README.md")));
        Assert.All(pages.Append("README.md"), page => Assert.All(Regex.Matches(Text(page), @"\]\((?!http)([^)#]+)"), link =>
            Assert.True(Path.Exists(Path.Combine(Needs.RepositoryRoot, Path.GetDirectoryName(page), link.Groups[1].Value)), $"{page}: {link.Groups[1]}")));
    }

    [Fact]
    public void The_citation_is_of_this_version()
    {
        string version = Sargpu.Process("--version").Run().Succeeded().Out.Trim().Split('+')[0];
        Assert.Contains($"\nversion: {version}\n", Text("CITATION.cff"));
    }

    private static string Text(string page) => File.ReadAllText(Path.Combine(Needs.RepositoryRoot, page));

    private static string[] Commands(string page)
    {
        string[] commands = [.. Regex.Matches(Text(page), "(?m)^(?: {4})?(?:sargpu|dotnet run .* --) (.*)$").Select(line => $"sargpu {line.Groups[1]}")];
        Assert.NotEmpty(commands);
        return commands;
    }

    private static void AssertRuns(Terminal terminal, string command)
    {
        Outcome run = terminal.Run(command);
        Assert.True(run.Status == 0 || (run.Status == 1 && run.Out.Contains("EXCEEDS", StringComparison.Ordinal)), $"{command}\nexit status {run.Status}\n{run.Error}");
    }
}
