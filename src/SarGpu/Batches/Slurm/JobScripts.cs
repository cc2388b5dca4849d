using SarGpu.Batches.State;

namespace SarGpu.Batches.Slurm;

/// <summary>What to ask of the cluster, with the memory and threads of each task where they are named.</summary>
internal sealed record SlurmRequest(SlurmOptions Options, long? MemoryBytes, int? Cpus)
{
    public int StepsPerTask => Options.PerTask ?? 1;
}

/// <summary>One job of a submission.</summary>
/// <param name="Kind">Names its script.</param>
/// <param name="Script">It repeats the resources, so that it can be submitted by hand too.</param>
/// <param name="Options">For sbatch's command line, where they beat the SBATCH_* variables, as a script's own lines do not.</param>
internal sealed record JobScript(string Kind, string Script, string[] Options);

/// <summary>The two jobs of a submission. Cases' names and paths are not in their scripts, but in the submission's file.</summary>
internal sealed class JobScripts(BatchFolder folder, Submission submission, SlurmRequest request)
{
    public string[] All => submission.Tasks > 0 ? [Array.Script, Finish.Script] : [Finish.Script];

    public JobScript Array => Job(
        "array",
        "%a",
        [
            ("job-name", Submission.JobName(submission.Id, finish: false)),
            ("array", $"0-{submission.Tasks - 1}{(request.Options.MaxRunning is { } most ? $"%{most}" : "")}"),
        ],
        $"--submission {submission.Id} --task \"$SLURM_ARRAY_TASK_ID\"");

    /// <summary>
    /// Merges shards and writes the summaries. It follows the array however that ends, so failures are summarised too.
    /// It asks for all that a task does, since a partition may run no job without a GPU.
    /// </summary>
    public JobScript Finish => Job("finish", "finish", [("job-name", Submission.JobName(submission.Id, finish: true))], "--finish");

    /// <summary>
    /// Paths go to sbatch only as arguments, since <c>#SBATCH</c> lines have no safe quoting. In a log's name Slurm expands % unless it is
    /// doubled, and expands nothing if the name holds a backslash; all tasks then append to one log.
    /// </summary>
    private string[] PathOptions(string logSuffix)
    {
        string stem = Path.Combine(folder.Slurm, submission.Id);
        string log = stem.Contains('\\') ? $"{stem.Replace(@"\", @"\\")}.log" : $"{stem.Replace("%", "%%")}.{logSuffix}.log";
        return [$"--chdir={folder.Root}", $"--output={log}", "--open-mode=append"];
    }

    private JobScript Job(string kind, string logSuffix, (string Name, object? Value)[] own, string role)
    {
        SlurmOptions asked = request.Options;
        string? memory = request.MemoryBytes is { } bytes ? $"{Math.Max(1, bytes >> 20)}M" : null;
        (string Name, object? Value)[] directives =
        [
            .. own,
            ("cpus-per-task", request.Cpus),
            ("gres", asked.Gpus is { } gpus ? $"gpu:{gpus}" : null),
            ("ntasks", 1),
            ("partition", asked.Partition),
            ("account", asked.Account),
            ("time", asked.Time),
            ("mem", memory),
        ];
        string[] options = [.. directives.Where(directive => directive.Value is not null).Select(directive => $"--{directive.Name}={directive.Value}")];
        string[] command = [.. asked.Launcher, "batch", "--output", folder.Root, .. memory is null ? [] : new[] { "--memory", memory }];
        string script = string.Join('\n', ["#!/bin/sh", .. options.Select(option => $"#SBATCH {option}"), $"exec {ShellWords.Join(command)} {role}\n"]);
        return new JobScript(kind, script, [.. options, .. PathOptions(logSuffix)]);
    }
}
