using System.Diagnostics;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Benchmarking;

internal enum Stage
{
    /// <summary>One field from twice the step, by cubics, to local SAR.</summary>
    Resample,

    /// <summary>The true vector sum of four fields.</summary>
    Sum,

    /// <summary>1 g and 10 g cubes over local SAR.</summary>
    Average,
}

/// <summary>One stage's work on the benchmark head.</summary>
internal sealed class StageWorkload
{
    private const int SummedSources = 4, BoxCells = 1 << 19;
    private readonly Stage stage;
    private readonly Resources resources;
    private readonly bool streamed;

    /// <summary>The head is made once and held if that takes at most half of the budget, and otherwise made as it is read.</summary>
    public StageWorkload(Stage stage, double stepM, Resources resources)
    {
        Volume head = stage switch
        {
            Stage.Resample => BenchmarkHead.Create(2 * stepM, sources: 1),
            Stage.Sum => BenchmarkHead.Create(stepM, SummedSources),
            _ => BenchmarkHead.Create(stepM),
        };
        long bytes = sizeof(float) * head.Grid.CellCount * (stage == Stage.Average ? 2 : 2 + (6 * head.Sources.Count));
        streamed = bytes > (resources.MemoryBytes - resources.ReservedBytes) / 2 || 2 * head.Grid.CellCount > Array.MaxLength;
        (this.stage, this.resources) = (stage, resources with { ReservedBytes = resources.ReservedBytes + (streamed ? 0 : bytes), Progress = null });
        var drive = new Drive { PhaseDeg = stage == Stage.Sum ? [0, 90, 180, 270] : [] };
        Scene = Scene.Create([streamed ? head : Hold(head)], drive, new Resampling(stage == Stage.Resample ? stepM : null));
    }

    public Scene Scene { get; }

    /// <summary>What the last run of the averaging stage moved to and from its device, if it had one.</summary>
    public DeviceTraffic? Traffic { get; private set; }

    /// <param name="backend">Where to compute.</param>
    /// <param name="keep">Whether to keep every cell's local SAR, in the stages that give it.</param>
    /// <returns>The time without that of making the head, and the results: the peaks, or the cells that were kept.</returns>
    public (TimeSpan Time, float[] SarWKg) Run(IBackend backend, bool keep = false)
    {
        long start = Stopwatch.GetTimestamp();
        (TimeSpan readTime, float[] sarWKg) = stage == Stage.Average ? Average(backend) : ReadAll(backend, keep);
        return (Stopwatch.GetElapsedTime(start) - (streamed ? readTime : TimeSpan.Zero), sarWKg);
    }

    private (TimeSpan, float[]) Average(IBackend backend)
    {
        AverageFigures result = backend.Average(Scene, new AveragingPass([1e-3, 1e-2]) { Resources = resources });
        Traffic = result.Traffic;
        return (result.ReadTime, [.. result.Averages.Select(average => (float)average.Peak!.Value.AverageWKg)]);
    }

    private (TimeSpan, float[]) ReadAll(IBackend backend, bool keep)
    {
        float[] kept = new float[keep ? Scene.Grid.CellCount : 0];

        // Boxes large enough for a GPU, but several for each thread and a small part of the budget.
        long sharedCells = Math.Min(Scene.Grid.CellCount / 8, (resources.MemoryBytes - resources.ReservedBytes) / 256);
        int boxCells = (int)Math.Clamp(sharedCells / resources.Threads, 1, BoxCells);
        TimeSpan readTime = backend.Walk(Scene, (0, Scene.Grid.X.Count), boxCells, resources, (reader, capacity) =>
        {
            float[] density = new float[capacity], sar = new float[keep ? 0 : capacity];
            return box => reader.ReadLocalSar(box, density, keep ? kept.AsSpan((int)Scene.Grid.IndexOf(box.X0, box.Y0, 0)) : sar);
        });
        return (readTime, kept);
    }

    private Volume Hold(Volume head)
    {
        Grid grid = head.Grid;
        MemoryArray InMemory(ICellArray array)
        {
            int plane = grid.Y.Count * grid.Z.Count * array.FloatsPerCell;
            var values = new float[grid.X.Count * plane];
            resources.For(0, grid.X.Count, i => array.Read(grid.Bounds with { X0 = i, X1 = i + 1 }, values.AsSpan(i * plane, plane)));
            return new MemoryArray(grid, values, array.FloatsPerCell);
        }

        MemoryArray? conductivity = head.Sources[0] is FieldSource first ? InMemory(first.Conductivity!) : null;
        Source Held(Source source) => source is FieldSource field
            ? field with { Components = [.. field.Components.Select(InMemory)], Conductivity = conductivity }
            : new SarSource(InMemory(((SarSource)source).Sar));
        return head with { Density = InMemory(head.Density!), Sources = [.. head.Sources.Select(Held)] };
    }
}
