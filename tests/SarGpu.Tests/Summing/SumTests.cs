using System.Numerics;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Summing;

public class SumTests
{
    private static readonly Grid Grid = TestVolumes.Uniform(3, 5, 7, 2);

    // With σ = 2 S/m, ρ = 1 kg/m³ and peak fields, SAR is |E|².
    private static readonly ConstantArray Density = new(1), Conductivity = new(2);

    private static FieldSource Constant(Complex ex, Complex ey, double scale = 1, double? frequencyHz = null, ICellArray conductivity = null) =>
        TestVolumes.Field(Grid, conductivity ?? Conductivity, (axis, _, _, _) => scale * (axis == 0 ? ex : axis == 1 ? ey : 0), frequencyHz);

    private static void AssertSar(double expectedWKg, string backendName, Drive drive, params Source[] sources)
    {
        using IBackend backend = TestBackends.Open(backendName);
        double[] sar = backend.ReadAll(Scene.Create([new Volume("a.h5", Grid, Density, sources)], drive)).SarWKg;
        Assert.All(sar, value => Close.Relative(expectedWKg, value, 1e-6));
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Each_rule_gives_its_value_worked_by_hand(string backend)
    {
        // e1 = (3, 4j) and e2 = 2j (6j, 2.5) = (-12, 5j).
        Source[] sources = [Constant(3, new Complex(0, 4)), Constant(new Complex(0, 6), 2.5)];
        var drive = new Drive { PowerW = [1, 4], PhaseDeg = [0, 90] };

        AssertSar(81 + 81, backend, drive, sources);
        AssertSar(225 + 81, backend, drive with { Rule = Combine.Scs }, sources);
        AssertSar(18 * 18, backend, drive with { Rule = Combine.Fcs }, sources);
        AssertSar(25 + 169, backend, drive with { Rule = Combine.Power }, sources);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void A_covariance_lies_between_the_vector_sum_and_the_power_sum(string backend)
    {
        Source[] sources = [Constant(3, new Complex(0, 4)), Constant(new Complex(0, 6), 2.5)];
        foreach (double correlation in new[] { 0, 0.25, 1 })
        {
            Complex[,] covarianceW = { { 1, new Complex(0, -2 * correlation) }, { new Complex(0, 2 * correlation), 4 } };
            AssertSar(194 + (correlation * (162 - 194)), backend, new Drive { CovarianceW = covarianceW }, sources);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Frequencies_add_as_SAR_each_with_its_own_conductivity(string backend)
    {
        Source[] sources =
        [
            Constant(1, 0, frequencyHz: 1950.0001e6), Constant(5, 0, frequencyHz: 2.45e9, conductivity: new ConstantArray(4)),
            Constant(2, 0, frequencyHz: (float)1950.0001e6),
        ];

        AssertSar(9 + (2 * 25), backend, new Drive(), sources);
        AssertSar(9 + (2 * 25), backend, new Drive { CovarianceW = new Complex[,] { { 1, 1, 1 }, { 1, 1, 1 }, { 1, 1, 1 } } }, sources);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Bare_SAR_meets_fields_as_power_or_by_the_first_conservative_sum(string backend)
    {
        Source[] sources = [Constant(3, 4) with { Amplitude = Amplitude.Rms, SourcePowerW = 2 }, new SarSource(new ConstantArray(2))];

        AssertSar(25 + 4, backend, new Drive { PowerW = [1, 2] }, sources);
        AssertSar(7 * 7, backend, new Drive { PowerW = [1, 2], Rule = Combine.Fcs }, sources);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Unnormalised_fields_neither_underflow_nor_overflow(string backend)
    {
        foreach (double scale in new[] { 1e-11, 1e-25, 1e25 })
        {
            foreach (Combine rule in Enum.GetValues<Combine>())
            {
                AssertSar(25 * scale * scale, backend, new Drive { Rule = rule }, Constant(3, 4, scale));
                AssertSar(25, backend, new Drive { Rule = rule, SourcePowerW = [scale * scale] }, Constant(3, 4, scale));
            }
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Background_values_never_reach_a_result(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        Volume volume = TestVolumes.Sar(Grid, (_, y, z) => y < 4 ? double.NaN : z < 4 ? 0 : 1000, (_, y, z) => y < 4 ? -1 : z < 4 ? double.NaN : 7);

        (float[] density, double[] sar) = backend.ReadAll(Scene.Create([volume]));

        Assert.Equal(TestVolumes.Sample(Grid, (_, y, z) => y < 4 || z < 4 ? 0f : 1000), density);
        Assert.Equal(TestVolumes.Sample(Grid, (_, y, z) => y < 4 || z < 4 ? 0.0 : 7), sar);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void A_value_that_cannot_be_in_tissue_is_named_with_its_cell(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        static bool There(double x, double y, double z) => x > 4 && y > 8 && z > 12;
        static MemoryArray With(double bad) => TestVolumes.Real(Grid, (x, y, z) => There(x, y, z) ? bad : 1);
        void Refused(string text, ICellArray density, params Source[] sources) => Assert.Contains(
            $"{text} in tissue, in cell (2, 4, 6) at (5, 9, 13) mm",
            Assert.Throws<InputException>(() => backend.ReadAll(Scene.Create([new Volume("a.h5", Grid, density, sources)]))).Message);

        Refused("a.h5: density is -1", With(-1), Constant(1, 1));
        Refused("density is Infinity", With(double.PositiveInfinity), Constant(1, 1));
        Refused("(source 2): SAR is -0.5", Density, new SarSource(With(1)), new SarSource(With(-0.5)));
        Refused("SAR is NaN", Density, new SarSource(With(double.NaN)));
        Refused("conductivity is -1", Density, Constant(1, 1, conductivity: With(-1)));
        Refused("Ey is NaN", Density,
            TestVolumes.Field(Grid, Conductivity, (axis, x, y, z) => axis == 1 && There(x, y, z) ? new Complex(0, double.NaN) : 1));
    }
}
