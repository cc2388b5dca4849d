using System.Text.Json;
using SarGpu.Cli.Batch.Cases;
using SarGpu.Cli.Batch.State;
using SarGpu.Cli.Shell;
using SarGpu.Formats.Shards;

namespace SarGpu.Cli.Batch;

/// <summary>Runs steps one at a time on one device, and records how each ended.</summary>
internal sealed class StepRunner(BatchFolder folder, RunContext context)
{
    private readonly Ledger ledger = new(folder);

    /// <returns>Null if there was nothing to do: another process did the step meanwhile, or it is a merge whose shards are not all done.</returns>
    public StepRecord? Run(Step step)
    {
        using IDisposable held = folder.Lock(step, context.Cancellation);
        string fingerprint = Ledger.FingerprintOf(step.Case);
        if (ledger.IsDone(step, fingerprint) || (step.IsMerge && !Step.ShardsOf(step.Case).All(shard => ledger.IsDone(shard, fingerprint))))
        {
            return null;
        }

        StepRecord record = Execute(step.Run(folder), new StepRecord(step.Label, fingerprint, ExitStatus.Done, context.Backends.DeviceIndex, [], null, null));
        folder.WriteRecord(step, record);

        // The next step plans with the whole budget, so this one's buffers must be gone by then.
        GC.Collect();
        return record;
    }

    private StepRecord Execute(Case run, StepRecord record)
    {
        try
        {
            string[] outputs = run.Outputs();
            Array.ForEach(outputs, BatchFolder.Prepare);
            using var json = new StringWriter();
            int status = CommandLine.Execute(run.Words(), context with { Out = json, Error = TextWriter.Null, OutIsTerminal = false, ErrorIsTerminal = false });
            var stamps = outputs.ToDictionary(path => path, Fingerprint.OfFile);
            return record with { Status = status, Outputs = stamps, Result = JsonElement.Parse(json.ToString()) };
        }
        catch (Exception error)
        {
            // An interrupted step has not failed: it stays unrecorded.
            context.Cancellation.ThrowIfCancellationRequested();
            var failure = Failure.From(error);
            return record with { Status = failure.Status, Error = failure.Message.ReplaceLineEndings(" ") };
        }
    }
}
