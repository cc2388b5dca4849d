using SarGpu.Cli.Batch.State;
using SarGpu.Cli.Commands;
using SarGpu.Cli.Options;
using SarGpu.Compute.Averaging.Summaries;

namespace SarGpu.Cli.Batch.Cases;

/// <summary>What is run and recorded as one: a whole case, one shard of a case, or the merging of its shards.</summary>
/// <param name="Case">The case that it belongs to.</param>
/// <param name="ShardIndex">Null for the step that gives the case's result.</param>
internal sealed record Step(Case Case, int? ShardIndex = null)
{
    public bool IsMerge => ShardIndex is null && Case.Shards > 0;

    public string Label => ShardIndex is { } index ? $"{Case.Name} (shard {new Shard(index, Case.Shards)})" : Case.Name;

    /// <summary>The steps that must come before the case's own.</summary>
    public static IEnumerable<Step> ShardsOf(Case @case) => Enumerable.Range(0, @case.Shards).Select(index => new Step(@case, index));

    /// <summary>The run that this step stands for.</summary>
    public Case Run(BatchFolder folder)
    {
        if (ShardIndex is { } index)
        {
            HashSet<string> outputs = [.. new AverageCommand().Options.OfType<OutputFileOption>().Select(option => option.Name)];
            Setting[] part = [new("--shard", new Shard(index, Case.Shards).ToString()), new("--output", folder.PartOf(this))];
            return Case with { Settings = [.. Case.Settings.Where(setting => !outputs.Contains(setting.Option)), .. part] };
        }

        if (IsMerge)
        {
            var merge = new MergeCommand();
            return Case with
            {
                Command = merge.Name,
                Files = [.. ShardsOf(Case).Select(folder.PartOf)],
                Settings = Array.FindAll(Case.Settings, setting => CaseList.Declares(merge, setting.Option)),
            };
        }

        return Case;
    }
}
