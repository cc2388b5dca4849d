using System.Numerics;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Resample;

/// <summary>The rules of a finer and a coarser grid. The other back ends are held to this one by <see cref="ResamplingTests"/>.</summary>
public sealed class InterfaceTests : IDisposable
{
    private readonly CpuBackend backend = new();

    public void Dispose() => backend.Dispose();

    [Theory]
    [InlineData(1109, 1.46, 911, 0.105)]
    [InlineData(1109, 0.867, 1090, 0.943)]
    [InlineData(1000, 1.0, 1000, 1.1)]
    [InlineData(1046, 1.0, 1007, 1.0)]
    public void A_field_that_jumps_at_an_interface_stays_on_its_own_side(double rhoA, double sigmaA, double rhoB, double sigmaB)
    {
        // Layers of one cell, of two and of many, across each axis in turn.
        static bool InB(double mm) => mm is (> 6 and < 8) or (> 14 and < 18) or > 24;
        for (int normal = 0; normal < 3; normal++)
        {
            Func<double, double, double, double> Of(double a, double b) => (x, y, z) => InB(new[] { x, y, z }[normal]) ? b : a;
            Grid grid = TestVolumes.Uniform(15, 15, 15, 2);
            FieldSource field = TestVolumes.Field(grid, TestVolumes.Real(grid, Of(sigmaA, sigmaB)), (_, x, y, z) => Of(1, 7)(x, y, z));
            var scene = Scene.Create([new Volume("layers", grid, TestVolumes.Real(grid, Of(rhoA, rhoB)), [field])], null, new Resampling(0.9e-3));

            double[] expected = TestVolumes.Sample(scene.Grid, Of(1.5 * sigmaA / rhoA, 1.5 * 49 * sigmaB / rhoB));

            Assert.All(backend.ReadAll(scene).SarWKg.Zip(expected).Where(cell => cell.First > 0), cell => Close.Relative(cell.Second, cell.First, 2e-6));
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    public void An_old_cell_s_children_absorb_what_it_did(int seed)
    {
        foreach ((bool isField, int children) in new[] { (true, 2), (true, 3), (false, 4) })
        {
            var random = new Random(seed);
            Grid grid = TestVolumes.Uniform(6, 7, 9, 2);
            MemoryArray density = TestVolumes.Real(grid, (x, _, z) => random.Next(9) == 0 ? 0 : x + z < 14 ? 1000 : 1900);
            Source source = isField
                ? TestVolumes.Field(grid, new ConstantArray(1), (_, _, _, _) => new Complex(random.NextDouble(), random.NextDouble() - 0.5))
                : new SarSource(TestVolumes.Real(grid, (_, _, _) => 0.1 + random.NextDouble()));
            var scene = Scene.Create([new Volume("rough", grid, density, [source])], null, new Resampling(2e-3 / children));
            double[] old = backend.ReadAll(scene.With(new Resampling())).SarWKg, means = new double[old.Length];

            foreach ((int cell, double sar) in backend.ReadAll(scene).SarWKg.Index())
            {
                (int i, int j, int k) = scene.Grid.CellOf(cell);
                means[grid.IndexOf(i / children, j / children, k / children)] += sar / Math.Pow(children, 3);
            }

            Assert.All(old.Zip(means), cell => Close.Relative(cell.First, cell.Second, 3e-6));
        }
    }

    [Fact]
    public void SAR_that_jumps_where_the_density_does_not_makes_no_new_extreme()
    {
        Volume volume = TestVolumes.Sar(
            TestVolumes.Uniform(9, 9, 9, 2), (_, _, _) => 1000, (x, y, z) => x < 2 || (y is > 6 and < 8) || z > 10 ? 10 : 1);

        double[] sar = backend.ReadAll(Scene.Create([volume], null, new Resampling(0.4e-3))).SarWKg;

        Assert.All(sar, value => Assert.InRange(value, 0.995, 10.05));
    }

    [Theory]
    [InlineData(1.2)]
    [InlineData(1.9)]
    [InlineData(3.0)]
    public void A_wave_that_is_sampled_too_coarsely_does_not_overshoot(double radiansPerCell)
    {
        Grid grid = TestVolumes.Uniform(7, 7, 7, 1);
        FieldSource wave = TestVolumes.Field(
            grid, new ConstantArray(2), (axis, x, _, z) => axis == 1 ? Complex.FromPolarCoordinates(1, radiansPerCell * (z + (0.5 * x))) : 0);

        double[] sar = backend.ReadAll(Scene.Create([new Volume("wave", grid, new ConstantArray(1), [wave])], null, new Resampling(0.2e-3))).SarWKg;

        Assert.InRange(sar.Max(), 1, 1.2);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 0.3)]
    [InlineData(true, 0.3)]
    public void A_smooth_material_keeps_the_order_of_convergence(bool linear, double variation)
    {
        static Complex Wave(int axis, double x, double y, double z) => Complex.Exp(new Complex(0, (0.1 * x) + (0.12 * y) - (0.15 * z) + axis));
        double RmsError(int cells)
        {
            Grid grid = TestVolumes.Uniform(cells, cells, cells, 24.0 / cells);
            MemoryArray Smooth(double share) => TestVolumes.Real(grid, (x, y, z) => 1 + (share * Math.Sin((0.2 * x) + (0.1 * y) + (0.15 * z))));
            FieldSource field = TestVolumes.Field(grid, Smooth(variation), Wave) with { Amplitude = Amplitude.Rms };
            var resampling = new Resampling(3e-3 / cells, linear ? Interpolation.Linear : Interpolation.Cubic);
            var scene = Scene.Create([new Volume("wave", grid, Smooth(variation / 4), [field])], null, resampling);
            var inner = new Box(3 * cells, 5 * cells, 3 * cells, 5 * cells, 3 * cells, 5 * cells);
            var values = new float[6 * inner.CellCount];
            using ISceneReader reader = backend.Open(scene);
            reader.ReadSource(0, inner, values);
            return Math.Sqrt(Enumerable.Range(0, (int)inner.CellCount).Average(at =>
            {
                (int i, int j, int k) = inner.CellOf(at);
                Complex ey = new Complex(values[(2 * inner.CellCount) + at], values[(3 * inner.CellCount) + at]) * scene.FieldUnitVM;
                return Math.Pow((ey - Wave(1, 3 * (i + 0.5) / cells, 3 * (j + 0.5) / cells, 3 * (k + 0.5) / cells)).Magnitude, 2);
            }));
        }

        Assert.InRange(Math.Log2(RmsError(12) / RmsError(24)) - (linear ? 2 : 3), -0.2, 0.3);
    }

    [Theory]
    [InlineData(3.0)]
    [InlineData(4.7)]
    [InlineData(40)]
    public void Coarser_cells_take_the_mass_and_the_power(double stepMm)
    {
        Grid grid = TestVolumes.Graded(11, 13, 15, 2);
        static double Density(double x, double y, double z) => x + y < 9 ? 0 : z < 11 ? 1000 : 1900;
        static double Sar(double x, double y, double z) => 1 + (1e4 / (1 + Math.Pow(Math.Abs(x - 11) + Math.Abs(y - 13) + Math.Abs(z - 15), 4)));
        double Total(Func<double, double, double, double> perM3) => TestVolumes.Sample(grid, perM3)
            .Select((value, cell) => (value, at: grid.CellOf(cell))).Sum(cell => cell.value * grid.VolumeM3(cell.at.I, cell.at.J, cell.at.K));
        var scene = Scene.Create([TestVolumes.Sar(grid, Density, Sar)], null, new Resampling(stepMm * 1e-3));

        BodyTotals totals = BodyTotals.Of(scene, backend, 0, scene.Grid.X.Count, new Resources());

        Close.Relative(Total(Density), totals.TissueMassKg, 1e-6);
        Close.Relative(Total((x, y, z) => Density(x, y, z) * Sar(x, y, z)), totals.AbsorbedPowerW, 1e-6);
    }

    [Fact]
    public void A_mesh_is_coarsened_along_one_axis_and_refined_along_another()
    {
        // Across x, one thin hot layer that no new centre lies in; along z, a slope.
        var grid = new Grid(Axis.Uniform(0, 0.25e-3, 16), Axis.Uniform(0, 1e-3, 3), Axis.Uniform(0, 3e-3, 8));
        Volume volume = TestVolumes.Sar(grid, (_, _, _) => 1000, (x, _, z) => (x is > 1 and < 1.25 ? 9 : 1) * (100 + z));
        var scene = Scene.Create([volume], null, new Resampling(1e-3));

        double[] expected = TestVolumes.Sample(scene.Grid, (x, _, z) => (x is > 1 and < 2 ? 3 : 1) * (100 + z));

        Assert.All(expected.Zip(backend.ReadAll(scene).SarWKg), cell => Close.Relative(cell.First, cell.Second, 1e-5));
    }
}
