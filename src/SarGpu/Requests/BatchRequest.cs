using System.Text.RegularExpressions;
using SarGpu.Options;

namespace SarGpu;

/// <summary>Run many cases, or the shards of one, here or on a Slurm cluster. A second run does only what is missing.</summary>
public sealed record BatchRequest : Request
{
    /// <summary>The folder in which summaries, outputs and records go.</summary>
    [Option("--output", "FOLDER", "Where summaries, outputs and records go.", IsRequired = true)]
    public string? Folder { get; init; }

    /// <summary>
    /// What to do with each of the batch's files. Its own files follow that file, and <c>{name}</c> in any of its paths is
    /// the case's name. Without it the batch's one file is a TOML manifest, or else each file is averaged.
    /// </summary>
    public Job? Template { get; init; }

    /// <summary>Into how many shards each case's volume is cut.</summary>
    [Option("--shards", "N", "Cut each case's volume into N shards, and merge them.", Most = OptionText.MostShards)]
    public int? Shards { get; init; }

    /// <summary>Whether only to show where the folder's batch stands.</summary>
    [Option("--status", "Show where the folder's batch stands, and run nothing.")]
    public bool StatusOnly { get; init; }

    /// <inheritdoc cref="SlurmOptions"/>
    [OptionGroup]
    public SlurmOptions Slurm { get; init; } = new();

    /// <summary>For job scripts: the submission that this task belongs to.</summary>
    [Option("--submission", "ID", "", IsHidden = true)]
    internal string? SubmissionId { get; init; }

    [Option("--task", "N", "", Least = 0, IsHidden = true)]
    internal int? Task { get; init; }

    /// <summary>For job scripts: this is the job that merges and summarises.</summary>
    [Option("--finish", "", IsHidden = true)]
    internal bool Finishes { get; init; }

    internal override void Check() => Require(Folder!.Length > 0, "--output is empty. Name a folder.");
}

/// <summary>How a batch goes to a Slurm cluster. The job's memory and threads, where it names them, are those of each task.</summary>
public sealed record SlurmOptions : ICheckedOptions
{
    // What is plain in an #SBATCH line, which has no safe quoting.
    private const string Name = @"[A-Za-z0-9_][A-Za-z0-9_.,@+-]*";
    private const string Duration = @"([0-9]+-)?[0-9]+(:[0-9]+){0,2}|UNLIMITED|INFINITE";

    /// <summary>Whether the batch goes to the cluster at all.</summary>
    [Option("--slurm", "Submit what is missing as a job array, and a job that merges and summarises.")]
    public bool Submit { get; init; }

    /// <summary>Whether only to return the job scripts, and to submit and write nothing.</summary>
    [Option("--dry-run", "Print the job scripts; submit and write nothing.")]
    public bool DryRun { get; init; }

    /// <summary>Slurm's partition.</summary>
    [Option("--partition", "NAME", "Slurm's partition.")]
    public string? Partition { get; init; }

    /// <summary>Slurm's account to charge.</summary>
    [Option("--account", "NAME", "Slurm's account to charge.")]
    public string? Account { get; init; }

    /// <summary>The time limit of each task, as Slurm writes it.</summary>
    [Option("--time", "H:MM:SS", "Time limit of each task.")]
    public string? Time { get; init; }

    /// <summary>The GPUs for each task.</summary>
    [Option("--gpus", "N", "GPUs for each task.", Most = 64)]
    public int? Gpus { get; init; }

    /// <summary>The most tasks to run at once.</summary>
    [Option("--max-running", "N", "The most tasks to run at once.", Most = 1_000_000)]
    public int? MaxRunning { get; init; }

    /// <summary>The cases or shards for each task. The default is 1, or as many as the cluster's largest array calls for.</summary>
    [Option("--per-task", "N", "Cases or shards for each task. Default: 1, or as many as the cluster's largest array calls for.", Most = 1_000_000)]
    public int? PerTask { get; init; }

    /// <summary>The words that start the <c>sargpu</c> command on a node.</summary>
    public IReadOnlyList<string> Launcher { get; init; } = ["sargpu"];

    void ICheckedOptions.Check()
    {
        RequirePlain("--partition", Partition, Name, "a partition's name");
        RequirePlain("--account", Account, Name, "an account's name");
        RequirePlain("--time", Time, Duration, "a time such as 30, 2:00:00 or 1-12");
        if (!Submit && OptionInfo.AllOf(typeof(SlurmOptions)).Find(option => option.SettingsIn(this).Length > 0) is { } stray)
        {
            throw new InputException($"{stray.Name} is for jobs on a cluster. Add --slurm, or leave it out.");
        }
    }

    private static void RequirePlain(string option, string? text, string pattern, string what)
    {
        if (text is not null && !Regex.IsMatch(text, $@"\A({pattern})\z"))
        {
            throw new InputException($"{option}: '{text}' is not {what}.");
        }
    }
}
