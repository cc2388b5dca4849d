using System.Text.Json;
using SarGpu.Cli.Batch.Cases;
using SarGpu.Cli.Batch.Slurm;
using SarGpu.Cli.Batch.State;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Model;

namespace SarGpu.Cli.Batch;

/// <summary>The things that <c>batch</c> can be asked to do with a folder.</summary>
internal sealed class BatchWork(BatchFolder folder, RunContext context, Resources resources)
{
    private readonly BatchRunner runner = new(folder, context, resources);
    private readonly SlurmClient slurm = new(context);

    public BatchReport RunHere(IReadOnlyList<Case> cases)
    {
        using IDisposable held = folder.Lock(context);
        folder.WriteCases(cases);
        return Summarised(runner.Complete(cases));
    }

    public BatchReport Submit(IReadOnlyList<Case> cases, SlurmRequest request)
    {
        slurm.Require("sbatch");
        slurm.Require("squeue");
        using IDisposable held = folder.Lock(context);
        folder.WriteCases(cases);
        var jobs = new SlurmBatch(folder, slurm);
        if (jobs.Plan(cases, request.StepsPerTask) is { } submission)
        {
            return new BatchReport(ExitStatus.Done) { Receipt = jobs.Submit(submission, request) };
        }

        return (jobs.IsIdle ? Summarised(runner.Finish(cases)) : Status()) with { Receipt = new SlurmReceipt() };
    }

    public BatchReport DryRun(IReadOnlyList<Case> cases, SlurmRequest request) => new(ExitStatus.Done)
    {
        Receipt = new SlurmBatch(folder, slurm).Plan(cases, request.StepsPerTask) is { } submission
            ? new SlurmReceipt(submission.Steps.Length, submission.Tasks, new JobScripts(folder, submission, request).All)
            : new SlurmReceipt(),
    };

    public BatchReport Status()
    {
        Case[] cases = folder.ReadCases();
        return new BatchReport(ExitStatus.Done) { Standing = Standing.Of(cases, folder, new SlurmBatch(folder, slurm).Queued(cases)) };
    }

    /// <summary>One task of a job array.</summary>
    public BatchReport RunTask(string submissionId, int task)
    {
        Submission submission = folder.ReadSubmission(submissionId);
        runner.Run(task < submission.Tasks ? submission.StepsOf(task) : throw new InputException($"The submission {submissionId} has no task {task}."));
        return new BatchReport(runner.Status) { Computed = runner.Computed };
    }

    /// <summary>The job that follows an array.</summary>
    public BatchReport Finish()
    {
        using IDisposable held = folder.Lock(context);
        return Summarised(runner.Finish(folder.ReadCases()));
    }

    private BatchReport Summarised(Standing standing) => new(standing.Status) { Standing = standing, Computed = runner.Computed, SummarisedIn = folder };
}

/// <param name="Status">The <see cref="ExitStatus"/>.</param>
internal sealed record BatchReport(int Status)
{
    public Standing? Standing { get; init; }

    /// <summary>How many cases, shards and merges this process ran.</summary>
    public int? Computed { get; init; }

    public SlurmReceipt? Receipt { get; init; }

    public BatchFolder? SummarisedIn { get; init; }

    public void Write(Utf8JsonWriter json)
    {
        Standing?.Write(json);
        json.WriteOptional("computed", Computed);
        Receipt?.Write(json);
        if (SummarisedIn is { } folder)
        {
            json.WriteStrings("summaries", [folder.SummaryCsv, folder.SummaryJson]);
        }
    }

    public void Print(Printer printer)
    {
        Standing?.Print(printer);
        string?[] lines =
        [
            Computed is { } steps ? $"Ran {Printer.Count(steps)} step(s) now." : null,
            Receipt?.ToString(),
            SummarisedIn is { } folder ? $"The results are in {folder.SummaryCsv} and {Path.GetFileName(folder.SummaryJson)}." : null,
        ];
        lines.OfType<string>().ToList().ForEach(printer.Line);
    }
}
