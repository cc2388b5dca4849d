using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Running;

/// <summary>From the figures of a body to its result, alike for a single run and for merged shards.</summary>
internal static class Judging
{
    /// <summary>A shard alone gets no verdict, since the peak may lie in another.</summary>
    public static AverageResult Of(AverageSummary summary, Limit? limit)
    {
        IEnumerable<double?> frequenciesHz = summary.Drive?.Sources.Select(source => source.FrequencyHz) ?? [];
        Warning[] warnings = [.. summary.Warnings, .. limit is null ? [] : Limit.Warnings([.. frequenciesHz, summary.DriveTotals.HighestFrequencyHz])];
        warnings = [.. warnings, .. limit is null ? [] : DriveChecks.GuessedUnit(summary.DriveTotals.GuessedFrequencyHz)];
        Verdict? verdict = limit is null || summary.Shard is not null ? null : summary.Judge(limit, warnings);
        var judged = LimitResult.Of(verdict, warnings, summary.Drive?.ExcludedTissues, takesBodyMass: true, summary.DriveTotals.IsAsExported);
        return new AverageResult(summary, warnings, judged);
    }
}
