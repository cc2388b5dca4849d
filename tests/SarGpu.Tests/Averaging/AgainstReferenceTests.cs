using CsCheck;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Averaging;

public class AgainstReferenceTests
{
    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void Random_bodies_get_the_references_statuses_and_averages(string name)
    {
        using IBackend backend = TestBackends.Open(name);
        var random = PCG.Parse("0N0XIzNsQ0O2");
        for (int body = 0; body < RandomBodies.Count; body++)
        {
            int seed = (4 * Gen.Int[0, 1 << 20].Generate(random, null, out _)) + (body % 4);
            Scene scene = RandomBodies.Create(seed);
            var request = new AveragingPass(RandomBodies.MassesKg(scene));
            Run expected = Run.Of("reference", scene, request), actual = Run.Of(backend.Average, scene, request);

            if (name == "cpu")
            {
                expected.AssertSameCells(actual, 1e-6);
                Run.AssertSameFigures(expected.Result, actual.Result, 1e-6);
            }
            else
            {
                AssertNearlyAllCellsAgree(expected, actual);
            }

            // Skipping what cannot change the report must not change it.
            Run.AssertSameFigures(actual.Result, backend.Average(scene, request), 1e-6);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void Deep_cells_are_skipped_without_changing_a_count(string name)
    {
        using IBackend backend = TestBackends.Open(name);
        for (int seed = 0; seed < Math.Max(4, RandomBodies.Count / 4); seed++)
        {
            Scene scene = RandomBodies.Create(seed, cells: 56);
            var request = new AveragingPass([.. RandomBodies.MassesKg(scene).Select(massKg => massKg / 5)]);

            Run.AssertSameFigures(Run.Of(backend.Average, scene, request).Result, backend.Average(scene, request), 1e-6);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void A_cube_whose_faces_fall_on_cell_boundaries_stops_there(string name)
    {
        // 1 g of 1000 kg/m³ is exactly 5 cells of 2 mm, so every cell at least 2 from the surface is valid and the rest are used.
        Scene scene = Scene.Create([TestVolumes.Sar(TestVolumes.Uniform(9, 11, 13, 2), (_, _, _) => 1000, (x, _, _) => x)]);

        MassAverage average = Run.Of(name, scene, new AveragingPass([1e-3])).Result.Averages[0];

        Assert.Equal(new CellCounts(5 * 7 * 9, (9 * 11 * 13) - (5 * 7 * 9), 0), average.Cells);
        Close.Relative(13, average.Peak!.Value.AverageWKg, 1e-6);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void Layers_that_are_nearly_whole_cover_their_faces_but_not_their_edges(string name)
    {
        // Each face takes 99.94 % of its layer: an edge has 99.88 % and is not covered.
        Scene scene = Scene.Create([TestVolumes.Sar(TestVolumes.Uniform(9, 11, 13, 2), (_, _, _) => 1000, (x, y, z) => x + (y * z))]);
        var request = new AveragingPass([1000 * Math.Pow(2e-3 * (3 + (2 * 0.9994)), 3)]);
        Run expected = Run.Of("reference", scene, request);

        Assert.Equal(8 + (4 * (7 + 9 + 11)), expected.Result.Averages[0].Cells.Unused);
        expected.AssertSameCells(Run.Of(name, scene, request), 1e-5);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void Cubes_smaller_than_a_cell_and_nearly_as_heavy_as_the_body_are_exact(string name)
    {
        Scene scene = Scene.Create([TestVolumes.Sar(TestVolumes.Graded(7, 9, 11, 3), (x, y, z) => 900 + (9 * x) + y + z, (x, y, z) => x + (y * z))]);
        var request = new AveragingPass([1e-7, 2.1e-5, 0.0153]);
        Run expected = Run.Of("reference", scene, request), actual = Run.Of(name, scene, request);

        expected.AssertSameCells(actual, 1e-5);
        Assert.True(expected.Result.Averages[2].CellsWithoutCube > 0);
        Assert.Equal(expected.Result.Averages[2].CellsWithoutCube, actual.Result.Averages[2].CellsWithoutCube);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void A_hot_plane_between_the_sampled_ones_is_found(string name)
    {
        using IBackend backend = TestBackends.Open(name);
        Grid grid = TestVolumes.Uniform(97, 9, 11, 2);
        foreach (double elsewhere in new[] { 0, 1e-9 })
        {
            Scene scene = Scene.Create([TestVolumes.Sar(grid, (_, _, _) => 1000, (x, _, _) => Math.Abs(x - 75) < 0.5 ? 5 : elsewhere)]);

            // The hot plane is one of the five in a cube.
            Close.Relative(1, backend.Average(scene, new AveragingPass([1e-3])).Averages[0].Peak!.Value.AverageWKg, 1e-6);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void A_sink_gets_every_cube_above_its_floor(string name)
    {
        using IBackend backend = TestBackends.Open(name), reference = TestBackends.Open("reference");
        Scene scene = RandomBodies.Create(6);
        var request = new AveragingPass(RandomBodies.MassesKg(scene));
        double[] floorsWKg = [.. reference.Average(scene, request).Averages.Select(average => 0.01 * average.Peak!.Value.AverageWKg)];
        CubeList expected = new(floorsWKg), actual = new(floorsWKg);

        reference.Average(scene, request with { Cubes = expected });
        backend.Average(scene, request with { Cubes = actual });

        Assert.True(expected.Cubes.Count > 1000);
        Assert.Equal(expected.Cubes.Keys.Order(), actual.Cubes.Keys.Order());
        Assert.All(expected.Cubes, cube => Close.Relative(cube.Value.SideM, actual.Cubes[cube.Key].SideM, 1e-5));
    }

    // Single precision may put a cube on the other side of a threshold.
    private static void AssertNearlyAllCellsAgree(Run expected, Run actual)
    {
        for (int mass = 0; mass < expected.Result.Averages.Count; mass++)
        {
            (float[] want, float[] got) = (expected.Volumes.AverageWKg[mass], actual.Volumes.AverageWKg[mass]);
            int differing = Enumerable.Range(0, want.Length).Count(cell =>
                expected.Volumes.Status[mass][cell] != actual.Volumes.Status[mass][cell] || !(Math.Abs(got[cell] - want[cell]) <= 1e-4 * want[cell]));
            Assert.InRange(differing, 0, 0.0005 * expected.Result.Averages[mass].Cells.Tissue);
            Close.Relative(expected.Result.Averages[mass].Peak!.Value.AverageWKg, actual.Result.Averages[mass].Peak!.Value.AverageWKg, 1e-5);
        }
    }
}
