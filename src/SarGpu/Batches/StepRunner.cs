using System.Text.Json;
using SarGpu.Batches.Cases;
using SarGpu.Batches.State;
using SarGpu.Formats.Shards;
using SarGpu.Running;

namespace SarGpu.Batches;

/// <summary>Runs steps one at a time on one device, and records how each ended.</summary>
internal sealed class StepRunner(BatchFolder folder, JobContext context)
{
    private readonly Ledger ledger = new(folder);

    /// <returns>Null if there was nothing to do: another process did the step meanwhile, or it is a merge whose shards are not all done.</returns>
    public StepRecord? Run(CaseStep step)
    {
        using IDisposable held = folder.Lock(step, context.Cancellation);
        string fingerprint = Ledger.FingerprintOf(step.Case);
        if (ledger.IsDone(step, fingerprint) || (step.IsMerge && !CaseStep.ShardsOf(step.Case).All(shard => ledger.IsDone(shard, fingerprint))))
        {
            return null;
        }

        var begun = new StepRecord(step.Label, fingerprint, ExitStatus.Done, context.Backends.DeviceIndex, [], null, null);
        StepRecord record = Execute(step, begun with { Version = Fingerprint.ProgramVersion });

        // Where locks do not hold, another process may have done the step meanwhile, and removed the parts that this one was merging.
        if (record.Failed && ledger.IsDone(step, fingerprint))
        {
            return null;
        }

        folder.WriteRecord(step, record);

        // The next step plans with the whole budget, so this one's buffers must be gone by then.
        GC.Collect();
        return record;
    }

    private StepRecord Execute(CaseStep step, StepRecord record)
    {
        try
        {
            Job job = step.ToJob(folder);
            string[] outputs = job.Outputs();
            Array.ForEach(outputs, BatchFolder.Prepare);
            Result result = JobRunner.Run(job, context);
            return record with
            {
                Status = result.ExitStatus,
                Error = result.Shortfall,
                Outputs = outputs.ToDictionary(path => path, Fingerprint.OfFile),
                Result = JsonElement.Parse(result.ToJson()),
            };
        }
        catch (Exception error)
        {
            // An interrupted step has not failed: it stays unrecorded.
            context.Cancellation.ThrowIfCancellationRequested();
            var failure = new Failure(error);
            return record with { Status = failure.ExitStatus, Error = failure.Message.ReplaceLineEndings(" ") };
        }
    }
}
