using SarGpu.Batches.Cases;
using SarGpu.Batches.State;

namespace SarGpu.Batches.Slurm;

/// <summary>A batch's jobs on a Slurm cluster, as the queue shows them at one moment.</summary>
internal sealed class SlurmBatch
{
    private readonly BatchFolder folder;
    private readonly SlurmClient slurm;
    private readonly HashSet<string> liveJobs = [], heldSteps = [], heldCases = [];
    private bool finishIsQueued;

    /// <summary>Reads the queue before any record is read, so that a task which ends meanwhile is not taken for lost.</summary>
    public SlurmBatch(BatchFolder folder, SlurmClient slurm)
    {
        (this.folder, this.slurm) = (folder, slurm);
        string[] ids = folder.SubmissionIds();
        ILookup<string, QueuedJob> queue = (ids.Length > 0 && slurm.Has("squeue") ? slurm.Queue() : []).ToLookup(job => job.Name);
        foreach (string id in ids)
        {
            QueuedJob[] tasks = [.. queue[Submission.JobName(id, finish: false)]], finish = [.. queue[Submission.JobName(id, finish: true)]];
            liveJobs.UnionWith(tasks.Concat(finish).Select(job => job.Number));
            slurm.NoteStuck(tasks.Concat(finish));
            if (tasks.Length > 0 && folder.ReadSubmission(id) is var submission)
            {
                CaseStep[] steps = [.. tasks.Where(job => job.Task < submission.Tasks).SelectMany(job => submission.StepsOf(job.Task!.Value))];
                heldSteps.UnionWith(steps.Select(Identity));
                heldCases.UnionWith(steps.Select(step => step.Case.Name));
            }

            // A finishing job waits only for the arrays before it, and the ids are in order of time.
            finishIsQueued = finish.Length > 0 || (finishIsQueued && tasks.Length == 0);
        }
    }

    /// <summary>Whether none of the batch's jobs waits or runs.</summary>
    public bool IsIdle => liveJobs.Count == 0;

    /// <summary>The names of the cases that wait in the queue.</summary>
    public HashSet<string> Queued(IEnumerable<Case> cases) =>
        [.. heldCases, .. cases.Where(@case => finishIsQueued && @case.Shards > 0 && new Ledger(folder).Missing(@case) is [_]).Select(@case => @case.Name)];

    /// <summary>What is neither done nor in the queue. Null when no job is needed.</summary>
    public Submission? Plan(IEnumerable<Case> cases, int stepsPerTask)
    {
        CaseStep[] missing = [.. cases.SelectMany(new Ledger(folder).Missing)];
        CaseStep[] steps = Array.FindAll(missing, step => !step.IsMerge && !heldSteps.Contains(Identity(step)));
        return steps.Length > 0 ? Submission.Of(steps, stepsPerTask, slurm.MaxArrayTasks())
            : (missing.Length > 0 || !IsIdle) && !finishIsQueued ? Submission.Of([], 1, 0)
            : null;
    }

    public SlurmRecord Submit(Submission submission, SlurmRequest request)
    {
        var scripts = new JobScripts(folder, submission, request);
        folder.WriteSubmission(submission);
        string Send(JobScript job, string[] more, string ifRefused) =>
            slurm.Submit(folder.WriteScript($"{submission.Id}.{job.Kind}.sh", job.Script), [.. job.Options, .. more], ifRefused);

        string? array = submission.Tasks > 0 ? Send(scripts.Array, [], $"Then run the batch again; none of its {submission.Tasks} task(s) was submitted.") : null;
        string[] earlier = [.. liveJobs.Append(array).OfType<string>()];
        string[] dependency = earlier.Length > 0 ? [$"--dependency=afterany:{string.Join(':', earlier)}"] : [];
        string finish = Send(scripts.Finish, dependency, earlier.Length == 0
            ? "Then run the batch again; nothing is lost."
            : $"Job {earlier[^1]} is in the queue, and only the job that merges and summarises is missing: run the batch again once tasks have ended.");
        return new SlurmRecord(submission.Steps.Length, submission.Tasks) { ArrayJob = array, FinishJob = finish };
    }

    private static string Identity(CaseStep step) => string.Join('\0', [step.Label, .. step.Case.Words()]);
}
