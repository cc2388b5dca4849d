namespace SarGpu.Batches.Slurm;

/// <summary>What to do about the rules of a site, by the words in which Slurm names them.</summary>
internal static class SiteLimits
{
    /// <summary>The first that matches holds. Slurm's general sentence on policies names several limits, so it comes last.</summary>
    private static readonly (string[] Signs, string Remedy)[] Rules =
    [
        (["invalid partition", "No partition", "use this partition"], "Give a --partition that sinfo lists for you."),
        (["SubmitJob", "job array", "unable to accept job"], "Each task of an array counts as a job, so give each more cases with --per-task."),
        (["MaxWall", "TimeLimit", "time limit is", "time limit spec"], "Give a --time that the partition allows, and more --shards if that is too short."),
        (["GRES", "generic resource"], "Give the --gpus that this partition asks for, or another --partition."),
        (["Mem"], "Give a --memory that the partition allows."),
        (["Cpu", "processors"], "Give --threads that the partition allows."),
        (["Invalid account", "InvalidAccount", "AccountNotAllowed"], "Give an --account that may use this --partition."),
        (["Invalid qos", "InvalidQOS", "QOSNotAllowed"], "Set SBATCH_QOS to one that your account may use."),
        (["node configuration", "PartitionConfig", "BadConstraints"], "Ask for no more --memory, --threads and --gpus than one node of the partition has."),
        (["job submit limit"], "If the number of jobs is the limit, give each task more cases with --per-task; else ask for less --time, --memory or --gpus."),
    ];

    /// <summary>Reasons for which a job waits for ever, unlike one that waits its turn.</summary>
    private static readonly string[] Lasting =
        ["QOSMin", "PerJob", "PerNode", "PartitionTimeLimit", "PartitionNodeLimit", "PartitionConfig", "BadConstraints", "Invalid", "NotAllowed"];

    /// <summary>Null for words that name no known rule.</summary>
    public static string? RemedyFor(string words) =>
        Array.Find(Rules, rule => Array.Exists(rule.Signs, sign => words.Contains(sign, StringComparison.OrdinalIgnoreCase))).Remedy;

    public static bool IsLasting(string reason) => Array.Exists(Lasting, sign => reason.Contains(sign, StringComparison.Ordinal));
}
