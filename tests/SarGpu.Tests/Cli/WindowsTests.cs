using System.Text.Json;

namespace SarGpu.Tests.Cli;

/// <summary>The win-x64 build under Wine, against this build.</summary>
public sealed class WindowsTests(Wine wine) : IClassFixture<Wine>, IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void The_main_job_gives_the_figures_of_Linux_and_a_report()
    {
        File.Copy(Sample.Head, scratch["頭部.h5"]);
        string[] drive = ["--power", "0.25", "--phase", "0,90,180,270", "--resolution", "0.75", "--backend", "cpu", "--json"];

        JsonElement windows = Run(["average", "頭部.h5", .. drive, "--report", "report.html"]).Succeeded().Json;

        Assert.Equal(Sargpu.Run(["average", Sample.Head, .. drive]).Json.At("averages").ToString(), windows.At("averages").ToString().ReplaceLineEndings("\n"));
        Assert.StartsWith("頭部.h5", windows.Text("drive.sources.0.name"));
        Assert.Contains("<svg", File.ReadAllText(scratch["report.html"]));
    }

    [SkippableFact]
    public void A_study_gives_the_figure_of_Linux()
    {
        string study = Path.Combine(Needs.RepositoryRoot, "data", "study", "study.toml");

        JsonElement windows = Run("multiband", $"Z:{study.Replace('/', '\\')}", "--json").Succeeded().Json;

        Close.Relative(Sargpu.Json("multiband", study).Number("sar_w_kg"), windows.Number("sar_w_kg"), 1e-9);
    }

    [SkippableFact]
    public void Wildcards_expand()
    {
        Array.ForEach([1, 2], n => new BodyFile { Sar = (_, _, _) => n }.Write(scratch[$"runs/{n}.h5"]));

        Close.Relative(3, Run("average", @"runs\*.h5", "--json").Succeeded().Json.Number("averages.0.peak_sar_w_kg"), 1e-5);
    }

    [SkippableFact]
    public void An_interrupted_batch_leaves_no_partial_file_and_resumes_in_a_folder_of_another_case()
    {
        Array.ForEach([1, 2], n => new BodyFile { Sar = (_, _, _) => n }.Write(scratch[$"{n}.h5"]));
        DirectoryInfo results = Directory.CreateDirectory(scratch["Results"]);
        string[] batch =
            ["batch", @"**\*.h5", "-o", "results", "--json", "--", "average", "--mass", "1", "--backend", "reference", "--resolution", "0.7", "-o", "{name}.h5"];

        wine.Start(scratch.Folder, [wine.Program, .. batch]).Run(process =>
        {
            Processes.Await(() => process.HasExited || results.GetFiles(".2.h5.*").Any(file => file is { Exists: true, Length: > 0 }), "the second output");
            Processes.Run("sh", "-c", $"kill -INT {process.Id}").Succeeded();
        }).Exited(130);

        Assert.Empty(results.GetFiles("*.partial", SearchOption.AllDirectories));
        Assert.Equal([1, 0], Enumerable.Range(0, 2).Select(_ => Run(batch).Succeeded().Json.Number("computed")));
        Assert.Equal(["1.h5", "2.h5"], results.GetFiles("*.h5").Select(file => file.Name).Order());
    }

    [SkippableFact]
    public void An_output_that_is_held_open_is_found_before_the_work()
    {
        new BodyFile().Write(scratch["in.h5"]);
        File.WriteAllText(scratch["out.h5"], "earlier");
        File.WriteAllText(scratch["job.cmd"], $"@\"Z:{wine.Program.Replace('/', '\\')}\" average in.h5 -o out.h5 < out.h5\r\n");

        Outcome run = wine.Start(scratch.Folder, "cmd", "/c", "job.cmd").Run();

        Assert.Contains("another program", run.Error);
        Assert.Empty(run.Out);
        Assert.Equal("earlier", File.ReadAllText(scratch["out.h5"]));
    }

    private Outcome Run(params string[] words) => wine.Start(scratch.Folder, [wine.Program, .. words]).Run();
}
