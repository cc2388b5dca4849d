using System.Globalization;
using System.Text.RegularExpressions;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Backends.Cpu.Averaging;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Averaging;

/// <summary>Results do not depend on how the work is cut.</summary>
public class CuttingTests
{
    public static TheoryData<string, int> Bodies => new() { { "cpu", 0 }, { "cpu", 1 }, { "cpu", 2 }, { "cpu", 3 }, { "opencl", 4 }, { "opencl", 7 } };

    [SkippableTheory]
    [MemberData(nameof(Bodies))]
    public void The_least_memory_gives_the_same_cells(string name, int seed)
    {
        using IBackend backend = TestBackends.Open(name);
        (Scene scene, AveragingPass request) = Job(seed);
        Run expected = Run.Of(backend.Average, scene, request);
        AveragingPass Within(long bytes) => request with { Resources = new Resources { DeviceMemoryBytes = bytes } };
        long leastBytes = LeastIn(Assert.Throws<MachineException>(() => Run.Of(backend.Average, scene, Within(1))));

        foreach (long bytes in new[] { leastBytes, 2 * leastBytes })
        {
            Run actual = Run.Of(backend.Average, scene, Within(bytes));
            expected.AssertSameCells(actual, 1e-6);
            Run.AssertSameFigures(expected.Result, actual.Result, 1e-6);
            Assert.InRange(actual.Result.Traffic?.PeakDeviceBytes ?? 0, 0, bytes);
        }

        long leastForPeaks = LeastIn(Assert.Throws<MachineException>(() => backend.Average(scene, Within(1))));
        Run.AssertSameFigures(expected.Result, backend.Average(scene, Within(leastForPeaks)), 1e-6);
    }

    [Fact]
    public void A_budget_that_is_too_small_names_the_least_that_will_do()
    {
        using var backend = new CpuBackend();
        (Scene scene, AveragingPass request) = Job(0);
        AveragingPass Within(long bytes) => request with { Resources = new Resources { MemoryBytes = bytes } };

        long leastBytes = LeastIn(Assert.Throws<MachineException>(() => backend.Average(scene, Within(1 << 20))));

        Assert.Throws<MachineException>(() => backend.Average(scene, Within(leastBytes - (1 << 20))));
        Run.AssertSameFigures(backend.Average(scene, request), backend.Average(scene, Within(leastBytes)), 1e-9);
    }

    [Fact]
    public void A_huge_resampled_grid_is_refused_without_being_read()
    {
        using var backend = new CpuBackend();
        Grid grid = TestVolumes.Uniform(41, 43, 45, 4);
        var density = new CountedArray(TestVolumes.Real(grid, (x, _, _) => x < 150 ? 1000 : 0), mostReads: 1000);
        Scene scene = Scene.Create([new Volume("block", grid, density, [new SarSource(new ConstantArray(1))])], resampling: new Resampling(0.03e-3));
        var request = new AveragingPass([1e-2]) { Resources = new Resources { MemoryBytes = 1L << 30 } };

        Assert.True(LeastIn(Assert.Throws<MachineException>(() => backend.Average(scene, request))) > 1L << 30);
    }

    [Theory]
    [InlineData(0, 1, true)]
    [InlineData(2, 7, false)]
    [InlineData(3, 3, false)]
    public void Threads_and_vector_width_change_no_bit(int seed, int threads, bool wide)
    {
        using var backend = new CpuBackend();
        using var device = new CpuWindowDevice(backend, wide);
        (Scene scene, AveragingPass request) = Job(seed);
        Run expected = Run.Of(backend.Average, scene, request);

        Run actual = Run.Of((s, r) => BodySweep.Run(s, r, device), scene, request with { Resources = new Resources { Threads = threads } });

        expected.AssertSameCells(actual, 0);
        Run.AssertSameFigures(expected.Result, actual.Result, 0);
    }

    [SkippableTheory]
    [MemberData(nameof(Bodies))]
    public void Ranges_of_planes_add_up_to_the_whole(string name, int seed)
    {
        using IBackend backend = TestBackends.Open(name);
        (Scene scene, AveragingPass request) = Job(seed);
        Run whole = Run.Of(backend.Average, scene, request);
        var sink = new MemorySink(scene.Grid, 2);
        int[] cuts = [0, 1, 14, 15, scene.Grid.X.Count - 2, scene.Grid.X.Count];

        AverageFigures[] parts = [.. cuts.Zip(cuts.Skip(1), (first, end) => backend.Average(scene, request with { Planes = (first, end), Volumes = sink }))];

        whole.AssertSameCells(new Run(null, sink), 1e-6);
        Assert.Equal(whole.Volumes.SarWKg, sink.SarWKg);
        Assert.Equal(whole.Result.Averages[1].Cells, parts.Aggregate(default(CellCounts), (sum, part) => sum + part.Averages[1].Cells));
        Close.Relative(whole.Result.AbsorbedPowerW, parts.Sum(part => part.AbsorbedPowerW), 1e-9);
    }

