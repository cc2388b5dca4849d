using System.Diagnostics;
using System.Text.Json;

namespace SarGpu.Tests.Batches;

public sealed class BatchTests : IDisposable
{
    private readonly BatchScratch batch = new();

    public void Dispose() => batch.Dispose();

    [Fact]
    public void A_pattern_makes_one_case_a_file()
    {
        batch.Even("runs/b/port.h5", 2);
        batch.Even("runs/a/port.h5", 1);

        batch.Run(batch["runs/**/p?rt.h5"], "--", "average", "--mass", "5", "--power", "3", "-o", "{name}.h5").Succeeded();

        Assert.Equal(["a/port", "b/port"], batch.Column("name"));
        batch.AssertPeaks("5g_peak_sar_w_kg", 3, 6);
        Close.Relative(6, batch.Summary.Number("cases.1.result.averages.0.peak_sar_w_kg"), 1e-5);
        Close.Relative(6, Sargpu.Json("average", Path.Combine(batch.Results, "b/port.h5")).Number("peak_local_sar_w_kg"), 1e-6);
    }

    [Fact]
    public void Results_below_a_pattern_are_not_taken_for_inputs()
    {
        batch.Even("a.h5", 1);
        string[] words = [batch["**/*.h5"], "--", "-o", "{name}.h5"];

        Assert.Equal([1, 0], [batch.Computed(words), batch.Computed(words)]);
    }

    [Fact]
    public void A_manifest_gives_each_case_its_own_command_files_and_options()
    {
        batch.Even("in/a.h5", 1);
        batch.Even("in/b.h5", 4);
        string manifest = batch.Manifest("""
            [defaults]
            mass = [10]
            power = 2

            [[case]]
            name = "both"
            files = ["in/a.h5", "in/b.h5"]
            combine = "fcs"
            power = [1, 0.25]

            [[case]]
            each = "in/*.h5"
            source-power = 0.5
            shards = 3
            limit = "icnirp"
            output = "{name}.h5"

            [[case]]
            name = "check"
            command = "verify"
            files = "in/a.h5"
            """);

        batch.Run(manifest).Exited(1);

        batch.AssertPeaks("10g_peak_sar_w_kg", 4, 4, 16, 2);
        Assert.Equal(["done", "check_failed", "check_failed", "done"], batch.Column("status"));
        Assert.Equal(["a.h5", "b.h5"], Directory.GetFiles(batch.Results, "*.h5", SearchOption.AllDirectories).Select(Path.GetFileName).Order());
        Assert.Equal(0, batch.Run(manifest, "--json").Exited(1).Json.Number("computed"));
    }

    [Fact]
    public void Studies_and_sweeps_have_their_headlines_and_the_files_that_they_name_count_as_inputs()
    {
        string scan = batch["zoom.csv"];
        File.Copy(Path.Combine(Needs.RepositoryRoot, "data", "study", "1950_zoom.csv"), scan);
        File.WriteAllText(
            batch["stated.toml"], "[[band]]\nname = 'a'\nfrequency_mhz = 900\nsar_10g = 0.43\n[[band]]\nname = 'b'\nfrequency_mhz = 2450\nsar_10g = 0.02");
        File.WriteAllText(batch["scanned.toml"], "[[band]]\nname = 'a'\nfrequency_mhz = 1950\nzoom = 'zoom.csv'");
        File.WriteAllText(
            batch["beams.csv"], "name,power_1,phase_1,power_2,phase_2,power_3,phase_3,power_4,phase_4\nfirst,1,0,0,0,0,0,0,0\nsecond,0,0,1,0,0,0,0,0");
        string manifest = batch.Manifest($$"""
            defaults = { command = "multiband", mass = 10 }
            case = [{ files = "stated.toml" }, { files = "scanned.toml" }, { command = "sweep", files = '{{Sample.Head}}', codebook = "beams.csv" }]
            """);

        Assert.Equal(3, batch.Computed(manifest));
        File.AppendAllText(scan, "\n");

        Assert.Equal(1, batch.Computed(manifest));
        Close.Relative(0.45, double.Parse(batch.Column("method1_sar_w_kg")[0], provider: null), 1e-12);
        Assert.Equal("second", batch.Column("10g_excitation")[2]);
        Close.Relative(9.259832, double.Parse(batch.Column("10g_peak_sar_w_kg")[2], provider: null), 1e-4);
    }

