using SarGpu.Compute.Scenes;
using SarGpu.Reports.Page;
using SarGpu.Views;

namespace SarGpu.Reports.Volumes;

internal static class AverageReport
{
    public static Report Of(AverageResult result, ReportContent content)
    {
        Scene scene = content.Scene!;
        DriveRecord drive = result.Drive!;
        return new Report("Peak spatial-average SAR", [.. scene.Volumes.Select(volume => volume.Name)], content.Backend)
        {
            Headlines = [.. result.Averages.Select(peak => new Headline(
                $"Over {Words.Figure(peak.MassG)} g, at {Words.Number(drive.TotalPowerW, 6)} W in all",
                peak.PeakSarWKg!.Value,
                $"at {Words.Position(peak.PositionMm!)} mm"))],
            Results = [ResultTable.Facts(drive.Facts())],
            Pictures = [.. content.Maps.Select(Picture.Of)],
            Details =
            [
                ResultTable.Facts(result.BodyFacts(digits: 4)).Titled("The body"),
                result.TissuesTable().Titled("The tissues"),
                Cells(result),
            ],
            Inputs = [drive.SourcesTable(), result.MaterialsTable().Titled("The tissues' materials, as used"), .. SceneTables.Files(content.Files)],
            Assumptions =
            [
                .. drive.Sources.Count > 1 ? [SceneTables.Summing] : Array.Empty<string>(),
                .. SceneTables.Resampling(scene),
                SceneTables.Method,
            ],
        };
    }

    private static ResultTable Cells(AverageResult result) => new(
        "Tissue cells by how they were averaged",
        ["Mass", "Valid: own cube", "Used: inside a valid cube", "Unused: cube on a face"],
        from peak in result.Averages
        where peak.Cells is not null
        select (string[])[$"{Words.Figure(peak.MassG)} g", .. peak.Cells!.Texts()]);
}
