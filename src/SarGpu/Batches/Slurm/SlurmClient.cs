using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using SarGpu.Running;

namespace SarGpu.Batches.Slurm;

/// <summary>Slurm's commands, run with no shell between.</summary>
internal sealed partial class SlurmClient(JobContext context)
{
    /// <summary>Slurm's own default.</summary>
    private const int DefaultMaxArraySize = 1001;

    public bool Has(string program) => Locate(program) is not null;

    public void Require(string program) => _ = Locate(program) ?? throw Absent(program);

    /// <summary>The most tasks that the cluster takes in one array.</summary>
    public int MaxArrayTasks()
    {
        MatchCollection limits = ArrayLimit().Matches(Configuration());
        int most = limits.Select(limit => int.Parse(limit.Groups[1].ValueSpan, CultureInfo.InvariantCulture)).DefaultIfEmpty(DefaultMaxArraySize).Min();
        return most > 0 ? most
            : throw new MachineException("This cluster allows no job arrays (MaxArraySize is 0). Run the batch without --slurm, inside one job.");
    }

    /// <summary>The user's jobs that are waiting or running, with an entry for each task of an array.</summary>
    public IEnumerable<QueuedJob> Queue() =>
        from line in Run("squeue", ["--me", "--all", "--noheader", "--array",
            "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED", "--format=%F %K %j %r"]).Split('\n')
        let fields = line.Trim().Split(' ', 4)
        where fields.Length >= 3
        let task = int.TryParse(fields[1], CultureInfo.InvariantCulture, out int index) ? index : (int?)null
        select new QueuedJob(fields[0], task, fields[2], fields.ElementAtOrDefault(3) ?? "");

    /// <summary>Tells of a submission that Slurm took, but that a rule of the site keeps from ever starting.</summary>
    public void NoteStuck(IEnumerable<QueuedJob> submission)
    {
        QueuedJob[] jobs = [.. submission];
        if (Array.Find(jobs, job => SiteLimits.IsLasting(job.Reason)) is { } stuck)
        {
            context.Notice?.Invoke(
                $"Job {stuck.Number} cannot start ({stuck.Reason}). Run \"scancel {string.Join(' ', jobs.Select(job => job.Number).Distinct())}\", "
                + $"and submit the batch again. {SiteLimits.RemedyFor(stuck.Reason)}".TrimEnd());
        }
    }

    /// <param name="scriptPath">The job's script.</param>
    /// <param name="options">Each as <c>--name=value</c>.</param>
    /// <param name="ifRefused">Where a refusal leaves the batch.</param>
    /// <returns>The job's number.</returns>
    public string Submit(string scriptPath, string[] options, string ifRefused) =>
        Run("sbatch", ["--parsable", .. options, scriptPath], ifRefused).Trim().Split('\n')[^1].Split(';')[0];

    /// <summary>Whether a variable must not reach a command with these arguments.</summary>
    private static bool Interferes(string variable, string[] arguments)
    {
        bool Typed(string option) => Array.Exists(arguments, argument => argument.StartsWith($"--{option}=", StringComparison.Ordinal));
        return variable switch
        {
            // The first would make an array of the finishing job, and the second would wait for it while holding the lock that it needs.
            "SBATCH_ARRAY_INX" or "SBATCH_WAIT" => true,

            // Other ways to ask for what was typed, which Slurm would add to it or refuse beside it.
            "SBATCH_MEM_PER_CPU" or "SBATCH_MEM_PER_GPU" => Typed("mem"),
            "SBATCH_GPUS" or "SBATCH_GPUS_PER_NODE" or "SBATCH_GPUS_PER_TASK" or "SBATCH_GPUS_PER_SOCKET" => Typed("gres"),
            "SBATCH_CPUS_PER_GPU" => Typed("cpus-per-task"),

            // Those of squeue would filter the queue, and make waiting jobs look lost.
            _ => variable.StartsWith("SQUEUE_", StringComparison.Ordinal) || Allowance.Variables.Contains(variable),
        };
    }

    // A dry run must work away from the cluster, and in a real one sbatch goes on to name the fault.
    private string Configuration()
    {
        try
        {
            return Run("scontrol", ["show", "config"]);
        }
        catch (MachineException)
        {
            context.Notice?.Invoke($"scontrol did not tell the cluster's largest array, so it is taken to be {DefaultMaxArraySize}.");
            return "";
        }
    }

    private string Run(string program, string[] arguments, string ifRefused = "Then run the batch again; nothing is lost.")
    {
        string path = Locate(program) ?? throw Absent(program);
        var start = new ProcessStartInfo(path, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment.Keys.Where(name => Interferes(name, arguments)).ToList().ForEach(name => start.Environment.Remove(name));
        if (context.Variable("SBATCH_CLUSTERS") is { Length: > 0 } clusters && program == "squeue")
        {
            start.Environment["SLURM_CLUSTERS"] = clusters;
        }

        using Process process = Process.Start(start)!;
        using CancellationTokenRegistration stop = context.Cancellation.Register(process.Kill);
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        context.Cancellation.ThrowIfCancellationRequested();
        string refusal = error.Result.Trim().ReplaceLineEndings("; ");
        return process.ExitCode == 0 ? output
            : throw new MachineException($"{program} failed: {refusal}\n{SiteLimits.RemedyFor(refusal) ?? "Mend that."} {ifRefused}");
    }

    private string? Locate(string program) =>
        (context.Variable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);

    private static MachineException Absent(string program) =>
        new($"{program} is not on the PATH. Run this on a login node of a Slurm cluster, or leave out --slurm to compute here.");

    [GeneratedRegex(@"(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d{1,9})")]
    private static partial Regex ArrayLimit();
}

/// <param name="Number">The job's, or that of its whole array.</param>
/// <param name="Task">Its index in the array.</param>
/// <param name="Name">The job's name.</param>
/// <param name="Reason">Why it waits.</param>
internal sealed record QueuedJob(string Number, int? Task, string Name, string Reason);
