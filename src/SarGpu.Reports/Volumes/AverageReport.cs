using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Formats.Jobs;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Volumes;

internal static class AverageReport
{
    /// <summary>The report of a whole body, but for its verdict and warnings. The job must still be open.</summary>
    public static Report Of(FileAverage job, AverageSummary summary, IBackend backend, Scale? scale, CancellationToken cancellation)
    {
        HotSpot[] spots = [.. summary.Result.Averages.Select(
            average => HotSpot.Of(average.MassKg, new SitePeak(average.Peak!.Value.AverageWKg, CubeSite.Of(average.Peak.Value, summary.Grid))))];
        return new Report("Peak spatial-average SAR", [.. job.Files.Volumes.Select(volume => volume.Name)], $"{backend.Name} ({backend.Device})")
        {
            Headlines = [.. spots.Select(spot => new Headline($"Over {Words.Grams(spot.MassKg)}", spot.SarWKg, $"at {spot.PositionMm} mm"))],
            Pictures = new SlicePictures(backend, scale, cancellation).Of([.. spots.Select(spot => (job.Scene, spot))]),
            Details = [Table.Facts("The body", Body(summary)), Cells(summary.Result)],
            Inputs = [SceneTables.Sources(job.Scene, withDrive: true), .. SceneTables.Files(job.Files.Files)],
            Assumptions = [.. SceneTables.Summing(job.Scene), .. SceneTables.Resampling(job.Scene), SceneTables.Method],
        };
    }

    private static IEnumerable<(string, string)> Body(AverageSummary summary)
    {
        AverageFigures result = summary.Result;
        yield return ("Tissue mass", $"{Words.Number(result.TissueMassKg)} kg");
        yield return ("Absorbed power", $"{Words.Number(result.AbsorbedPowerW)} W");
        yield return ("Whole-body SAR", $"{Words.Sar(result.WholeBodySarWKg)} W/kg");
        yield return ("Peak local SAR", $"{Words.Sar(result.PeakLocalSarWKg)} W/kg");
        yield return ("Grid", SceneTables.Describe(summary.Grid));
        if (summary.BeforeResampling is { } before && summary.Totals.ChangeFrom(before) is var (mass, power) && double.IsFinite(power))
        {
            yield return ("Resampling", $"changed the mass by {100 * mass:+0.00;-0.00} % and the absorbed power by {100 * power:+0.00;-0.00} %");
        }
    }

    private static Table Cells(AverageFigures result) => new(
        "Tissue cells by how they were averaged",
        ["Mass", "Valid: own cube", "Used: inside a valid cube", "Unused: cube on a face"],
        [.. result.Averages.Select(average => new[]
        {
            Words.Grams(average.MassKg), Words.Count(average.Cells.Valid), Words.Count(average.Cells.Used), Words.Count(average.Cells.Unused),
        })]);
}
