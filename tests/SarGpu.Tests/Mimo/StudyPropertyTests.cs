using System.Numerics;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Mimo;

/// <summary>Seeded random bodies. Expected values come from the reference back end's averaging of each drive.</summary>
public sealed class StudyPropertyTests
{
    public static TheoryData<string, int, int, int> Bodies
    {
        get
        {
            (int Seed, int Sources, int Bands)[] bodies = [(1, 2, 1), (3, 5, 2), (4, 8, 1)];
            var data = new TheoryData<string, int, int, int> { { "reference", 2, 3, 2 }, { "cpu", 5, 17, 1 }, { "cpu", 6, 32, 1 } };
            Array.ForEach(["cpu", "opencl"], backend => Array.ForEach(bodies, body => data.Add(backend, body.Seed, body.Sources, body.Bands)));
            return data;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Bodies))]
    public void A_covariance_of_rank_one_is_the_vector_sum_and_a_diagonal_one_the_power_sum(string name, int seed, int sources, int bands)
    {
        using IBackend backend = TestBackends.Open(name);
        var array = new RandomArray(seed, sources, bands);
        Excitation beam = array.Beam();
        Drive[] covariances =
        [
            new() { CovarianceW = Hermitian.Outer(beam.Amplitudes()).ToArray() },
            new() { CovarianceW = new Hermitian(sources).PlusDiagonal(k => beam.PowerW[k]).ToArray() },
        ];
        double[][] expected = [array.Truth(beam.ToDrive()), array.Truth(new Drive { Rule = Combine.Power, PowerW = beam.PowerW })];
        SitePeak[][] byMatrices = Sweep.Peaks(array.Matrices(backend), covariances);
        for (int n = 0; n < 2; n++)
        {
            AssertClose(expected[n], array.Peaks(backend, covariances[n]), 1e-5);
            AssertClose(expected[n], byMatrices[n].Select(peak => peak.SarWKg), 1e-5);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Bodies))]
    public void Every_row_of_a_sweep_equals_the_average_at_that_drive(string name, int seed, int sources, int bands)
    {
        using IBackend backend = TestBackends.Open(name);
        var array = new RandomArray(seed, sources, bands);
        Excitation lone = array.Beam() with { PowerW = [1e-4, .. new double[sources - 1]] };
        Excitation[] mixed = [array.Beam(), array.Beam(), lone], phased = [mixed[0], mixed[0] with { PhaseDeg = array.Phases() }];
        Assert.All(new[] { mixed, phased }.SelectMany(beams => Sweep.Run(array.Matrices(backend), beams).Beams), beam =>
            AssertClose(array.Truth(beam.Beam.ToDrive()), beam.Peaks.Select(peak => peak.SarWKg), 1e-4));
    }

    [SkippableTheory]
    [MemberData(nameof(Bodies))]
    public void The_worst_case_at_a_total_power_is_reached_and_no_drive_near_or_far_exceeds_it(string name, int seed, int sources, int bands)
    {
        using IBackend backend = TestBackends.Open(name);
        var array = new RandomArray(seed, sources, bands);
        FieldMatrices matrices = array.Matrices(backend);
        foreach ((int mass, WorstCase worst) in WorstCase.AtTotalPower(matrices, 2).Index())
        {
            Close.Relative(2, worst.Drive.PowerW.Sum(), 1e-9);
            Close.Relative(array.Truth(worst.Drive.ToDrive())[mass], worst.Peak.SarWKg, 1e-5);
            Assert.InRange(worst.UpperBoundWKg, worst.Peak.SarWKg, worst.Peak.SarWKg * 1.00001);

            Excitation[] others = [.. Enumerable.Range(0, 400).Select(n => Mix(worst.Drive, array.Beam(), Math.Pow(10, (n / 100.0) - 3)))];
            Assert.All(Sweep.Run(matrices, others).Beams, beam => Assert.True(2 * beam.Peaks[mass].SarWKg / beam.Beam.PowerW.Sum() <= worst.UpperBoundWKg));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Bodies))]
    public void The_worst_phases_are_reached_lie_between_power_and_scs_and_no_phases_exceed_the_bound(string name, int seed, int sources, int bands)
    {
        using IBackend backend = TestBackends.Open(name);
        var array = new RandomArray(seed, sources, bands);
        FieldMatrices matrices = array.Matrices(backend);
        double[] powerW = array.Beam().PowerW;
        double[] power = array.Truth(new Drive { Rule = Combine.Power, PowerW = powerW }), scs = array.Truth(new Drive { Rule = Combine.Scs, PowerW = powerW });
        foreach ((int mass, WorstCase worst) in WorstCase.OverPhases(matrices, powerW).Index())
        {
            Close.Relative(array.Truth(worst.Drive.ToDrive())[mass], worst.Peak.SarWKg, 1e-5);
            Assert.InRange(worst.Peak.SarWKg, power[mass], Math.Min(scs[mass], worst.UpperBoundWKg));

            Excitation[] others = [.. Enumerable.Range(0, 400).Select(n => Mix(worst.Drive, array.Beam(), Math.Pow(10, (n / 100.0) - 3)) with { PowerW = powerW })];
            Assert.All(Sweep.Run(matrices, others).Beams, beam => Assert.True(beam.Peaks[mass].SarWKg <= worst.UpperBoundWKg));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Bodies))]
    public void Observation_points_never_fall_below_the_peak_nor_exceed_it_by_more_than_the_margin(string name, int seed, int sources, int bands)
    {
        using IBackend backend = TestBackends.Open(name);
        var array = new RandomArray(seed, sources, bands);
        FieldMatrices matrices = array.Matrices(backend);
        WorstCase[] worst = WorstCase.AtTotalPower(matrices, 1);
        MatrixSet points = ObservationPoints.Find(matrices, 0.05);
        Excitation[] beams = [.. worst.Select(one => one.Drive), .. Enumerable.Range(0, 300).Select(_ => array.Beam())];
        Sweep exact = Sweep.Run(matrices, beams), compressed = Sweep.Run(StoredMatrices.Of("points", points, backend, new Resources()), beams);
        foreach ((int mass, MassMatrices kept) in points.Masses.Index())
        {
            Close.Relative(0.05 * worst[mass].Peak.SarWKg, kept.MarginWKgPerW, 1e-9);
            Assert.All(exact.Beams.Zip(compressed.Beams), pair => Assert.InRange(
                pair.Second.Peaks[mass].SarWKg,
                pair.First.Peaks[mass].SarWKg,
                pair.First.Peaks[mass].SarWKg + (kept.MarginWKgPerW * pair.First.Beam.PowerW.Sum())));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void Results_do_not_depend_on_how_finely_the_work_is_cut(string name)
    {
        using IBackend backend = TestBackends.Open(name);
        var array = new RandomArray(7, 3);
        FieldMatrices whole = array.Matrices(backend), cut = array.Matrices(backend);
        cut.Budget = cut.Budget with { ShortlistCubes = 900, TileCells = 9, Store = new MatrixStoreSize(3, 150, TableBytes: name == "cpu" ? 16_000 : 160_000) };
        Excitation[] beams = [.. Enumerable.Range(0, 50).Select(_ => array.Beam())];
        SitePeak[] Results(FieldMatrices matrices) =>
            [.. Sweep.Run(matrices, beams).Beams.SelectMany(beam => beam.Peaks), .. WorstCase.OverPhases(matrices, beams[0].PowerW).Select(worst => worst.Peak)];

        (SitePeak[] expected, SitePeak[] actual) = (Results(whole), Results(cut));
        AssertClose([.. expected.Select(peak => peak.SarWKg)], actual.Select(peak => peak.SarWKg), 2e-6);
        Assert.Equal(expected.Select(peak => peak.Site.PositionM), actual.Select(peak => peak.Site.PositionM));
    }

    [SkippableTheory]
    [InlineData("cpu", 11, 19, 2, null)]
    [InlineData("cpu", 12, 5, 1, 1.0)]
    [InlineData("cpu", 13, 3, 1, 0.6)]
    [InlineData("opencl", 14, 3, 1, null)]
    [InlineData("reference", 15, 2, 1, null)]
    public void Screening_by_envelopes_changes_no_peak(string name, int seed, int sources, int bands, double? resolutionMm)
    {
        using IBackend backend = TestBackends.Open(name);
        var array = new RandomArray(seed, sources, bands, resolutionMm);
        FieldMatrices plain = array.Matrices(backend), screened = array.Matrices(backend);
        plain.Budget = plain.Budget with { Screens = false };
        screened.Budget = screened.Budget with { Screens = true, Store = screened.Budget.Store with { Capacity = 2000 } };
        Excitation[] beams = [.. Enumerable.Range(0, 30).Select(_ => array.Beam())];
        SitePeak[] Results(FieldMatrices matrices) =>
            [.. Sweep.Run(matrices, beams).Beams.SelectMany(beam => beam.Peaks), .. WorstCase.OverPhases(matrices, beams[0].PowerW).Select(worst => worst.Peak)];

        AssertClose([.. Results(plain).Select(peak => peak.SarWKg)], Results(screened).Select(peak => peak.SarWKg), 2e-6);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Resampled_fields_give_the_average_of_the_resampled_sum(string name)
    {
        using IBackend backend = TestBackends.Open(name);
        var array = new RandomArray(9, 3, resolutionMm: 1.7);
        BeamPeaks beam = Sweep.Run(array.Matrices(backend), [array.Beam()]).Beams[0];
        AssertClose(array.Truth(beam.Beam.ToDrive()), beam.Peaks.Select(peak => peak.SarWKg), 1e-4);
    }

    [Fact]
    public void Bounds_rule_most_cubes_out_before_their_matrices_are_formed()
    {
        using IBackend backend = TestBackends.Open("cpu");
        FieldMatrices matrices = new RandomArray(2, 3).Matrices(backend);
        matrices.Budget = matrices.Budget with { TileCells = 4 };
        WorstCase.AtTotalPower(matrices, 1);
        long cubes = RandomArray.MassesKg.Length * backend.ReadAll(matrices.Scene).DensityKgM3.Count(density => density > 0);
        Assert.InRange(matrices.Formed, 2, cubes / 5);
    }

    [Fact]
    public void A_beam_in_which_the_sources_nearly_cancel_is_still_exact()
    {
        using IBackend backend = TestBackends.Open("cpu");
        var array = new RandomArray(2, 1);
        var twins = new FieldMatrices(Scene.Create([.. array.Scene.Volumes, .. array.Scene.Volumes]), backend, new(RandomArray.MassesKg));
        BeamPeaks beam = Sweep.Run(twins, [new Excitation("null", [1, 0.995 * 0.995], [0, 180])]).Beams[0];
        AssertClose(array.Truth(new Drive { PowerW = [0.005 * 0.005] }), beam.Peaks.Select(peak => peak.SarWKg), 1e-4);
    }

    private static Excitation Mix(Excitation drive, Excitation other, double share)
    {
        Complex[] a = [.. drive.Amplitudes().Zip(other.Amplitudes(), (own, added) => own + (share * added))];
        return Excitation.Of("mixed", [.. a.Select(value => value.Magnitude * value.Magnitude)], a);
    }

    private static void AssertClose(double[] expected, IEnumerable<double> actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Count());
        Assert.All(expected.Zip(actual), pair => Close.Relative(pair.First, pair.Second, tolerance));
    }
}
