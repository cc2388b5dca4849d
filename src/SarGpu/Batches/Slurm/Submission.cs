using SarGpu.Batches.Cases;

namespace SarGpu.Batches.Slurm;

/// <summary>What one job array was given to do. It is written before the array is submitted and never changed.</summary>
/// <param name="Id">Names its file, its logs and its jobs.</param>
/// <param name="Steps">Shared out among the tasks in runs of about equal length, so that cases of one body stay together.</param>
/// <param name="Tasks">The size of the array.</param>
internal sealed record Submission(string Id, CaseStep[] Steps, int Tasks)
{
    private const string JobPrefix = "sargpu-", FinishSuffix = "-finish";

    public static Submission Of(CaseStep[] steps, int stepsPerTask, int maxTasks) => new(
        $"{DateTime.UtcNow:yyyyMMdd-HHmmss-fff}-{Random.Shared.Next(1 << 16):x4}",
        steps,
        Math.Min(maxTasks, (int)Math.Ceiling(steps.Length / (double)stepsPerTask)));

    /// <summary>Jobs are found again by name, which holds even if the submitting process died before it learnt their numbers.</summary>
    public static string JobName(string id, bool finish) => JobPrefix + id + (finish ? FinishSuffix : "");

    public CaseStep[] StepsOf(int task) => Steps[Boundary(task)..Boundary(task + 1)];

    private int Boundary(int task) => (int)((long)task * Steps.Length / Tasks);
}
