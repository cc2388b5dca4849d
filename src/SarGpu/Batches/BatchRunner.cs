using System.Diagnostics;
using SarGpu.Batches.Cases;
using SarGpu.Batches.State;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Running;

namespace SarGpu.Batches;

/// <summary>Runs a batch's steps in this process: one at a time on each device, with kernels and cubes kept from step to step.</summary>
/// <param name="folder">The batch's.</param>
/// <param name="context">The batch's. Its memory and threads are shared out among the devices.</param>
internal sealed class BatchRunner(BatchFolder folder, JobContext context)
{
    /// <summary>How many steps this process ran.</summary>
    public int Computed { get; private set; }

    /// <summary>The gravest exit status among them.</summary>
    public int Status { get; private set; }

    /// <summary>Does all that is missing, and writes the summaries.</summary>
    public CaseCensus Complete(IReadOnlyList<Case> cases)
    {
        Run([.. cases.SelectMany(new Ledger(folder).Missing).Where(step => !step.IsMerge)]);
        return Finish(cases);
    }

    /// <summary>Merges the cases whose shards are all done, and writes the summaries.</summary>
    public CaseCensus Finish(IReadOnlyList<Case> cases)
    {
        var ledger = new Ledger(folder);
        Run([.. cases.Where(@case => @case.Shards > 0).Select(ledger.Missing).Where(steps => steps.Length == 1).Select(steps => steps[0])]);
        foreach (Case merged in cases.Where(@case => folder.PartsOf(@case).Length > 0 && ledger.Missing(@case).Length == 0))
        {
            Array.ForEach(folder.PartsOf(merged), File.Delete);
        }

        return new Summary(folder).Write(cases);
    }

    public void Run(IReadOnlyList<CaseStep> steps)
    {
        int devices = Math.Min(steps.Count, steps.Select(BackendOf).Distinct().Select(BackendFactory.DeviceCount).DefaultIfEmpty().Max());
        Resources resources = context.Resources;
        long start = Stopwatch.GetTimestamp();
        int taken = -1, ended = 0;
        Parallel.For(0, devices, (device, loop) =>
        {
            using var backends = new BackendPool(device);
            var runner = new StepRunner(folder, context with
            {
                Backends = backends,
                Plans = new CubePlanCache(),
                Progress = null,
                Machine = new EngineOptions { MemoryBytes = resources.MemoryBytes / devices, Threads = Math.Max(1, resources.Threads / devices) },
            });
            for (int next; !loop.IsExceptional && (next = Interlocked.Increment(ref taken)) < steps.Count;)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                StepRecord? record = runner.Run(steps[next]);
                lock (steps)
                {
                    ended++;
                    context.Progress?.Report(ended / (double)steps.Count);
                    Note(record, $"[{ended}/{steps.Count}]", Stopwatch.GetElapsedTime(start) / ended * (steps.Count - ended));
                }
            }
        });
    }

    /// <summary>The back end whose devices the step may be spread over.</summary>
    private static string BackendOf(CaseStep step) =>
        step.IsMerge || step.Case.ValueOf("--device") is not null ? "cpu" : step.Case.ValueOf("--backend")?.ToLowerInvariant() ?? BackendFactory.Auto;

    private void Note(StepRecord? record, string place, TimeSpan left)
    {
        if (record is null)
        {
            return;
        }

        Computed++;
        Status = Math.Max(Status, record.Status);
        string ending = $"{BatchCounts.NameOf(CaseCensus.StateOf(record))}, {(int)left.TotalHours}:{left:mm\\:ss} left";
        context.Log?.Invoke($"{place} {record.Name}: {ending}{(record.Failed ? $". {record.Error}" : "")}");
    }
}
