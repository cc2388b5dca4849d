using SarGpu.Batches.State;

namespace SarGpu.Batches.Slurm;

/// <summary>What to ask of the cluster, with the memory and threads of each task where they are named.</summary>
internal sealed record SlurmRequest(SlurmOptions Options, long? MemoryBytes, int? Cpus)
{
    public int StepsPerTask => Options.PerTask ?? 1;
}

/// <summary>The two scripts of a submission. Cases' names and paths are not in them, but in the submission's file.</summary>
internal sealed class JobScripts(BatchFolder folder, Submission submission, SlurmRequest request)
{
    public string[] All => submission.Tasks > 0 ? [Array, Finish] : [Finish];

    public string Array => Script(
        [
            ("job-name", Submission.JobName(submission.Id, finish: false)),
            ("array", $"0-{submission.Tasks - 1}{(request.Options.MaxRunning is { } most ? $"%{most}" : "")}"),
            ("cpus-per-task", request.Cpus),
            ("gres", request.Options.Gpus is { } gpus ? $"gpu:{gpus}" : null),
        ],
        $"--submission {submission.Id} --task \"$SLURM_ARRAY_TASK_ID\"");

    /// <summary>Merges shards and writes the summaries. It follows the array however that ends, so failures are summarised too.</summary>
    public string Finish => Script([("job-name", Submission.JobName(submission.Id, finish: true))], "--finish");

    /// <summary>
    /// Paths go to sbatch as arguments, since <c>#SBATCH</c> lines have no safe quoting. In a log's name Slurm expands % unless it is doubled,
    /// and expands nothing if the name holds a backslash; all tasks then append to one log.
    /// </summary>
    public string[] PathOptions(string logSuffix)
    {
        string stem = Path.Combine(folder.Slurm, submission.Id);
        string log = stem.Contains('\\') ? $"{stem.Replace(@"\", @"\\")}.log" : $"{stem.Replace("%", "%%")}.{logSuffix}.log";
        return [$"--chdir={folder.Root}", $"--output={log}", "--open-mode=append"];
    }

    private string Script((string Name, object? Value)[] own, string role)
    {
        string? memory = request.MemoryBytes is { } bytes ? $"{Math.Max(1, bytes >> 20)}M" : null;
        (string Name, object? Value)[] directives =
            [.. own, ("ntasks", 1), ("partition", request.Options.Partition), ("account", request.Options.Account), ("time", request.Options.Time), ("mem", memory)];
        string[] command = [.. request.Options.Launcher, "batch", "--output", folder.Root, .. memory is null ? [] : new[] { "--memory", memory }];
        return string.Join('\n', [
            "#!/bin/sh",
            .. directives.Where(directive => directive.Value is not null).Select(directive => $"#SBATCH --{directive.Name}={directive.Value}"),
            $"exec {ShellWords.Join(command)} {role}\n"]);
    }
}
