using SarGpu.Reports.Page;
using SarGpu.Views;

namespace SarGpu.Reports.Scans;

internal static class ScanReport
{
    public static Report Of(ScanResult result, ReportContent content) =>
        new("Peak spatial-average SAR of a scan", [result.Peaks.Scan.Name], content.Backend)
        {
            Headlines = [.. result.Averages.Select(peak => new Headline(
                $"Over {Words.Figure(peak.MassG)} g", peak.PeakSarWKg, $"cube at x, y = {Words.Place(peak.PositionMm)} mm"))],
            Pictures = [.. ScanPictures.Of(content)],
            Inputs = [result.ScanFacts().Titled(result.Peaks.Scan.Name)],
            Assumptions = [.. result.Notes, ScanPictures.Method],
        };
}