    [Fact]
    public void A_batch_shows_and_counts_its_cases_warnings_and_verdicts()
    {
        batch.Even("a.h5", 1);
        batch.Even("b.h5", 3);
        batch.Even("c.h5", 1e-25f);

        Outcome run = batch.Run(batch["*.h5"], "--json", "--", "average", "--mass", "10", "--limit", "icnirp").Exited(1);

        string[] counts = ["within", "exceeded", "inconclusive", "check_failed", "warning_codes.fields-unnormalised"];
        Assert.Equal([1, 1, 1, 2, 1], counts.Select(key => run.Json.Number($"counts.{key}")));
        Assert.Matches("warning: c: .*unnormalised", run.Error);
        Assert.Equal(["within", "exceeded", "inconclusive"], batch.Column("limit_verdict"));
    }

    [Fact]
    public void A_failed_case_is_recorded_and_the_others_go_on()
    {
        batch.Even("a.h5", 1);
        File.WriteAllText(batch["b.h5"], "");
        batch.Even("c.h5", 3);

        JsonElement first = batch.Run(batch["*.h5"], "--json").Exited(2).Json;

        Assert.Equal(["done", "failed", "done"], batch.Column("status"));
        Assert.Contains("empty", batch.Column("error")[1], StringComparison.Ordinal);
        Assert.Equal("b", first.Text("failures.0.name"));
        Assert.Equal(1, batch.Run(batch["*.h5"], "--json").Exited(2).Json.Number("computed"));
        Assert.Contains("b failed:", batch.Run("--status").Succeeded().Out, StringComparison.Ordinal);

        batch.Even("b.h5", 2);

        Assert.Equal(1, batch.Computed(batch["*.h5"]));
        batch.AssertPeaks("1g_peak_sar_w_kg", 1, 2, 3);
    }

    [Fact]
    public void A_second_run_does_only_what_has_changed()
    {
        string changing = batch.Even("a.h5", 1);
        batch.Even("b.h5", 2);
        int Computed(params string[] options) => batch.Computed([batch["*.h5"], "--", "-o", "{name}.h5", .. options]);
        Assert.Equal([2, 0, 0], [Computed(), Computed(), Computed("--threads", "1")]);

        DateTime written = File.GetLastWriteTimeUtc(changing);
        File.SetLastWriteTimeUtc(batch.Even("a.h5", 5), written);
        Assert.Equal(1, batch.Run("--status", "--json").Json.Number("counts.missing"));
        Assert.Equal(1, Computed());

        File.Delete(Path.Combine(batch.Results, "b.h5"));
        Assert.Equal(1, Computed());

        File.WriteAllText(Directory.GetFiles(batch.Results, "case.json", SearchOption.AllDirectories)[0], "{");
        Assert.Equal(1, Computed());

        Assert.Equal(2, Computed("--power", "2"));
        batch.AssertPeaks("1g_peak_sar_w_kg", 10, 4);
    }

