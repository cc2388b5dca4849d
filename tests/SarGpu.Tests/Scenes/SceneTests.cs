using System.Numerics;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Scenes;

public class SceneTests
{
    private static readonly Grid Grid = TestVolumes.Uniform(9, 10, 11, 2);
    private static readonly Volume Sar = TestVolumes.Sar(Grid, (_, _, _) => 1000, (_, _, _) => 1);

    private static Volume Field(string name, double? frequencyHz = null, float? density = 1000, float? conductivity = 1, Grid grid = null) => new(
        name, grid ?? Grid, density is { } rho ? new ConstantArray(rho) : null,
        [TestVolumes.Field(grid ?? Grid, conductivity is { } sigma ? new ConstantArray(sigma) : null, (_, _, _, _) => new Complex(8, 6), frequencyHz)]);

    private static void Refused(string pattern, Volume[] volumes, Drive drive = null, Resampling resampling = null) =>
        Assert.Matches(pattern, Assert.Throws<InputException>(() => Scene.Create(volumes, drive, resampling)).Message);

    private static double FirstSar(Scene scene) => new CpuBackend().ReadAll(scene).SarWKg[0];

    [Fact]
    public void A_drive_that_does_not_fit_the_sources_is_refused()
    {
        Refused("--power has 3 values.*2 sources", [Sar, Sar], new Drive { PowerW = [1, 2, 3] });
        Refused("--phase has 2 values.*1 source\\.", [Sar], new Drive { PhaseDeg = [1, 2] });
        Refused("--source-power has 2", [Sar], new Drive { SourcePowerW = [1, 2] });
        Refused("--power -1 for source 2", [Sar, Sar], new Drive { PowerW = [1, -1] });
        Refused("sar.h5: a source power of 0", [Sar], new Drive { SourcePowerW = [0] });
        Refused("sar.h5: it holds SAR alone.*tvs", [Field("a"), Sar], new Drive { Rule = Combine.Tvs });
        Refused("sar.h5: it holds SAR alone.*scs", [Sar], new Drive { Rule = Combine.Scs });
    }

    [Fact]
    public void A_covariance_that_no_signals_have_is_refused()
    {
        static void Bad(string pattern, Complex[,] covarianceW) =>
            Refused(pattern, [Field("a"), Field("b"), Field("c")], new Drive { CovarianceW = covarianceW });

        Bad("is 1 x 1.*3 sources", new Complex[,] { { 1 } });
        Bad("not Hermitian: row 3, column 1", new Complex[,] { { 1, 0, new(0, 0.5) }, { 0, 1, 0 }, { new(0, 0.5), 0, 1 } });
        Bad("row 2, column 1 is a correlation above 1", new Complex[,] { { 1, 2, 0 }, { 2, 1, 0 }, { 0, 0, 1 } });
        Bad("not positive semidefinite.*-0.8", new Complex[,] { { 1, -0.9, -0.9 }, { -0.9, 1, -0.9 }, { -0.9, -0.9, 1 } });
        Refused("SAR alone.*covariance", [Sar], new Drive { CovarianceW = new Complex[,] { { 1 } } });
    }

