using SarGpu.Compute.Mimo.Studies;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Mimo;

internal static class BestDriveReport
{
    public static Report Of(StudyPage study, BestDriveResult result, string? channel)
    {
        Report report = study.Begin(
            "The best drive within the limit",
            result.Task,
            $"No drive within those limits reaches more than {Words.Figure(result.Found.UpperBound)}; that bound is proven.",
            "Adaptive back-off turns the best drive for the power alone down until it is within the limit. "
                + "Worst-case back-off uses only the power at which any drive is.");
        return report with
        {
            Headlines =
            [
                .. result.Averages.Select(peak => StudyPage.Headline($"Best drive over {peak.Grams}", result.Drive, peak.PeakSarWKg, peak.Whereabouts)),
            ],
            Results = [result.DrivesTable(digits: 4), study.Drives("The best drive", [.. result.StreamDrives.Select(stream => (stream.Name, stream))])],
            Pictures = [AgainstLimit(result), .. study.Slices],
            Details = [result.CurveTable(digits: 4)],
            Inputs = [ResultTable.Facts(("Channel", channel ?? "in memory")), .. report.Inputs],
        };
    }

    private static Picture AgainstLimit(BestDriveResult result)
    {
        Curve CurveOf(string name, Func<BestDrive, RatedDrive> rated) => new(
            name, [.. result.AllLimits.Select(one => (one.LimitWKg, rated(one).Merit))], [(result.SarLimitWKg, rated(result.Found).Merit)]);

        (string quantity, string unit) = result.Goal.NoiseW is null ? ("Gain", "") : ("Rate", "bit/s/Hz");
        return new Picture(
            "best-drive",
            $"{quantity} against the limit",
            $"The markers are at the given limit, {Words.Number(result.SarLimitWKg)} W/kg. The curves meet where SAR no longer binds any drive.",
            LineChart.Of(
                "SAR limit (W/kg)",
                (quantity, unit),
                [
                    CurveOf("Best drive", one => one.Best),
                    CurveOf("Adaptive back-off", one => one.Adaptive),
                    CurveOf("Worst-case back-off", one => one.WorstCaseBackOff),
                ]));
    }
}
