using System.Numerics;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Backends.Gpu;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Resample;

public class ResamplingTests
{
    private static readonly Interpolation[] Methods = Enum.GetValues<Interpolation>();

    private static bool InBall(double x, double y, double z) => Math.Pow(x - 11, 2) + Math.Pow(y - 13, 2) + Math.Pow(z - 15, 2) < 90;

    private static void AssertSame(IEnumerable<double> expected, IEnumerable<double> actual, string what)
    {
        double allowed = 2e-6 * expected.Max(Math.Abs), worst = expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max();
        Assert.True(allowed > 0 && worst <= allowed, $"{what}: off by {worst:E2}, allowed {allowed:E2}");
    }

    private static IEnumerable<double> Read(IBackend backend, Scene scene, int boxes, Action<ISceneReader, float[]> read)
    {
        using ISceneReader reader = new CarriedSources(backend).Open(scene);
        var values = new float[boxes * scene.Grid.CellCount];
        read(reader, values);
        return values.Select(value => (double)value);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void Random_scenes_agree_with_the_reference(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName), reference = new ReferenceBackend();
        foreach ((int seed, Interpolation method) in Enumerable.Range(0, 36).Select(seed => (seed, Methods[seed / 12])))
        {
            Scene scene = RandomScenes.Create(seed, method);
            (float[] density, double[] sar) = backend.ReadAll(scene);
            (float[] expectedDensity, double[] expectedSar) = reference.ReadAll(scene);
            void Compare(int boxes, Action<ISceneReader, float[]> read) =>
                AssertSame(Read(reference, scene, boxes, read), Read(backend, scene, boxes, read), $"seed {seed}, {boxes} boxes");

            AssertSame(expectedDensity.Select(value => (double)value), density.Select(value => (double)value), $"seed {seed}, density");
            AssertSame(expectedSar, sar, $"seed {seed}");
            int last = scene.Sources.Count - 1;
            Compare(6, (reader, values) => reader.ReadSource(last, scene.Grid.Bounds, values));
            if (scene.Sources[last].IsField)
            {
                Compare(1, (reader, values) => reader.ReadConductivity(last, scene.Grid.Bounds, values));
            }
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void Axes_shorter_than_the_stencil_agree_with_the_reference(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName), reference = new ReferenceBackend();
        foreach ((int turn, Interpolation method) in Enumerable.Range(0, 9).Select(n => (n % 3, Methods[n / 3])))
        {
            Grid grid = TestVolumes.Graded(1 + turn, 1 + ((turn + 1) % 3), 1 + ((turn + 2) % 3), 2);
            var scene = Scene.Create([TestVolumes.Sar(grid, (_, _, _) => 1000, (x, y, z) => Math.Exp(x - y + z))], null, new Resampling(0.45e-3, method));

            AssertSame(reference.ReadAll(scene).SarWKg, backend.ReadAll(scene).SarWKg, $"{method}, turn {turn}");
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void A_cell_has_the_same_bits_in_any_box(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        for (int seed = 0; seed < 12; seed++)
        {
            Scene scene = RandomScenes.Create(seed, Methods[seed / 4]);
            double[] whole = backend.ReadAll(scene).SarWKg;
            using ISceneReader reader = backend.Open(scene);
            var random = new Random(seed);
            for (int trial = 0; trial < 6; trial++)
            {
                (int i, int j, int k) = scene.Grid.CellOf(random.NextInt64(scene.Grid.CellCount));
                Box box = scene.Grid.Bounds.Intersect(new Box(i, i + random.Next(1, 4), j, j + random.Next(1, 9), k, k + random.Next(1, 40)));
                float[] density = new float[box.CellCount], sar = new float[box.CellCount];

                reader.ReadLocalSar(box, density, sar);

                Assert.Equal(
                    sar.Select((_, at) => box.CellOf(at)).Select(cell => whole[scene.Grid.IndexOf(cell.I, cell.J, cell.K)]),
                    sar.Select(value => value * scene.SarUnitWKg));
            }
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void Vector_sums_and_covariances_of_any_rank_agree_with_the_reference(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName), reference = new ReferenceBackend();
        foreach (int seed in new[] { 2, 3, 4, 6, 7, 12 })
        {
            Scene scene = RandomScenes.Create(seed, Methods[seed % 3]);
            var random = new Random(seed);
            int sources = scene.Sources.Count;
            Complex[,] covarianceW = new Complex[sources, sources];
            for (int rank = 1; rank <= sources; rank++)
            {
                Complex[] drive = [.. scene.Sources.Select(_ => Complex.FromPolarCoordinates(random.NextDouble(), 7 * random.NextDouble()))];
                for (int entry = 0; entry < covarianceW.Length; entry++)
                {
                    covarianceW[entry / sources, entry % sources] += drive[entry / sources] * Complex.Conjugate(drive[entry % sources]);
                }

                Scene driven = scene.With(new Drive { CovarianceW = covarianceW });
                AssertSame(reference.ReadAll(driven).SarWKg, backend.ReadAll(driven).SarWKg, $"seed {seed}, rank {rank}");
            }
        }
    }

    [Fact]
    public void A_cell_has_the_same_bits_at_any_vector_width()
    {
        for (int seed = 0; seed < 18; seed++)
        {
            Scene scene = RandomScenes.Create(seed, Methods[seed / 6]);
            float[] density = new float[scene.Grid.CellCount], wide = new float[density.Length], narrow = new float[density.Length];
            using var first = new CpuSceneReader<Lanes512>(scene);
            using var second = new CpuSceneReader<NativeLanes>(scene);

            first.ReadLocalSar(scene.Grid.Bounds, density, wide);
            second.ReadLocalSar(scene.Grid.Bounds, density, narrow);

            Assert.Equal(wide, narrow);
        }
    }

    [SkippableFact]
    public void A_device_leaves_the_same_values_in_its_own_memory_with_the_least_scratch()
    {
        using var backend = (GpuBackend)TestBackends.Open("opencl");
        Scene scene = RandomScenes.Create(2, Interpolation.Cubic).Summed;
        Box box = scene.Grid.Bounds;
        int cells = (int)box.CellCount;
        GpuDevice device = backend.Gpu.ForJob();
        using var reader = new GpuSceneReader(device, scene, scratchBytes: 1 << 14);
        using GpuBuffer<float> buffer = device.Allocate<float>(9 * cells);
        float[] expected = new float[9 * cells], actual = new float[9 * cells];
        using ISceneReader host = backend.Open(scene);
        host.ReadLocalSar(box, expected, expected.AsSpan(cells));
        host.ReadConductivity(1, box, expected.AsSpan(2 * cells));
        host.ReadSource(1, box, expected.AsSpan(3 * cells));

        reader.FillLocalSar(box, buffer.View, buffer.View.SubView(cells));
        reader.FillConductivity(1, box, buffer.View.SubView(2 * cells));
        reader.FillSource(1, box, buffer.View.SubView(3 * cells));

        Assert.Equal(3 * sizeof(int), device.Traffic.BytesFromDevice);
        device.Download(buffer.View, actual.AsSpan());
        Assert.Equal(expected, actual);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Air_samples_stay_out_and_materials_are_never_blended(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        Grid grid = TestVolumes.Graded(11, 13, 15, 2);
        MemoryArray density = TestVolumes.Real(grid, (x, y, z) => !InBall(x, y, z) ? 0 : x < 10 ? 1000 : 2000);
        MemoryArray conductivity = TestVolumes.Real(grid, (x, _, _) => x < 10 ? 1 : 2);
        FieldSource field = TestVolumes.Field(grid, conductivity, (_, x, y, z) => InBall(x, y, z) ? new Complex(60, 80) : 1e6);
        foreach (Interpolation method in new[] { Interpolation.Linear, Interpolation.Cubic })
        {
            (float[] densities, double[] sar) =
                backend.ReadAll(Scene.Create([new Volume("ball", grid, density, [field])], null, new Resampling(0.9e-3, method)));

            Assert.Equal([0, 1000, 2000], densities.Distinct().Order());
            Assert.All(densities.Zip(sar), cell => Close.Relative(cell.First > 0 ? 3e4 / 2000 : 0, cell.Second, 2e-6));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void A_conservative_remap_keeps_the_absorbed_power_at_any_cell_size(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        Grid grid = TestVolumes.Graded(11, 13, 15, 2);
        static double Density(double x, double y, double z) => !InBall(x, y, z) ? 0 : x < 10 ? 1000 : 1900;
        static double Sar(double x, double y, double z) => Math.Exp((x + y - z) / 5);
        double expectedW = TestVolumes.Sample(grid, (x, y, z) => Density(x, y, z) * Sar(x, y, z))
            .Select((perM3, cell) => (perM3, at: grid.CellOf(cell))).Sum(cell => cell.perM3 * grid.VolumeM3(cell.at.I, cell.at.J, cell.at.K));
        foreach (double stepMm in new[] { 1.1, 2, 3.3, 5 })
        {
            var scene = Scene.Create([TestVolumes.Sar(grid, Density, Sar)], null, new Resampling(stepMm * 1e-3, Interpolation.Conservative));

            Close.Relative(expectedW, BodyTotals.Of(scene, backend, 0, scene.Grid.X.Count, new Resources()).AbsorbedPowerW, 1e-6, $"power at {stepMm} mm");
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Fields_on_different_grids_interfere_on_the_finer_one(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        static Volume On(Grid grid, double amplitude) => new(
            "ball", grid, TestVolumes.Real(grid, (x, y, z) => InBall(x, y, z) ? 1 : 0),
            [TestVolumes.Field(grid, TestVolumes.Real(grid, (x, y, z) => InBall(x, y, z) ? 2 : 0), (_, x, y, z) => InBall(x, y, z) ? amplitude : 99)]);
        Grid fine = TestVolumes.Uniform(22, 26, 30, 1);

        var scene = Scene.Create([On(TestVolumes.Graded(12, 13, 15, 2), 1), On(fine, 3)], new Drive { PhaseDeg = [180, 0] });

        Assert.Same(fine, scene.Grid);
        AssertSame(TestVolumes.Sample(fine, (x, y, z) => InBall(x, y, z) ? 3.0 * 4 : 0), backend.ReadAll(scene).SarWKg, "SAR");
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void A_bad_sample_is_named_by_its_cell_in_the_input(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        Grid grid = TestVolumes.Uniform(5, 6, 7, 2);
        foreach ((Interpolation method, double bad) in Methods.SelectMany(method => new[] { (method, -1e-3), (method, double.NaN) }))
        {
            Volume volume = TestVolumes.Sar(grid, (_, _, _) => 1000, (x, y, z) => Math.Abs(x - 5) + Math.Abs(y - 7) + Math.Abs(z - 3) < 1 ? bad : 1);

            InputException fault = Assert.Throws<InputException>(() => backend.ReadAll(Scene.Create([volume], null, new Resampling(0.7e-3, method))));

            Assert.Contains("cell (2, 3, 1)", fault.Message);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Cells_past_two_to_the_31_have_their_values(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        Volume volume = TestVolumes.Sar(TestVolumes.Uniform(16, 20, 22, 10), (_, _, _) => 1000, (x, y, z) => 3000 + x + (2 * y) + (3 * z));
        var scene = Scene.Create([volume], null, new Resampling(0.14e-3));
        var box = new Box(1100, 1101, 1300, 1301, 1500, 1501);
        float[] density = [0], sar = [0];
        using ISceneReader reader = backend.Open(scene);

        reader.ReadLocalSar(box, density, sar);

        Assert.True(scene.Grid.IndexOf(1100, 1300, 1500) > int.MaxValue);
        Close.Relative(3000 + (0.14 * (1100.5 + (2 * 1300.5) + (3 * 1500.5))), sar[0] * scene.SarUnitWKg, 1e-6);
    }
}