    [SkippableTheory]
    [MemberData(nameof(Bodies))]
    public void A_body_seen_before_gives_the_same_figures_from_its_plan(string name, int seed)
    {
        using IBackend backend = TestBackends.Open(name);
        (Scene scene, AveragingPass request) = Job(seed);
        Scene other = Scene.Create([scene.Volumes[0] with { Sources = [new SarSource(TestVolumes.Real(scene.Grid, (x, y, z) => x * x + y + z))] }]);
        var plans = new CubePlanCache();

        backend.Average(scene, request with { Plans = plans });
        AverageFigures planned = backend.Average(other, request with { Plans = plans });
        backend.Average(RandomBodies.Create(seed + 4), request with { Plans = plans });
        backend.Average(scene, request with { MassesKg = [request.MassesKg[0]], Plans = plans });

        Assert.Equal(1, plans.Hits);
        Run.AssertSameFigures(backend.Average(other, request), planned, 1e-9);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void Fingers_whose_cubes_need_a_deeper_window_are_exact(string name)
    {
        using IBackend backend = TestBackends.Open(name);
        Scene scene = Scene.Create([TestVolumes.Sar(
            TestVolumes.Uniform(71, 23, 25, 1.3),
            (x, y, z) => x < 15 || double.Hypot((y % 15) - 7, (z % 16) - 8) < 2.2 ? 1100 : 0,
            (x, y, z) => 1 + x + Math.Sin(y * z))]);
        var request = new AveragingPass([0.5e-3]);
        Run expected = Run.Of("reference", scene, request);
        var parts = new MemorySink(scene.Grid, 1);

        // Parts of a volume never start with the whole body in the window.
        backend.Average(scene, request with { Planes = (0, 40), Volumes = parts });
        backend.Average(scene, request with { Planes = (40, 71), Volumes = parts });

        Assert.True(expected.Result.Averages[0].Peak!.Value.SideM > 2.5 * Math.Cbrt(0.5e-3 / 1100));
        expected.AssertSameCells(new Run(null, parts), 1e-5);
        Close.Relative(
            expected.Result.Averages[0].Peak!.Value.AverageWKg, backend.Average(scene, request with { Planes = (40, 71) }).Averages[0].Peak!.Value.AverageWKg, 1e-5);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2L << 20)]
    public void Volumes_come_once_from_one_read_of_the_source(long? windowBytes)
    {
        using var backend = new CpuBackend();
        Scene scene = RandomBodies.Create(4, cells: 24, length: 8, out CountedArray sar);
        var request = new AveragingPass([1e-4]) { Resources = new Resources { DeviceMemoryBytes = windowBytes } };
        var local = new LocalCounter();
        long before = sar.CellsRead;

        backend.Average(scene, request with { Volumes = local });

        // Beyond that come only the sampled planes, the margins of tiles and the cubes of the sliver.
        Assert.Equal(scene.Grid.CellCount, local.Cells);
        Assert.InRange(sar.CellsRead - before, 1, (windowBytes is null ? 1.2 : 3) * scene.Grid.CellCount);
    }

    [Fact]
    public void A_few_light_cells_need_no_more_memory()
    {
        using var backend = new CpuBackend();
        Grid grid = TestVolumes.Uniform(81, 83, 85, 1);
        long LeastWith(double lightKgM3) => LeastIn(Assert.Throws<MachineException>(() => backend.Average(
            Scene.Create([TestVolumes.Sar(grid, (x, y, z) => x < 3 && y < 1 && z < 1 ? lightKgM3 : 900, (_, _, _) => 1)]),
            new AveragingPass([1e-2]) { Resources = new Resources { DeviceMemoryBytes = 1 } })));

        Assert.InRange(LeastWith(30), 1, 1.3 * LeastWith(900));
    }

    [Fact]
    public void A_cancelled_job_stops()
    {
        using var backend = new CpuBackend();
        using var cancellation = new CancellationTokenSource();
        (Scene scene, AveragingPass request) = Job(0);
        var resources = new Resources { Cancellation = cancellation.Token, Progress = new Canceller(cancellation) };

        Assert.ThrowsAny<OperationCanceledException>(() => backend.Average(scene, request with { Resources = resources }));
    }

    private static (Scene Scene, AveragingPass Request) Job(int seed)
    {
        Scene scene = RandomBodies.Create(seed, cells: 56);
        return (scene, new AveragingPass([.. RandomBodies.MassesKg(scene).Select(massKg => massKg / 8)]));
    }

    private static long LeastIn(MachineException refusal) =>
        long.Parse(Regex.Match(refusal.Message, @"at least (--memory )?(\d+)M").Groups[2].Value, CultureInfo.InvariantCulture) << 20;

    private sealed class LocalCounter : IVolumeSink
    {
        private long cells;

        public long Cells => cells;

        public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg) =>
            Interlocked.Add(ref cells, box.CellCount);

        public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
        {
        }
    }

    private sealed class Canceller(CancellationTokenSource cancellation) : IProgress<double>
    {
        public void Report(double value) => cancellation.Cancel();
    }
}
