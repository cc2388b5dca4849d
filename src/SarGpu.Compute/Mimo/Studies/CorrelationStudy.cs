using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>How the psSAR of one drive depends on what is assumed about its signals.</summary>
/// <param name="Drive">The powers, and the phases at which fully correlated signals add.</param>
/// <param name="Draws">How many sets of random phases were tried.</param>
/// <param name="Seed">Their seed.</param>
/// <param name="Masses">The results at each mass.</param>
internal sealed record CorrelationStudy(Excitation Drive, int Draws, int Seed, IReadOnlyList<MassCorrelation> Masses)
{
    private static readonly double[] Percents = [0, 5, 25, 50, 75, 95, 99, 100];

    /// <param name="matrices">The body and its sources. Only fields give the conservative sums.</param>
    /// <param name="drive">The powers and phases.</param>
    /// <param name="steps">The intervals between correlations 0 and 1.</param>
    /// <param name="draws">How many sets of phases to draw, each phase uniform and independent.</param>
    /// <param name="seed">Their seed.</param>
    public static CorrelationStudy Run(CubeMatrices matrices, Excitation drive, int steps, int draws, int seed)
    {
        // R = C ∘ a aᴴ is the power sum for C = I and the vector sum for C = 1. The two models share those ends.
        double[] correlations = [.. Enumerable.Range(0, steps + 1).Select(step => (double)step / steps)];
        Hermitian[] models =
        [
            .. correlations.Select(rho => Hermitian.Of(matrices.Sources, (k, l) => k == l ? 1 : rho)),
            .. correlations[1..^1].Select(rho => Hermitian.Of(matrices.Sources, (k, l) => Math.Pow(rho, Math.Abs(k - l)))),
        ];
        int Exponential(int step) => step == 0 || step == steps ? step : steps + step;

        var random = new Random(seed);
        Hermitian coherent = drive.Covariance();
        SitePeak[][] peaks = Sweep.Peaks(
            matrices,
            models.Select(model => new Drive { CovarianceW = new Hermitian(matrices.Sources).SetToProduct(coherent, model).ToArray() })
                .Concat(Enumerable.Range(0, draws).Select(_ => drive.ToDrive() with { PhaseDeg = [.. drive.PowerW.Select(_ => 360 * random.NextDouble())] })));
        WorstCase[][] worst = WorstCase.OverPhases(matrices, drive.PowerW, models);
        SitePeak[]? second = matrices.Average(drive.ToDrive() with { Rule = Combine.Scs }), first = matrices.Average(drive.ToDrive() with { Rule = Combine.Fcs });

        return new CorrelationStudy(drive, draws, seed, [.. worst[steps].Select((worstCase, massIndex) =>
        {
            double[] sarWKg = [.. peaks.Select(peak => peak[massIndex].SarWKg)], drawn = [.. sarWKg.TakeLast(draws).Order()];
            double Worst(int model) => worst[model][massIndex].Peak.SarWKg;
            NamedSum[] conservative = second is null || first is null ? [] : [new("scs", second[massIndex].SarWKg), new("fcs", first[massIndex].SarWKg)];
            return new MassCorrelation(
                worstCase,
                [new("power", sarWKg[0]), new("tvs", sarWKg[steps]), new("worst", worstCase.Peak.SarWKg), .. conservative],
                [.. correlations.Select((rho, step) => new CorrelationPoint(rho, sarWKg[step], sarWKg[Exponential(step)], Worst(step), Worst(Exponential(step))))],
                [.. Percents.Select(percent => new PhasePercentile(percent, Percentile(drawn, percent)))]);
        })]);
    }

    // Definition R7 interpolates linearly between ranks, as NumPy does.
    private static double Percentile(double[] ascending, double percent) =>
        MathNet.Numerics.Statistics.SortedArrayStatistics.QuantileCustom(ascending, percent / 100, MathNet.Numerics.Statistics.QuantileDefinition.R7);
}

/// <param name="Worst">The worst case over phases, with the mass.</param>
/// <param name="Sums">The rules of summing beside it: power, tvs, worst, scs and fcs.</param>
/// <param name="Curve">The peak against the correlation between antennas.</param>
/// <param name="RandomPhases">The spread of the peak over random phases.</param>
internal sealed record MassCorrelation(
    WorstCase Worst, IReadOnlyList<NamedSum> Sums, IReadOnlyList<CorrelationPoint> Curve, IReadOnlyList<PhasePercentile> RandomPhases)
{
    /// <summary>Positive above the worst case.</summary>
    public double ExcessDb(double sarWKg) => 10 * Math.Log10(sarWKg / Worst.Peak.SarWKg);
}

internal readonly record struct NamedSum(string Name, double SarWKg);

/// <param name="Correlation">ρ.</param>
/// <param name="EqualWKg">The peak when every pair of antennas has correlation ρ.</param>
/// <param name="ExponentialWKg">The peak when antennas k and l have ρ^|k−l|.</param>
/// <param name="EqualWorstWKg">The first at the worst phases.</param>
/// <param name="ExponentialWorstWKg">The second at the worst phases.</param>
internal readonly record struct CorrelationPoint(
    double Correlation, double EqualWKg, double ExponentialWKg, double EqualWorstWKg, double ExponentialWorstWKg);

internal readonly record struct PhasePercentile(double Percent, double SarWKg);
