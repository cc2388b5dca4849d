using System.Text.Json;

namespace SarGpu.Tests.Batches;

public sealed class SlurmTests : IDisposable
{
    private readonly BatchScratch batch = new();

    public void Dispose() => batch.Dispose();

    [SkippableFact]
    public void A_real_cluster_gives_the_local_results_though_a_task_is_cancelled()
    {
        using var cluster = new SlurmCluster();
        cluster.Start();
        Array.ForEach(["-a $x", "it's 100%j"], name => new BodyFile().Write(batch[$"in/{name}.h5"]));
        string manifest = batch.Manifest("""
            defaults = { output = "{name}.h5" }
            case = [
                { name = "slow", files = "in/-a $x.h5", backend = "reference", resolution = 0.6 },
                { each = "in/*.h5", power = 2 },
                { name = "sharded", files = "in/-a $x.h5", shards = 3 },
            ]
            """);
        string remote = batch["on $HOME 'cluster' \"%j\""];
        Outcome Batch(params string[] words) => cluster.Run([.. Sargpu.Launcher, "batch", "-o", remote, "--json", .. words]).Succeeded();
        JsonElement Submit() => Batch(manifest, "--slurm", "--partition", "test", "--time", "10", "--memory", "1G", "--max-running", "2").Json;

        cluster.Run("scontrol", "update", "PartitionName=test", "State=DOWN").Succeeded();
        JsonElement first = Submit();
        Assert.Equal([6, SlurmCluster.MaxArraySize], [first.Number("slurm.steps"), first.Number("slurm.tasks")]);
        JsonElement waiting = Submit();
        Assert.Equal([0, 4], [waiting.Number("slurm.steps"), waiting.Number("counts.queued")]);

        cluster.Run("scontrol", "update", "PartitionName=test", "State=UP").Succeeded();
        Processes.Await(
            () => new DirectoryInfo(remote).GetFiles(".slow.h5.*").Any(file => file is { Exists: true, Length: > 0 }), "the slow case's output");
        cluster.Run("scancel", $"{first.Text("slurm.array_job")}_0").Succeeded();
        cluster.AwaitEmptyQueue();
        JsonElement cancelled = Batch("--status").Json;
        Assert.Equal([3, 1], [cancelled.Number("counts.done"), cancelled.Number("counts.missing")]);
        Assert.Equal(
            2, cluster.Run("squeue", "--noheader", "--states=all", "--format=%N").Out.Split('\n', StringSplitOptions.RemoveEmptyEntries).Distinct().Count());

        Assert.Equal(1, Submit().Number("slurm.steps"));
        cluster.AwaitEmptyQueue();

        batch.Run(manifest).Succeeded();
        Assert.Equal(BatchScratch.SummariesIn(batch.Results), BatchScratch.SummariesIn(remote));
        Assert.All(Directory.GetFiles(batch.Results, "*.h5"), local =>
            AveragedFile.AssertSame(local, Path.Combine(remote, Path.GetFileName(local)), "1g", "10g"));
        Assert.Empty(Directory.GetFiles(remote, "*.partial", SearchOption.AllDirectories));
        Assert.Equal(7, Directory.GetFiles(remote, "*.log", SearchOption.AllDirectories).Length);
        Assert.Equal(0, Submit().Number("slurm.steps"));
    }

    [Fact]
    public void A_dry_run_prints_the_scripts_and_writes_nothing()
    {
        string[] request = ["--partition", "gpu,long", "--account", "em", "--time", "1-12:00", "--memory", "8G", "--threads", "4", "--gpus", "2", "--max-running", "50"];

        string scripts = WithoutSlurm([batch.Even("a.h5", 1), "--shards", "1500", "--dry-run", .. request]).Succeeded().Out;

        Assert.All(
            ["array=0-1000%50", "partition=gpu,long", "account=em", "time=1-12:00", "mem=8192M", "cpus-per-task=4", "gres=gpu:2"],
            directive => Assert.Contains($"\n#SBATCH --{directive}\n", scripts.ReplaceLineEndings("\n"), StringComparison.Ordinal));
        Assert.Contains("--finish", scripts, StringComparison.Ordinal);
        Assert.False(Directory.Exists(batch.Results));
    }

    [SkippableFact]
    public void A_refused_submission_is_reported_and_arrays_keep_to_the_schedulers_own_cap()
    {
        Mock("scontrol", "echo 'MaxArraySize = 9000'; echo 'SchedulerParameters = bf_continue,max_array_tasks=7'");
        Mock("squeue", "");
        Mock("sbatch", "echo 'invalid partition specified' >&2; exit 1");
        Outcome Submit(params string[] words) => OnMocks(["--shards", "20", .. words]);

        Submit().Failed(3, "sbatch failed: invalid partition specified");
        JsonElement again = Submit("--dry-run", "--json").Succeeded().Json;

        Assert.Equal([20, 7], [again.Number("slurm.steps"), again.Number("slurm.tasks")]);
    }

    [SkippableFact]
    public void Both_jobs_get_the_typed_options_on_the_command_line_where_no_variable_beats_them()
    {
        Mock("scontrol", "");
        Mock("squeue", "");
        Mock("sbatch", $"echo \"$* \" >> '{batch["calls"]}'; echo 7");

        OnMocks("--partition", "gpu", "--gpus", "1", "--account", "grant", "--time", "2:00:00").Succeeded();

        string[] calls = File.ReadAllLines(batch["calls"]);
        Assert.Equal(2, calls.Length);
        Assert.All(["partition=gpu", "gres=gpu:1", "account=grant", "time=2:00:00"], option => Assert.All(calls, call => Assert.Contains($"--{option} ", call)));
    }

    [SkippableFact]
    public void A_sites_limit_on_jobs_is_answered_with_the_option_that_meets_it()
    {
        Mock("scontrol", "");
        Mock("squeue", "");
        Mock("sbatch", "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1");

        OnMocks("--shards", "20").Failed(3, "--per-task");
    }

    [Fact]
    public void A_missing_sbatch_is_a_clear_error() => WithoutSlurm(batch.Even("a.h5", 1)).Failed(3, "sbatch is not on the PATH");

    [Theory]
    [InlineData("--partition", "gpu\n#SBATCH --qos=high")]
    [InlineData("--account", "a b")]
    [InlineData("--time", "2h")]
    public void Only_plain_words_reach_a_script(string option, string value) =>
        Assert.Contains(option, WithoutSlurm(batch.Even("a.h5", 1), "--dry-run", option, value).Exited(2).Error, StringComparison.Ordinal);

    private void Mock(string program, string script)
    {
        Needs.That(!OperatingSystem.IsWindows(), "a POSIX shell");
        File.WriteAllText(batch["script"], $"#!/bin/sh\n{script}\n");
        Processes.Run("install", "-D", batch["script"], batch[$"bin/{program}"]).Succeeded();
    }

    private Outcome OnMocks(params string[] words) =>
        Sargpu.Run(name => name == "PATH" ? batch["bin"] : null, ["batch", batch.Even("a.h5", 1), "-o", batch.Results, "--slurm", .. words]);

    private Outcome WithoutSlurm(params string[] words) =>
        Sargpu.Run(_ => null, ["batch", "-o", batch.Results, "--slurm", .. words]);
}
