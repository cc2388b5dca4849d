using System.Collections.Concurrent;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Reference;

public class ReferenceJobTests
{
    // Water, so the 1 g cube is 10 mm: five cells, with its faces on cell boundaries. SAR falls by 200 dB along x.
    private static readonly Grid Grid = TestVolumes.Uniform(21, 7, 9, 2);
    private static readonly Scene Block = Scene.Create([TestVolumes.Sar(Grid, (_, _, _) => 1000, (x, _, _) => Math.Pow(10, -Math.Floor(x / 2)))]);

    private static AverageFigures Average(AveragingPass request) => new ReferenceBackend().Average(Block, request);

    [Fact]
    public void Averages_are_exact_from_the_hottest_cube_to_the_coldest()
    {
        var volumes = new MemorySink(Grid, 1);

        MassAverage average = Average(new AveragingPass([1e-3]) { Volumes = volumes }).Averages[0];

        Assert.Equal(new CellCounts(17 * 3 * 5, (21 * 7 * 9) - (17 * 3 * 5), 0), average.Cells);
        Assert.Equal(Grid.IndexOf(2, 2, 2), average.Peak.Value.Cell);
        for (int i = 2; i < 19; i++)
        {
            Close.Relative(1.1111 * Math.Pow(10, 2 - i) / 5, volumes.AverageWKg[0][Grid.IndexOf(i, 3, 4)], 1e-6, $"plane {i}");
        }
    }

    [Fact]
    public void A_range_of_planes_reports_its_own_cells_and_the_cubes_above_the_floor()
    {
        var cubes = new CubesAbove(1e-3);

        AverageFigures result = Average(new AveragingPass([1e-3]) { Planes = (3, 8), Cubes = cubes });

        Close.Relative(5 * 7 * 9 * 8e-6, result.TissueMassKg, 1e-12);
        Close.Relative(0.11111 / 5, result.Averages[0].Peak.Value.AverageWKg, 1e-6);
        Assert.Equal(5 * 7 * 9, result.Averages[0].Cells.Tissue);
        Assert.Equal(2 * 3 * 5, cubes.Received.Count);
    }

    [Fact]
    public void A_mass_past_the_body_and_a_volume_past_the_budget_are_refused()
    {
        Assert.Contains("lighter than", Assert.Throws<InputException>(() => Average(new AveragingPass([0.011]))).Message);
        Assert.Contains("needs --memory", Assert.Throws<MachineException>(
            () => Average(new AveragingPass([1e-3]) { Resources = new Resources { MemoryBytes = 1000, ReservedBytes = 0 } })).Message);
    }

    private sealed class CubesAbove(double floorWKg) : ICubeSink
    {
        public ConcurrentBag<Cube> Received { get; } = [];

        public double FloorWKg(int massIndex) => floorWKg;

        public void Accept(int massIndex, ReadOnlySpan<Cube> cubes) => Array.ForEach(cubes.ToArray(), Received.Add);
    }
}
