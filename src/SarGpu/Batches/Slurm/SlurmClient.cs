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
            "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED", "--format=%F %K %j"]).Split('\n')
        let fields = line.Trim().Split(' ', 3)
        where fields.Length == 3
        select new QueuedJob(fields[0], int.TryParse(fields[1], CultureInfo.InvariantCulture, out int task) ? task : null, fields[2]);

    /// <returns>The job's number.</returns>
    public string Submit(string scriptPath, IEnumerable<string> options) =>
        Run("sbatch", ["--parsable", .. options, scriptPath]).Trim().Split('\n')[^1].Split(';')[0];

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

    private string Run(string program, string[] arguments)
    {
        string path = Locate(program) ?? throw Absent(program);
        var start = new ProcessStartInfo(path, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // These would filter the queue, and make waiting jobs look lost.
        start.Environment.Keys.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal)).ToList().ForEach(name => start.Environment.Remove(name));
        using Process process = Process.Start(start)!;
        using CancellationTokenRegistration stop = context.Cancellation.Register(process.Kill);
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        context.Cancellation.ThrowIfCancellationRequested();
        return process.ExitCode == 0 ? output
            : throw new MachineException(
                $"{program} failed: {error.Result.Trim().ReplaceLineEndings("; ")}\nMend that and run the batch again; nothing is lost.");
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
internal sealed record QueuedJob(string Number, int? Task, string Name);
