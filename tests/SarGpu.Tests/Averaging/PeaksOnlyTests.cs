using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Averaging;

/// <summary>Sweeping only where a peak can lie changes no figure.</summary>
public class PeaksOnlyTests
{
    private static readonly Grid Bar = TestVolumes.Uniform(201, 21, 23, 2);

    public static TheoryData<string, string> HardBodies => new()
    {
        { "cpu", "sliver" }, { "cpu", "even" }, { "cpu", "twins" }, { "cpu", "needle" }, { "cpu", "foam" },
        { "opencl", "sliver" }, { "opencl", "needle" },
    };

    [Fact]
    public void Random_bodies_get_the_references_peaks_and_totals()
    {
        using var backend = new CpuBackend();
        int pruned = 0, bodies = RandomBodies.Count / 3;
        for (int seed = 0; seed < bodies; seed++)
        {
            Scene scene = RandomBodies.Create(seed, cells: 14, length: 12, out CountedArray sar);
            var request = new AveragingPass([.. RandomBodies.MassesKg(scene).Select(massKg => massKg / 30)]);
            AverageFigures expected = Run.Of("reference", scene, request).Result;
            long before = sar.CellsRead;

            Run.AssertSamePeaks(expected, backend.Average(scene, request with { PeaksOnly = true }), 1e-6);
            long peaksOnly = sar.CellsRead - before;
            Run.AssertSameFigures(expected, backend.Average(scene, request), 1e-6);

            // Sweeping everything would read the tissue's box once more after the survey.
            pruned += peaksOnly < 1.2 * scene.Grid.CellCount ? 1 : 0;
        }

        Assert.InRange(pruned, bodies / 2, bodies);
    }

    [Fact]
    public void No_block_is_dropped_in_which_the_reference_has_a_cube_above_the_floor()
    {
        using IBackend backend = TestBackends.Open("cpu"), reference = TestBackends.Open("reference");
        int dropped = 0;
        for (int seed = 0; seed < Math.Max(4, RandomBodies.Count / 3); seed++)
        {
            Scene scene = RandomBodies.Create(seed);
            double massKg = RandomBodies.MassesKg(scene)[seed / 4 % 2];
            var cubes = new CubeList(0);
            reference.Average(scene, new AveragingPass([massKg]) { Cubes = cubes });
            using var readers = new SceneReaders(scene, new ParallelLoop(1, default), backend.Open, 4096);
            var coarse = new CoarseBody(new BlockGrid(scene.Grid, long.MaxValue), withPower: true);
            BodyExtent body = new Survey(readers, withPower: true).Of(coarse);
            CubeBounds bounds = CubeBounds.For(
                massKg, (body.LightestMeanKgM3(massKg), body.MaxDensityKgM3), FixedPoint.For(scene.Grid, 0), (1, 1), false);

            // Each block is tried at the very average of its best cube of each kind.
            foreach (var kind in cubes.Cubes.Values.GroupBy(cube => (Block: BlockOf(cube), Face: cube.Anchor != CubeAnchor.Centre)))
            {
                double best = kind.Max(cube => cube.AverageWKg) / scene.SarUnitWKg;
                Assert.Equal(kind.Key.Block, Kept(best));
                dropped += Kept(30 * best).IsEmpty ? 1 : 0;

                Box Kept(double floor)
                {
                    Box kept = default;
                    var hot = new HotBlocks(coarse, massKg, bounds, floor);
                    if (kind.Key.Face)
                    {
                        hot.AddFaces(kind.Key.Block, coarse.Tissue, ref kept);
                    }
                    else
                    {
                        hot.AddCentred(kind.Key.Block, ref kept);
                    }

                    return kept;
                }
            }

            Box BlockOf(Cube cube)
            {
                (int i, int j, int k) = scene.Grid.CellOf(cube.Cell);
                return coarse.Grid.BlocksOf(new Box(i, i + 1, j, j + 1, k, k + 1));
            }
        }

        Assert.True(dropped > 100);
    }

    [SkippableTheory]
    [MemberData(nameof(HardBodies))]
    public void Bodies_made_to_mislead_get_the_references_figures(string name, string kind)
    {
        using IBackend backend = TestBackends.Open(name);
        Scene scene = Hard(kind);
        var request = new AveragingPass([0.3e-3, 1e-3]);
        AverageFigures expected = Run.Of("reference", scene, request).Result;

        AverageFigures peaksOnly = backend.Average(scene, request with { PeaksOnly = true }), full = backend.Average(scene, request);

        // Every cube that holds the whole sliver has the same average, and single precision may rank any of them first.
        Func<AverageFigures, AverageFigures> tied = name == "cpu" ? _ => expected : Run.Ties(scene, request, expected);
        Run.AssertSamePeaks(tied(peaksOnly), peaksOnly, 1e-5);
        Run.AssertSameFigures(tied(full), full, 1e-5);
    }

    [Fact]
    public void A_sink_whose_floor_rises_gets_each_cube_above_it_once()
    {
        using IBackend backend = TestBackends.Open("cpu"), reference = TestBackends.Open("reference");
        Scene scene = Hard("needle");
        var request = new AveragingPass([1e-3]) { PeaksOnly = true };
        double floorWKg = 0.1 * reference.Average(scene, request).Averages[0].Peak!.Value.AverageWKg;
        CubeList expected = new(floorWKg), actual = new(floorWKg);

        reference.Average(scene, request with { Cubes = expected });
        backend.Average(scene, request with { Cubes = new LateFloor(actual) });

        Assert.True(expected.Cubes.Count > 500);
        Assert.Equal(expected.Cubes.Keys.Order(), actual.Cubes.Keys.Order());
    }

    private static Scene Hard(string kind)
    {
        static double Spot(double x, double at) => Math.Exp(-Math.Abs(x - at) / 5);
        static bool InBar(double x, double y, double z) => x < 330 && y < 30 && z < 34;
        static bool InSliver(double x, double y, double z) => x > 396 && y > 38 && z > 40;
        return Scene.Create([TestVolumes.Sar(
            Bar,
            (x, y, z) => InBar(x, y, z) ? 1000 : kind == "sliver" && InSliver(x, y, z) ? 1100 : kind == "foam" && x < 90 ? 30 : 0,
            (x, y, z) => kind switch
            {
                "sliver" => InSliver(x, y, z) ? 1000 : Spot(x, 41),
                "even" => 3,
                "twins" => Spot(x, 61) > 0.1 ? Spot(x, 61) : Spot(x, 261) > 0.1 ? Spot(x, 261) : 0,

                // The corner's cell is the hottest by far, and lies in few cubes.
                "needle" => (x < 2 && y < 2 && z < 2 ? 100 : 0) + Spot(x, 201),
                _ => Spot(x, 201) + (z > 36 ? 20 * Spot(x, 41) : 0),
            })]);
    }

    // Like a shortlist of the hottest cubes, it has no floor until it has seen one.
    private sealed class LateFloor(CubeList list) : ICubeSink
    {
        private volatile bool seen;

        public double FloorWKg(int massIndex) => seen ? list.FloorWKg(massIndex) : 0;

        public void Accept(int massIndex, ReadOnlySpan<Cube> cubes)
        {
            seen = true;
            list.Accept(massIndex, cubes);
        }
    }
}
