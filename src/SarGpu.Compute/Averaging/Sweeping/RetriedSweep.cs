using SarGpu.Compute.Averaging.Distant;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// Sweeps a layout to its end. It starts again on a coarser scale if the power overflows, and with a deeper window
/// if many face cubes outgrow this one.
/// </summary>
internal sealed record RetriedSweep(Scene Scene, IWindowDevice Device, SceneReaders Readers, MemoryBudget Budget, Layouts Layouts)
{
    // Fewer cells than this are swept in a moment.
    private const long NoticeableCells = 1 << 23;

    private long? quickMemoryBytes;
    private double cellsSwept, cellsNeeded;

    /// <summary>If the budget has more than doubled the work so far, the one that would not have.</summary>
    public long? QuickMemoryBytes => cellsSwept > Math.Max(2 * cellsNeeded, NoticeableCells) ? quickMemoryBytes : null;

    public required PowerScale Power { get; init; }

    public required Resources Resources { get; init; }

    /// <param name="layout">The cells, and what to find there.</param>
    /// <param name="before">The results so far, which stay as they are.</param>
    /// <param name="known">The statuses, if the layout does not find them.</param>
    /// <param name="progress">The part of the job that this is.</param>
    /// <returns>The sweep that came to its end, with its results.</returns>
    public SweepJob Run(Layout layout, SweepResults before, CubePlan? known, StageProgress progress)
    {
        Tile? pilot = Power.Hottest is { } hottest && layout.Goal.Bounds.Length > 0
            ? layout.Planner.Around(hottest, layout.Tiles[0].Schedule.SlabPlanes)
            : null;
        while (true)
        {
            FixedPoint scale = layout.Scale with { PerPower = Power.PerPower };
            var job = new SweepJob(Scene, Readers, scale, layout.Goal.Bounds, before.Copy(), known);
            var distant = new DistantCubes(job, layout.Reachable, Budget.DistantCells);
            var wider = new Lazy<Layout?>(() => Layouts.Wider(layout));
            var sweep = new TileSweep(Resources with { Progress = progress }, Device, layout.Tiles, distant, () => wider.Value is not null);
            switch (sweep.Run(job, pilot))
            {
                case SweepEnd.Done:
                    CountWork(layout, distant);
                    return job;
                case SweepEnd.TooManyDistantCubes:
                    layout = wider.Value!;
                    break;
                case SweepEnd.PowerOverflowed when !Power.Measure(layout.Window):
                    throw new InputException(
                        $"{Scene.Name}: the input changed while it was being read. Wait until it is written, and run again.");
            }

            pilot = null;
        }
    }

    private void CountWork(Layout layout, DistantCubes distant)
    {
        double cells = distant.Count * DistantCubes.CellsOfSweep;
        foreach (Tile tile in layout.Tiles)
        {
            cells += tile.Window.CellCount;
        }

        double needed = cells;
        if (layout.Tiles.Length > 1 || distant.Count > 0)
        {
            long reach = distant.ReachLeaving(layout.Planner.WantedFaceReach, layout.Owned.CellCount / DistantCubes.CellsOfSweep);
            Tile roomy = layout.Planner.Uncut(reach, Device.SlabPlanes(Budget.Threads));
            long? bytes = Budget.MemoryFor(roomy);
            needed = bytes is null ? cells : roomy.Window.CellCount;
            quickMemoryBytes = bytes > (quickMemoryBytes ?? 0) ? bytes : quickMemoryBytes;
        }

        cellsSwept += cells;
        cellsNeeded += needed;
    }
}

/// <summary>The progress of a stage, as a part of the job's.</summary>
internal sealed class StageProgress(IProgress<double>? job, double from, double to) : IProgress<double>
{
    public void Report(double value) => job?.Report(from + ((to - from) * value));

    /// <summary>One of some equal parts of this stage.</summary>
    public StageProgress Part(int part, int parts) => new(this, (double)part / parts, (part + 1.0) / parts);
}
