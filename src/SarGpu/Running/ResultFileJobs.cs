using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Formats.Shards;
using SarGpu.Formats.Writing;

namespace SarGpu.Running;

/// <summary>The jobs on files that an average wrote.</summary>
internal static class ResultFileJobs
{
    public static Result Merge(Job job, MergeRequest request, JobContext context)
    {
        var parts = new ShardParts(job.Files);
        AverageSummary summary = parts.Summary;
        Limit? limit = request.Limit.ToLimit(parts.Limit, request.BodyMass);
        if (limit is not null && summary.Judge(limit, []) is null)
        {
            throw new InputException(
                $"{job.Files[0]}: the limit is over {limit.MassKg * 1000} g, which the shards did not average over. Give them --limit too.");
        }

        if (request.OutputPath is { } path)
        {
            summary = parts.Write(new VolumeOutput(path, job.CommandText()), context.Resources);
        }

        return Judging.Of(summary, limit);
    }

    public static Result Export(Job job, ExportRequest request, JobContext context) =>
        new ExportResult(VtkExport.Write(job.Files[0], request.OutputPath!, context.Resources));
}
