using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Benchmarking;

/// <summary>One stage on one back end.</summary>
/// <param name="Backend">Its name.</param>
/// <param name="Device">Its hardware.</param>
/// <param name="Stage">The stage.</param>
/// <param name="Cells">The cells that were timed, air included.</param>
/// <param name="Time">The shortest of the runs, after one that compiled the kernels.</param>
/// <param name="Difference">From <c>reference</c>: the largest in any cell over the largest SAR, or in a peak over that peak.</param>
/// <param name="PeaksWKg">At 1 g and 10 g, for averaging.</param>
internal sealed record StageTiming(string Backend, string Device, Stage Stage, long Cells, TimeSpan Time, double Difference, float[] PeaksWKg)
{
    /// <summary>For averaging on a device.</summary>
    public DeviceTraffic? Traffic { get; init; }

    /// <summary>The driver and its version; null where there is none.</summary>
    public string? Driver { get; init; }

    public double CellsPerSecond => Cells / Time.TotalSeconds;
}

/// <summary>Times each stage on some back ends, and compares their results with those of <c>reference</c>.</summary>
internal sealed class BackendBenchmark
{
    public const double FinestStepM = 0.05e-3, CoarsestStepM = 10e-3;

    private const int MostRuns = 5, ReferenceBytesPerCell = 200;
    private const long MostReferenceCells = 8_000_000;
    private static readonly TimeSpan EnoughTime = TimeSpan.FromSeconds(1);
    private readonly double stepM;
    private readonly Resources resources;

    public BackendBenchmark(double stepM, Resources resources)
    {
        if (stepM is not (>= FinestStepM and <= CoarsestStepM))
        {
            throw new InputException($"--step {stepM * 1e3:G6} is out of range. Give {FinestStepM * 1e3:G3} to {CoarsestStepM * 1e3:G3} millimetres.");
        }

        (this.stepM, this.resources, ComparedStepM) = (stepM, resources, stepM);
        long mostCells = Math.Min(MostReferenceCells, (resources.MemoryBytes - resources.ReservedBytes) / ReferenceBytesPerCell);
        while (BenchmarkHead.Create(ComparedStepM).Grid.CellCount > mostCells && 2 * ComparedStepM <= CoarsestStepM)
        {
            ComparedStepM *= 2;
        }
    }

    /// <summary>The step at which <c>reference</c> runs and the results are compared: coarser, where the chosen one is too much for it.</summary>
    public double ComparedStepM { get; }

    /// <param name="backends">Those to time beside <c>reference</c>.</param>
    public List<StageTiming> Run(IReadOnlyList<IBackend> backends)
    {
        List<StageTiming> timings = [];
        Stage[] stages = Enum.GetValues<Stage>();
        foreach (Stage stage in stages)
        {
            foreach (StageTiming timing in Run(stage, backends))
            {
                timings.Add(timing);
                resources.Progress?.Report((double)timings.Count / stages.Length / (backends.Count + 1));
            }

            // The next stage's head takes the place of this one's within the budget.
            GC.Collect();
        }

        return timings;
    }

    private static double Difference(Stage stage, float[] actual, float[] expected)
    {
        double largest = expected.Max();
        return actual.Zip(expected, (a, b) => Math.Abs((double)a - b) / (stage == Stage.Average ? b : largest)).Aggregate(Math.Max);
    }

    private IEnumerable<StageTiming> Run(Stage stage, IReadOnlyList<IBackend> backends)
    {
        var workload = new StageWorkload(stage, ComparedStepM, resources);
        using var reference = new ReferenceBackend();
        (TimeSpan referenceTime, float[] expected) = workload.Run(reference, keep: true);
        yield return new StageTiming(
            reference.Name, reference.Device, stage, workload.Scene.Grid.CellCount, referenceTime, 0, stage == Stage.Average ? expected : []);

        double[] differences = [.. backends.Select(backend => Difference(stage, workload.Run(backend, keep: true).SarWKg, expected))];
        if (ComparedStepM != stepM)
        {
            (workload, expected) = (null, []);
            GC.Collect();
            workload = new StageWorkload(stage, stepM, resources);
        }

        for (int n = 0; n < backends.Count; n++)
        {
            List<(TimeSpan Time, float[] PeaksWKg)> runs = [];
            while (runs.Count < MostRuns && runs.Sum(run => run.Time.Ticks) < EnoughTime.Ticks)
            {
                runs.Add(workload.Run(backends[n]));
            }

            yield return new StageTiming(
                backends[n].Name, backends[n].Device, stage, workload.Scene.Grid.CellCount, runs.Min(run => run.Time), differences[n], runs[0].PeaksWKg)
            {
                Traffic = workload.Traffic,
                Driver = backends[n].Driver,
            };
        }
    }
}
