using SarGpu.Batches.Cases;
using SarGpu.Batches.Slurm;
using SarGpu.Batches.State;
using SarGpu.Running;

namespace SarGpu.Batches;

/// <summary>The things that a batch can be asked to do with its folder.</summary>
internal sealed class BatchWork(Job job, BatchRequest request, JobContext context, BatchFolder folder)
{
    private readonly BatchRunner runner = new(folder, context);
    private readonly SlurmClient slurm = new(context);

    /// <summary>Memory and threads are those of a task, where they are named.</summary>
    private SlurmRequest Cluster => new(request.Slurm, context.Machine.MemoryBytes, context.Machine.Threads);

    public static BatchResult Run(Job job, BatchRequest request, JobContext context)
    {
        var work = new BatchWork(job, request, context with { Machine = job.Machine.Over(context.Machine) }, new BatchFolder(request.Folder!));
        return JobRunner.KeepingOutputs(() => request switch
        {
            { StatusOnly: true } => work.Status(),
            { Finishes: true } => work.Finish(),
            { SubmissionId: { } id } => work.RunTask(id, request.Task ?? 0),
            { Slurm.Submit: false } => work.RunHere(work.Cases()),
            { Slurm.DryRun: true } => work.DryRun(work.Cases()),
            _ => work.Submit(work.Cases()),
        });
    }

    private IReadOnlyList<Case> Cases()
    {
        // The batch's device is its cases' too. Its memory and threads are shared out when they run.
        EngineOptions device = context.Machine with { MemoryBytes = null, Threads = null };
        var list = new CaseList(folder, new Job(new BenchmarkRequest(), []) { Machine = device }.Settings(), request.Shards ?? 0);
        if (request.Template is null && job.Files is [var manifest] && manifest.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
        {
            Manifest.AddTo(list, manifest, folder);
        }
        else
        {
            IReadOnlyList<string> patterns = job.Files.Count > 0 ? job.Files : throw new InputException("There are no cases. Name a manifest, or files.");
            PatternCases.AddTo(list, patterns, folder, request.Template ?? new Job(new AverageRequest(), []));
        }

        return list.Cases;
    }

    private BatchResult RunHere(IReadOnlyList<Case> cases)
    {
        using IDisposable held = folder.Lock(context);
        folder.TrySummaries();
        folder.WriteCases(cases);
        return Summarised(runner.Complete(cases));
    }

    private BatchResult Submit(IReadOnlyList<Case> cases)
    {
        slurm.Require("sbatch");
        slurm.Require("squeue");
        using IDisposable held = folder.Lock(context);
        folder.WriteCases(cases);
        var jobs = new SlurmBatch(folder, slurm);
        if (jobs.Plan(cases, Cluster.StepsPerTask) is { } submission)
        {
            return new BatchResult(ExitStatus.Done) { Slurm = jobs.Submit(submission, Cluster) };
        }

        BatchResult result = jobs.IsIdle ? Summarised(runner.Finish(cases)) : Status();
        result.Slurm = new SlurmRecord();
        return result;
    }

    private BatchResult DryRun(IReadOnlyList<Case> cases) => new(ExitStatus.Done)
    {
        Slurm = new SlurmBatch(folder, slurm).Plan(cases, Cluster.StepsPerTask) is { } submission
            ? new SlurmRecord(submission.Steps.Length, submission.Tasks) { Scripts = new JobScripts(folder, submission, Cluster).All }
            : new SlurmRecord(),
    };

    private BatchResult Status()
    {
        Case[] cases = folder.ReadCases();
        return CaseCensus.Of(cases, folder, new SlurmBatch(folder, slurm).Queued(cases)).ToResult(ExitStatus.Done);
    }

    /// <summary>One task of a job array.</summary>
    private BatchResult RunTask(string submissionId, int task)
    {
        Submission submission = folder.ReadSubmission(submissionId);
        runner.Run(task < submission.Tasks ? submission.StepsOf(task) : throw new InputException($"The submission {submissionId} has no task {task}."));
        return new BatchResult(runner.Status) { Computed = runner.Computed };
    }

    /// <summary>The job that follows an array.</summary>
    private BatchResult Finish()
    {
        using IDisposable held = folder.Lock(context);
        return Summarised(runner.Finish(folder.ReadCases()));
    }

    private BatchResult Summarised(CaseCensus census)
    {
        BatchResult result = census.ToResult(census.Status);
        result.Computed = runner.Computed;
        result.Summaries = [folder.SummaryCsv, folder.SummaryJson];
        return result;
    }
}
