using SarGpu.Batches.State;
using SarGpu.Compute.Averaging.Summaries;

namespace SarGpu.Batches.Cases;

/// <summary>What is run and recorded as one: a whole case, one shard of a case, or the merging of its shards.</summary>
/// <param name="Case">The case that it belongs to.</param>
/// <param name="ShardIndex">Null for the step that gives the case's result.</param>
internal sealed record CaseStep(Case Case, int? ShardIndex = null)
{
    public bool IsMerge => ShardIndex is null && Case.Shards > 0;

    public string Label => ShardIndex is { } index ? $"{Case.Name} (shard {new Shard(index, Case.Shards)})" : Case.Name;

    /// <summary>The steps that must come before the case's own.</summary>
    public static IEnumerable<CaseStep> ShardsOf(Case @case) => Enumerable.Range(0, @case.Shards).Select(index => new CaseStep(@case, index));

    /// <summary>The job that this step stands for.</summary>
    public Job ToJob(BatchFolder folder)
    {
        Job job = Case.ToJob();
        if (Case.Shards == 0)
        {
            return job;
        }

        var average = (AverageRequest)job.Request;
        if (ShardIndex is { } index)
        {
            return job with { Request = average with { Shard = (index, Case.Shards), OutputPath = folder.PartOf(this) } };
        }

        var merge = new MergeRequest { OutputPath = average.OutputPath, Limit = average.Limit, BodyMass = average.BodyMass };
        return new Job(merge, [.. ShardsOf(Case).Select(folder.PartOf)]) { Machine = job.Machine };
    }
}