    [Theory]
    [InlineData("files = 'a.h5'\nmas = 10", "line 6", "Did you mean \"mass\"")]
    [InlineData("files = 'a.h5'\nmass = -1", "line 4", "greater than 0")]
    [InlineData("files = 'absent.h5'", "line 4", "does not exist")]
    [InlineData("each = 'absent*.h5'", "line 5", "no such file")]
    [InlineData("mass = 1", "line 4", "no input")]
    [InlineData("files = 'a.h5'\nname = ''", "line 4", "name is empty")]
    [InlineData("files = 'a.h5'\nname = 'first'", "line 4", "same name")]
    [InlineData("files = 'a.h5'\noutput = 'x/../first.h5'", "line 4", "also that of case \"first\"")]
    [InlineData("files = 'a.h5'\noutput = '../a.h5'", "line 4", "is an input")]
    [InlineData("files = 'a.h5'\noutput = '../cases.toml'", "line 4", "is an input")]
    [InlineData("files = 'a.h5'\noutput = 'summary.csv'", "line 4", "batch's own files")]
    [InlineData("files = 'a.h5'\ncommand = 'batch'", "line 6", "not a command that a batch can run")]
    [InlineData("files = 'a.h5'\ncommand = 'verify'\nshards = 2", "line 4", "cannot be cut into shards")]
    [InlineData("files = 'a.h5'\nshards = 0.5", "line 6", "whole number")]
    public void A_manifest_is_checked_whole_before_any_case_starts(string secondCase, string line, string cause)
    {
        File.Copy(batch.Even("a.h5", 1), batch["first.h5"]);
        string manifest = batch.Manifest($"[[case]]\nfiles = 'first.h5'\noutput = '{{name}}.h5'\n[[case]]\n{secondCase}");

        batch.Run(manifest).Refused(manifest, line, cause);

        Assert.False(Directory.Exists(batch.Results));
    }

    [Fact]
    public void Misplaced_options_are_refused()
    {
        batch.Even("a.h5", 1);
        batch.Even("b.h5", 1);

        batch.Run(batch["*.h5"], "--mass", "10").Refused("--mass", "follow --");
        batch.Run(batch["*.h5"], "--", "-o", "same.h5").Refused("{name}");
        batch.Run(batch["*.h5"], "--partition", "gpu").Refused("--slurm");
        batch.Run("--status").Refused("no batch");
        batch.Run().Refused("no cases");
    }

    [SkippableFact]
    public void Awkward_names_stay_text()
    {
        Needs.That(!OperatingSystem.IsWindows(), "a file system that takes any name");
        string[] names = ["-rf $HOME 'a' 100%", "=1+1", "[red]頭, \"x\""];
        Array.ForEach(names, name => batch.Even($"in/{name}.h5", 1));

        batch.Run(batch["in/*.h5"], "--", "-o", "{name}.h5").Succeeded();

        Assert.Equal([$"'{names[0]}", $"'{names[1]}", names[2]], batch.Column("name"));
        Assert.Equal(names, batch.Summary.At("cases").EnumerateArray().Select(entry => entry.Text("name")));
        Assert.All(names, name => Assert.True(File.Exists(Path.Combine(batch.Results, $"{name}.h5"))));
    }

    [Fact]
    public async Task Two_batches_on_one_folder_do_each_case_once()
    {
        double[] levelsWKg = [1, 2, 3, 4, 5, 6];
        Array.ForEach(levelsWKg, level => batch.Even($"{level}.h5", level));

        int[] computed = await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => Task.Run(() => batch.Computed(batch["*.h5"], "--", "-o", "{name}.h5"))));

        Assert.Equal(6, computed.Sum());
        batch.AssertPeaks("1g_peak_sar_w_kg", levelsWKg);
    }

    [SkippableFact]
    public void Cases_spread_over_the_devices()
    {
        TestBackends.Open("opencl").Dispose();
        double[] levelsWKg = [1, 2, 3, 4];
        Array.ForEach(levelsWKg, level => batch.Even($"{level}.h5", level));

        // Each device compiles its own kernels, and convert has the fewest.
        ProcessStartInfo start = Sargpu.Process("batch", batch["*.h5"], "-o", batch.Results, "--backend", "opencl", "--", "convert", "-o", "{name}.h5");
        start.Environment["POCL_DEVICES"] = "pthread pthread";

        start.Run().Succeeded();

        IEnumerable<double> devices = Directory.GetFiles(batch.Results, "case.json", SearchOption.AllDirectories)
            .Select(record => JsonElement.Parse(File.ReadAllText(record)).Number("device"));
        Assert.InRange(devices.Distinct().Count(), 2, 4);
        Assert.All(batch.Column("backend"), backend => Assert.Equal("opencl", backend));
        Assert.All(levelsWKg, level => Close.Relative(
            level, Sargpu.Json("average", Path.Combine(batch.Results, $"{level}.h5")).Number("averages.0.peak_sar_w_kg"), 1e-5));
    }
}