    [Fact]
    public void Inputs_with_nothing_to_compute_are_refused()
    {
        Refused("a: it has no density", [Field("a", density: null)]);
        Refused("a: it has a field but no conductivity", [Field("a", conductivity: null)]);
        Refused("no tissue", [TestVolumes.Sar(Grid, (x, _, _) => x < 9 ? 0 : double.NaN, (_, _, _) => 1)]);
        Refused("SAR is zero in all tissue", [TestVolumes.Sar(Grid, (x, _, _) => x < 9 ? 0 : 1000, (x, _, _) => x < 9 ? 1 : 0)]);
        Refused("SAR is NaN in tissue", [TestVolumes.Sar(Grid, (_, _, _) => 1000, (_, _, _) => double.NaN)]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(17)]
    public void A_source_that_shows_in_one_outer_plane_is_found(double xMm)
    {
        var scene = Scene.Create([TestVolumes.Sar(Grid, (_, _, _) => 1000, (x, _, _) => Math.Abs(x - xMm) < 1 ? 1e-30 : 0)]);

        Close.Relative(1e-30, new CpuBackend().ReadAll(scene).SarWKg.Max(), 1e-6);
    }

    [Fact]
    public void A_field_takes_materials_from_an_input_on_its_frequency()
    {
        var scene = Scene.Create([Field("bare", 1e9, null, null), Field("other", 2e9, conductivity: 5), Field("full", 1e9, conductivity: 2)]);

        Close.Relative(((2 * 3 * 400) + (5 * 3 * 100)) / 2000.0, FirstSar(scene), 1e-6);
        Assert.Contains("bare has no conductivity and takes that of full.", scene.Warnings.Texts());
        Assert.Equal(["conductivity-borrowed", "density-borrowed"], scene.Warnings.Codes().Order());
        Refused("no conductivity at its frequency", [Field("bare", 1e9, null, null), Field("other", 2e9)]);
    }

    [Fact]
    public void An_unknown_frequency_joins_the_only_one_and_is_refused_among_several()
    {
        var scene = Scene.Create([Field("a"), Field("b", 1e9)]);

        Close.Relative(3 * 400 / 2000.0, FirstSar(scene), 1e-6);
        Assert.Matches("a states no frequency.*1000 MHz", Assert.Single(scene.Warnings.Texts()));
        Assert.Equal(["frequency-assumed"], scene.Warnings.Codes());
        Refused("a: it states no frequency", [Field("a"), Field("b", 1e9), Field("c", 2e9)]);
        Refused("b: its conductivity is not that of a", [Field("a"), Field("b", conductivity: 1.2f)]);
        var uncorrelated = Scene.Create([Field("a"), Field("b", conductivity: 1.2f)], new Drive { Rule = Combine.Power });
        Close.Relative(2.2 * 3 * 100 / 2000, FirstSar(uncorrelated), 1e-6);
    }

    [Fact]
    public void Nearly_equal_frequencies_and_bare_SAR_are_said_not_to_interfere()
    {
        Assert.Contains("do not interfere", Assert.Single(Scene.Create([Field("a", 1950e6), Field("b", 1950.1e6)]).Warnings.Texts()));
        Assert.Equal(["frequencies-nearly-equal"], Scene.Create([Field("a", 1950e6), Field("b", 1950.1e6)]).Warnings.Codes());
        Assert.Contains("add as power", Assert.Single(Scene.Create([Sar, Sar]).Warnings.Texts()));
        Assert.Empty(Scene.Create([Sar, Sar], new Drive { Rule = Combine.Power }).Warnings);
    }

    [Fact]
    public void Phases_and_correlations_that_cannot_act_are_warned_of()
    {
        Volume[] twoBands = [Field("a", 1e9), Field("b", 2e9)];
        var phased = new Drive { Rule = Combine.Power, PhaseDeg = [0, 90] };
        var correlated = new Drive { CovarianceW = new Complex[,] { { 1, 0.5 }, { 0.5, 1 } } };

        Assert.Equal(["phase-has-no-effect"], Scene.Create([Field("a"), Field("b")], phased).Warnings.Codes());
        Assert.Equal(["covariance-across-frequencies"], Scene.Create(twoBands, correlated).Warnings.Codes());
    }

    [Fact]
    public void A_speck_of_tissue_that_another_mesh_lacks_is_warned_of()
    {
        Volume specked = TestVolumes.Sar(Grid, (x, y, z) => x < 10 || (x > 16 && y > 18 && z > 20) ? 1000 : 0, (_, _, _) => 1);
        Volume plain = TestVolumes.Sar(TestVolumes.Uniform(6, 7, 7, 3), (x, _, _) => x < 10 ? 1000 : 0, (_, _, _) => 1, "plain.h5");

        Assert.Contains("bodies-differ", Scene.Create([specked, plain]).Warnings.Codes());
    }

    [Fact]
    public void Inputs_of_different_bodies_are_refused()
    {
        Volume holed = TestVolumes.Sar(Grid, (x, y, z) => x > 16 && y > 18 && z > 20 ? 0 : 1000, (_, _, _) => 1, "holed.h5");
        Grid coarse = TestVolumes.Uniform(6, 7, 7, 3);

        Refused(@"holed.h5: its body is not that of sar.h5.*0 against 1000 in cell \(8, 9, 10\)", [Sar, holed]);
        Refused("half: it does not cover the body of sar.h5", [Sar, Field("half", grid: TestVolumes.Uniform(3, 7, 7, 3))]);
        Refused("sar.h5: it does not cover the body of twice", [Sar, Field("twice", grid: TestVolumes.Uniform(12, 7, 7, 3))]);
        Refused("bone: its body is not that of sar.h5", [Sar, Field("bone", density: 1900, grid: coarse)]);
        Refused("b: its conductivity is not that of a", [Field("a"), Field("b", conductivity: 1.2f, grid: coarse)]);
    }

    [Fact]
    public void The_new_grid_starts_at_the_lower_corner_and_covers_the_input()
    {
        var grid = new Grid(new Axis([-0.003f, 0, 0.0070000004f]), new Axis([0.001, 0.0110021]), new Axis([0, 0.0001]));

        Grid made = Scene.Create([Field("a", grid: grid)], null, new Resampling(2e-3)).Grid;

        Assert.Equal(new Box(0, 5, 0, 6, 0, 1), made.Bounds);
        Assert.Equal(0.001, made.Y.EdgesM[0]);
        Assert.False(Scene.Create([Sar], null, new Resampling(2e-3)).IsResampled);
    }

    [Fact]
    public void A_conservative_remap_warns_unless_the_new_cells_subdivide_the_old()
    {
        Assert.Empty(Scene.Create([Sar], null, new Resampling(0.4e-3, Interpolation.Conservative)).Warnings);
        Assert.Contains("do not subdivide", Assert.Single(Scene.Create([Sar], null, new Resampling(0.75e-3, Interpolation.Conservative)).Warnings.Texts()));
    }

    [Theory]
    [InlineData(1e-6, "past the limit")]
    [InlineData(1e-300, "past the limit")]
    [InlineData(0, "not a cell size")]
    [InlineData(double.NaN, "not a cell size")]
    public void A_resolution_past_the_limit_is_refused(double resolutionM, string pattern) => Refused(pattern, [Sar], null, new Resampling(resolutionM));
}
