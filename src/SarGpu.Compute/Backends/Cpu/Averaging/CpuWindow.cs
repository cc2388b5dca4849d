using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>A tile on the CPU: each step is shared out among the workers, and each worker keeps its own small state.</summary>
internal sealed unsafe class CpuWindow<T> : IWindow
    where T : unmanaged, ICubeLanes<T>
{
    // A cache line between the counters of two workers.
    private const int CounterStride = 16;

    private readonly Tile tile;
    private readonly SweepJob job;
    private readonly ParallelLoop loop;
    private readonly WindowMemory memory;
    private readonly TableBuilder<T>[] builders;
    private readonly CentredFitter[][] fitters;
    private readonly PlaneFinisher<T>[][] finishers;

    /// <param name="tile">The cells.</param>
    /// <param name="job">The work.</param>
    /// <param name="arena">Room for the <see cref="WindowMemory"/>, and for each worker and mass <see cref="CpuWindowDevice.WorkerBytes"/>.</param>
    public CpuWindow(Tile tile, SweepJob job, Arena arena)
    {
        this.tile = tile;
        this.job = job;
        loop = job.Readers.Loop;
        memory = new WindowMemory(tile, job.Results.WantsVolumes, arena);
        builders = new TableBuilder<T>[loop.Workers];
        fitters = new CentredFitter[job.Bounds.Length][];
        finishers = new PlaneFinisher<T>[job.Bounds.Length][];
        for (int massIndex = 0; massIndex < job.Bounds.Length; massIndex++)
        {
            var sieve = new BlockSieve(tile, job, memory, massIndex);
            fitters[massIndex] = new CentredFitter[loop.Workers];
            finishers[massIndex] = new PlaneFinisher<T>[loop.Workers];
            for (int worker = 0; worker < loop.Workers; worker++)
            {
                fitters[massIndex][worker] = job.Bounds[massIndex].CellSide > 0
                    ? new UniformFitter<T>(tile, job, memory, sieve, massIndex, arena)
                    : new GradedFitter<T>(tile, job, memory, sieve, massIndex, arena);
                finishers[massIndex][worker] = new PlaneFinisher<T>(tile, job, memory, massIndex, arena);
            }
        }

        for (int worker = 0; worker < loop.Workers; worker++)
        {
            builders[worker] = new TableBuilder<T>(tile, job, memory, arena);
        }
    }

    public bool Load(int first, int end)
    {
        var rowsDone = new int[(end - first + 1) * CounterStride];
        rowsDone[0] = int.MaxValue;
        loop.For(end - first, (worker, plane) =>
            builders[worker].AddPlane(job.Readers[worker], first + plane, ref rowsDone[plane * CounterStride], ref rowsDone[(plane + 1) * CounterStride]));

        double power = 0;
        float peakLocalSar = 0;
        foreach (TableBuilder<T> builder in builders)
        {
            power += builder.Power;
            peakLocalSar = Math.Max(peakLocalSar, builder.PeakLocalSar);
        }

        Box owned = tile.Owned.Intersect(tile.Window with { X0 = first, X1 = end });
        if (!owned.IsEmpty && tile.Goal.Averages)
        {
            long SumOf(in TableRing table) => table.Column(owned.X0, owned.X1, owned.Y0, owned.Y1).Sum(owned.Z0, owned.Z1);
            job.Results.AddTotals(SumOf(memory.Mass), SumOf(memory.Power), peakLocalSar);
        }

        return power < FixedPoint.Capacity;
    }

    public void Fit(int massIndex, int first, int end)
    {
        if (job.Known is null)
        {
            memory.Covers[massIndex].Admit(tile.X.SegmentsPaintedBy(massIndex, end, job.Bounds[massIndex]), loop);
        }

        (int firstRow, int endRow) = tile.Y.Fitted[massIndex];
        int band = BandOf(endRow - firstRow);
        loop.For((endRow - firstRow + band - 1) / band, (worker, part) =>
            fitters[massIndex][worker].Fit(first, end, firstRow + (part * band), Math.Min(firstRow + ((part + 1) * band), endRow)));
    }

    public void Finish(int first, int end)
    {
        int masses = job.Bounds.Length, parts = 2 * loop.Workers;
        loop.For(job.Known is null ? masses * parts : 0, (_, item) =>
        {
            Cover cover = memory.Covers[item / parts];
            cover.ResolveAlongX(first, end, cover.SegmentRows * (item % parts) / parts, cover.SegmentRows * ((item % parts) + 1) / parts);
        });
        loop.For((end - first) * masses, (worker, item) => finishers[masses - 1 - (item / (end - first))][worker].Finish(first + (item % (end - first))));
    }

    public void Dispose()
    {
    }

    // Long enough for the guesses to pay, and short enough for the workers to end together.
    private int BandOf(int rows) => Math.Max(rows / (8 * loop.Workers) / BlockSieve.Width, 1) * BlockSieve.Width;
}
