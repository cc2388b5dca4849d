using SarGpu.Compute.Mimo.Studies;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Mimo;

internal static class CorrelationReport
{
    private const int MostMarkers = 21;

    public static Report Of(StudyPage study, CorrelationResult result) =>
        study.Begin("Peak SAR against correlation", "The worst case is over all phases at the given powers.", WorstCaseReport.JudgedByBound) with
        {
            Headlines = [.. result.Averages.Select(mass => WorstCaseReport.Headline(mass.WorstCase))],
            Pictures =
            [
                .. result.Study.Masses.Select(mass => study.Sums(mass.Worst, mass.Sums, "Every sum is at the given powers.")),
                .. result.Study.Masses.Select(mass => Curves(study, mass)),
                .. study.Slices,
            ],
            Details =
            [
                result.RandomPhasesTable(),
                result.EnvelopeTable(),
                study.Drives(
                    "The drives", [("Given", result.Study.Drive), .. result.Study.Masses.Select(mass => ($"Worst at {Words.Grams(mass.Worst.MassKg)}", mass.Worst.Drive))]),
            ],
        };

    private static Picture Curves(StudyPage study, MassCorrelation mass)
    {
        Curve CurveOf(string name, Func<CorrelationPoint, double> sarWKg)
        {
            (double, double)[] points = [.. mass.Curve.Select(point => (point.Correlation, sarWKg(point)))];
            return new Curve(name, points, points.Length <= MostMarkers ? points : [points[0], points[^1]]);
        }

        string grams = Words.Grams(mass.Worst.MassKg);
        return new Picture(
            $"correlation-{Words.Tag(mass.Worst.MassKg)}",
            $"The peak against correlation, {grams}",
            "From uncorrelated signals (ρ = 0) to one signal (ρ = 1), at the given phases and at the worst phases for each ρ. "
            + "In the equal model every pair of antennas has correlation ρ; in the exponential model antennas k and l have ρ to the power |k − l|.",
            LineChart.Of(
                "Correlation ρ",
                $"Peak {grams} SAR",
                [
                    CurveOf("Equal", point => point.EqualWKg),
                    CurveOf("Exponential", point => point.ExponentialWKg),
                    CurveOf("Equal, worst phases", point => point.EqualWorstWKg),
                    CurveOf("Exponential, worst phases", point => point.ExponentialWorstWKg),
                ],
                [new Level("Worst case", mass.Worst.Peak.SarWKg), .. Level.Of(study.Facts.Limit, mass.Worst.MassKg)]));
    }
}
