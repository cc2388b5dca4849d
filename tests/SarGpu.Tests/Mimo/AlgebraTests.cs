using System.Numerics;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Fitting;

namespace SarGpu.Tests.Mimo;

public sealed class AlgebraTests
{
    [Fact]
    public void A_two_by_two_matrix_has_its_closed_form_spectrum_and_worst_phase()
    {
        var q = Hermitian.Of(new Complex[,] { { 3, new(0, -2) }, { new(0, 2), 0 } });
        Spectrum spectrum = Spectrum.Of(q);
        Assert.Equal((-1, 4), (Math.Round(spectrum.Smallest, 12), Math.Round(spectrum.Largest, 12)));
        Close.Relative(4, q.Dot(Hermitian.Outer(spectrum.Vector)), 1e-12);

        PhaseOptimum optimum = new PhaseProblem(2).Solve(q, 0);
        Close.Relative(7, optimum.Value, 1e-12);
        Close.Relative(90, Excitation.Of("", [1, 1], optimum.Phasors).PhaseDeg[1], 1e-9);
    }

    [Fact]
    public void Dominance_changes_at_the_largest_eigenvalue() => ForSeeds(50, random =>
    {
        int order = random.Next(1, 12);
        Hermitian q = Gram(random, order, random.Next(1, 6));
        double largest = Spectrum.Of(q).Largest;
        Assert.True(new Dominance(order).Holds([.. Enumerable.Repeat(largest * (1 + 1e-9), order)], q));
        Assert.False(new Dominance(order).Holds([.. Enumerable.Repeat(largest * (1 - 1e-9), order)], q));
    });

    [Fact]
    public void The_phase_search_matches_a_grid_of_all_phases_and_its_bound_is_above_them() => ForSeeds(40, random =>
    {
        Hermitian q = Gram(random, 4, random.Next(1, 8));
        Complex[] steps = [.. Enumerable.Range(0, 24).Select(step => Complex.FromPolarCoordinates(1, step * Math.PI / 12))];
        double onGrid = (from a in steps from b in steps from c in steps select q.Dot(Hermitian.Outer([1, a, b, c]))).Max();
        var problem = new PhaseProblem(4);
        PhaseOptimum optimum = problem.Solve(q, 0);
        Assert.InRange(optimum.Value, onGrid * (1 - 1e-9), optimum.UpperBound);
        Close.Relative(optimum.Value, q.Dot(Hermitian.Outer(optimum.Phasors)), 1e-9);
        Assert.NotNull(problem.Solve(q, optimum.Value * (1 - 1e-6)));
        Assert.Null(problem.Solve(q, optimum.UpperBound * 1.001));
    });

    [Fact]
    public void Where_the_relaxation_is_not_tight_the_bound_stays_above_the_value()
    {
        // Q projects on the span of the four tetrahedral states, which give the relaxation 4. No phases lie in that span.
        Complex[][] states = [[1, 0], .. Enumerable.Range(0, 3).Select(n => new[] { Math.Sqrt(1 / 3.0), Complex.FromPolarCoordinates(Math.Sqrt(2 / 3.0), n * 2 * Math.PI / 3) })];
        var q = Hermitian.Of(4, (k, l) => ((states[k][0] * Complex.Conjugate(states[l][0])) + (states[k][1] * Complex.Conjugate(states[l][1]))) / 2);
        PhaseOptimum optimum = new PhaseProblem(4).Solve(q, 0);
        Assert.InRange(optimum.UpperBound, 4 - 1e-12, 4.0001);
        Assert.InRange(optimum.Value, 3, 3.9);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(5, false)]
    [InlineData(7, true)]
    public void The_planned_settings_determine_every_drive_that_they_claim(int antennas, bool phasesOnly)
    {
        var random = new Random(antennas);
        double[] Draw(double most) => [.. Enumerable.Range(0, antennas).Select(_ => most * (0.1 + random.NextDouble()))];
        double[] powerW = Draw(1);
        Hermitian q = Gram(random, antennas, 3);
        double Sar(Hermitian matrix, Excitation drive) => matrix.Dot(Hermitian.Outer(drive.Amplitudes()));

        Excitation[] settings = MeasurementPlan.For(powerW, phasesOnly, extra: 0);
        Assert.Equal(phasesOnly ? (antennas * (antennas - 1)) + 1 : antennas * antennas, settings.Length);
        Hermitian fitted = new ScalarFit(settings, "plan").Solve([.. settings.Select(setting => Sar(q, setting))]);
        var unseen = new Excitation("unseen", phasesOnly ? [.. powerW.Select(power => 3 * power)] : Draw(2), Draw(360));
        Close.Relative(Sar(q, unseen), Sar(fitted, unseen), 1e-10);
    }

    [Fact]
    public void The_residual_of_two_readings_of_one_setting_is_half_their_difference()
    {
        Excitation[] plan = MeasurementPlan.For([1, 1], phasesOnly: false, extra: 0);
        var residual = new FitResidual(new ScalarFit([.. plan, plan[0]], "plan"));
        residual.Add([1.1, 2, 3, 3, 0.9]);
        Close.Relative(0.1 / 1.1, residual.OfSetting(0), 1e-12);
        Assert.Equal(0, residual.OfSetting(2), 1e-12);
    }

    private static void ForSeeds(int count, Action<Random> check) => Assert.All(Enumerable.Range(1, count), seed => check(new Random(seed)));

    private static Hermitian Gram(Random random, int order, int rank)
    {
        Complex Entry() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        Hermitian[] terms = [.. Enumerable.Range(0, rank).Select(_ => Hermitian.Outer([.. Enumerable.Range(0, order).Select(_ => Entry())]))];
        return new Hermitian(order).SetToSum(terms, [.. terms.Select(_ => 1.0)]);
    }
}
