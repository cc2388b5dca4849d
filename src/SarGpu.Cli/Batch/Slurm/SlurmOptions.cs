using System.CommandLine;
using System.Text.RegularExpressions;
using SarGpu.Cli.Options;

namespace SarGpu.Cli.Batch.Slurm;

/// <summary><c>--slurm</c> and what goes with it.</summary>
internal sealed class SlurmOptions
{
    private const string Name = @"[A-Za-z0-9_][A-Za-z0-9_.,@+-]*", Duration = @"([0-9]+-)?[0-9]+(:[0-9]+){0,2}|UNLIMITED|INFINITE";

    private readonly Option<bool> slurm = new("--slurm") { Description = "Submit what is missing as a job array, and a job that merges and summarises." };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Print the job scripts; submit and write nothing." };
    private readonly Option<string?> partition = Plain("--partition", "NAME", "Slurm's partition.", Name, "a partition's name");
    private readonly Option<string?> account = Plain("--account", "NAME", "Slurm's account to charge.", Name, "an account's name");
    private readonly Option<string?> time = Plain("--time", "H:MM:SS", "Time limit of each task.", Duration, "a time such as 30, 2:00:00 or 1-12");
    private readonly Option<int?> gpus = ValueOption.Count("--gpus", "N", "GPUs for each task.", most: 64);
    private readonly Option<int?> maxRunning = ValueOption.Count("--max-running", "N", "The most tasks to run at once.", most: 1_000_000);

    private readonly Option<int?> perTask = ValueOption.Count(
        "--per-task", "N", "Cases or shards for each task. Default: 1, or as many as the cluster's largest array calls for.", most: 1_000_000);

    public SlurmOptions(Command command) => Array.ForEach([slurm, .. Details], command.Add);

    private Option[] Details => [dryRun, partition, account, time, gpus, maxRunning, perTask];

    public bool IsDryRun(ParseResult args) => args.GetValue(dryRun);

    /// <summary>Null without <c>--slurm</c>. Memory and threads are those of a task, where the user named them.</summary>
    public SlurmRequest? Read(ParseResult args, long? memoryBytes, int? threads)
    {
        if (args.GetValue(slurm))
        {
            return new SlurmRequest(
                args.GetValue(partition), args.GetValue(account), args.GetValue(time), memoryBytes, threads,
                args.GetValue(gpus), args.GetValue(maxRunning), args.GetValue(perTask) ?? 1);
        }

        return Array.Find(Details, option => args.GetResult(option) is { Implicit: false }) is { } stray
            ? throw new InputException($"{stray.Name} is for jobs on a cluster. Add --slurm, or leave it out.")
            : null;
    }

    private static Option<string?> Plain(string name, string helpName, string description, string pattern, string what) =>
        ValueOption.Create<string?>(name, helpName, description, text =>
            Regex.IsMatch(text, $@"\A({pattern})\z") ? text : throw new FormatException($"'{text}' is not {what}."));
}
