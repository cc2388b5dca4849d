using System.Numerics;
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

    /// <param name="fields">The body and its sources.</param>
    /// <param name="drive">The powers and phases.</param>
    /// <param name="steps">The intervals between correlations 0 and 1.</param>
    /// <param name="draws">How many sets of phases to draw, each phase uniform and independent.</param>
    /// <param name="seed">Their seed.</param>
    public static CorrelationStudy Run(FieldMatrices fields, Excitation drive, int steps, int draws, int seed)
    {
        double[] correlations = [.. Enumerable.Range(0, steps + 1).Select(step => (double)step / steps)];
        var random = new Random(seed);
        SitePeak[][] peaks = Sweep.Peaks(fields, [
            .. correlations.Select(rho => Correlated(drive, (k, l) => k == l ? 1 : rho)),
            .. correlations.Select(rho => Correlated(drive, (k, l) => Math.Pow(rho, Math.Abs(k - l)))),
            .. Enumerable.Range(0, draws).Select(_ => drive.ToDrive() with { PhaseDeg = [.. drive.PowerW.Select(_ => 360 * random.NextDouble())] }),
        ]);
        WorstCase[] worst = WorstCase.OverPhases(fields, drive.PowerW);
        SitePeak[] second = fields.Average(drive.ToDrive() with { Rule = Combine.Scs }), first = fields.Average(drive.ToDrive() with { Rule = Combine.Fcs });

        return new CorrelationStudy(drive, draws, seed, [.. worst.Select((worstCase, mass) =>
        {
            double[] sarWKg = [.. peaks.Select(peak => peak[mass].SarWKg)], drawn = [.. sarWKg.TakeLast(draws).Order()];
            return new MassCorrelation(
                worstCase,
                [
                    new("power", sarWKg[0]),
                    new("tvs", sarWKg[steps]),
                    new("worst", worstCase.Peak.SarWKg),
                    new("scs", second[mass].SarWKg),
                    new("fcs", first[mass].SarWKg),
                ],
                [.. correlations.Select((rho, step) => new CorrelationPoint(rho, sarWKg[step], sarWKg[steps + 1 + step]))],
                [.. Percents.Select(percent => new PhasePercentile(percent, Percentile(drawn, percent)))]);
        })]);
    }

    /// <summary>R_kl = c_kl a_k conj(a_l), which is the power sum for c = I and the vector sum for c = 1.</summary>
    private static Drive Correlated(Excitation drive, Func<int, int, double> coefficient)
    {
        Complex[] a = drive.Amplitudes();
        return new Drive { CovarianceW = Hermitian.Of(a.Length, (k, l) => coefficient(k, l) * a[k] * Complex.Conjugate(a[l])).ToArray() };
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
internal readonly record struct CorrelationPoint(double Correlation, double EqualWKg, double ExponentialWKg);

internal readonly record struct PhasePercentile(double Percent, double SarWKg);
