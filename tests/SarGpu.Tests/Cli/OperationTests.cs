using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace SarGpu.Tests.Cli;

/// <summary>The program among other programs, on a machine with limits.</summary>
public sealed class OperationTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_input_that_is_overwritten_under_a_run_is_an_error_and_one_that_is_renamed_over_is_not(bool renamed)
    {
        string input = new BodyFile { Sar = (_, _, _) => 2 }.Write(scratch["in.h5"]), other = new BodyFile { Sar = (_, _, _) => 5 }.Write(scratch["new.h5"]);

        Outcome run = Paused(Slow(input, scratch["out.h5"]), () => Processes.Run(renamed ? "mv" : "cp", other, input).Succeeded());

        if (renamed)
        {
            Close.Relative(2, run.Succeeded().Json.Number("averages.0.peak_sar_w_kg"), 1e-5);
        }
        else
        {
            run.Refused("in.h5", "changed while it was read");
            Assert.False(File.Exists(scratch["out.h5"]));
        }
    }

    [SkippableFact]
    public void Two_runs_keep_each_others_outputs_where_locks_do_not_hold()
    {
        string input = new BodyFile().Write(scratch["in.h5"]), stem = scratch[new string('n', 70)];
        ProcessStartInfo first = Slow(input, $"{stem}0.h5"), second = Sargpu.Process("average", input, "-o", $"{stem}1.h5");
        Array.ForEach([first, second], start => start.Environment["DOTNET_SYSTEM_IO_DISABLEFILELOCKING"] = "1");

        Paused(first, () => second.Run().Succeeded()).Succeeded();

        Assert.Equal([input, $"{stem}0.h5", $"{stem}1.h5"], Directory.GetFiles(scratch.Folder).Order());
    }

    [SkippableFact]
    public void A_finished_output_that_cannot_take_its_name_is_kept_under_another()
    {
        string input = new BodyFile().Write(scratch["in.h5"]);

        JsonElement result = Paused(Slow(input, scratch["out.h5"]), () => Directory.CreateDirectory(scratch["out.h5/inside"])).Exited(3).Json;

        Assert.Contains("output-not-replaced", result.Texts("warning_codes"));
        string kept = Assert.Single(Directory.GetFiles(scratch.Folder).Except([input]));
        Close.Relative(result.Number("absorbed_power_w"), Sargpu.Json("average", kept, "--mass", "1").Number("absorbed_power_w"), 1e-6);
    }

    [SkippableFact]
    public void An_output_is_flushed_before_it_is_renamed_and_a_failed_flush_keeps_the_old_one()
    {
        Processes.Need("strace");
        string input = new BodyFile().Write(scratch["in.h5"]);
        Outcome Traced(params string[] options) => Processes.Run(
            ["strace", "-f", "-y", "-o", scratch["calls"], "-e", "trace=fsync,rename", .. options, .. Sargpu.Launcher, "average", input, "-o", scratch["out.h5"]]);

        File.WriteAllText(scratch["out.h5"], "earlier");
        Traced("-e", "inject=fsync:error=EDQUOT").Failed(3, "out.h5");
        Assert.Equal("earlier", File.ReadAllText(scratch["out.h5"]));

        Traced().Succeeded();
        Assert.Matches(@"(?s)fsync\(\d+<[^>]*\.partial>\).*rename\(""[^""]*\.partial""", File.ReadAllText(scratch["calls"]));
    }

    [Fact]
    public void Json_is_ascii_in_any_locale()
    {
        ProcessStartInfo start = Sargpu.Process("info", new BodyFile().Write(scratch["頭部.h5"]), "--json");
        start.Environment["LC_ALL"] = "en_US.ISO-8859-1";
        start.StandardOutputEncoding = Encoding.Latin1;

        Outcome run = start.Run().Succeeded();

        Assert.True(Ascii.IsValid(run.Out));
        Assert.Equal(scratch["頭部.h5"], run.Json.Text("files.0.path"));
    }

    [SkippableFact]
    public void A_hundred_thousand_beams_keep_to_the_budget_and_print_a_short_table()
    {
        var random = new Random(1);
        IEnumerable<string> beams = Enumerable.Range(0, 100_000).Select(n => $"b{n},{string.Join(',', Enumerable.Range(0, 4).Select(_ => random.Next(360)))}");
        File.WriteAllLines(scratch["beams.csv"], beams.Prepend("name,phase_1,phase_2,phase_3,phase_4"));
        string[] sweep = ["sweep", Sample.Head, "--codebook", scratch["beams.csv"], "--total-power", "1", "--backend", "cpu"];

        (Outcome run, double peakMiB) = Measured([.. sweep, "--memory", "300M"]);

        Assert.InRange(run.Succeeded().Out.Split('\n').Length, 10, 200);
        Assert.InRange(peakMiB, 50, 300);
        Sargpu.Run([.. sweep, "--memory", "120M"]).Failed(3, "--memory");
    }

    [SkippableFact]
    public void The_tasks_of_one_node_share_its_memory()
    {
        string[] node = ["SLURM_MEM_PER_NODE=1200", "SLURM_NTASKS=6", "SLURM_STEP_TASKS_PER_NODE=6"];

        (Outcome run, double peakMiB) = Measured(["average", Sample.Head, "--resolution", "0.5", "--mass", "1", "--backend", "cpu"], node);

        run.Succeeded();
        Assert.InRange(peakMiB, 50, 200);
    }

    [SkippableFact]
    public void The_default_budget_fits_a_limit_on_the_address_space()
    {
        Needs.That(OperatingSystem.IsLinux(), "ulimit");
        string[] job = ["average", Sample.Head, "--resolution", "0.4", "--backend", "cpu", "-o", scratch["big.h5"]];

        Processes.Run(["sh", "-c", "ulimit -v 4000000 && exec \"$@\"", "-", .. Sargpu.Launcher, .. job]).Succeeded();
    }

    private static ProcessStartInfo Slow(string input, string output) =>
        Sargpu.Process("average", input, "-o", output, "--backend", "reference", "--resolution", "0.8", "--mass", "1", "--json");

    // Stops a run once its output has begun, and lets it go on afterwards.
    private Outcome Paused(ProcessStartInfo start, Action meanwhile)
    {
        Needs.That(OperatingSystem.IsLinux(), "POSIX signals");
        return start.Run(process =>
        {
            Processes.Await(
                () => process.HasExited || new DirectoryInfo(scratch.Folder).GetFiles(".*").Any(file => file is { Exists: true, Length: > 0 }), "the output");
            Processes.Run("sh", "-c", $"kill -STOP {process.Id}").Succeeded();
            meanwhile();
            Processes.Run("sh", "-c", $"kill -CONT {process.Id}").Succeeded();
        });
    }

    private (Outcome Run, double PeakMiB) Measured(string[] words, params string[] variables)
    {
        Processes.Need("time");
        Outcome run = Processes.Run(["env", .. variables, "time", "-f", "%M", "-o", scratch["kib"], .. Sargpu.Launcher, .. words]);
        return (run, double.Parse(File.ReadLines(scratch["kib"]).Last(), provider: null) / 1024);
    }
}
