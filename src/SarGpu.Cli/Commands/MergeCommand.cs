using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Formats.Jobs;
using SarGpu.Formats.Shards;
using SarGpu.Formats.Writing;

namespace SarGpu.Cli.Commands;

internal sealed class MergeCommand : SarCommand
{
    private readonly InputFilesArgument files = new("What 'average --shard I/N -o' wrote, for every I, in any order.", name: "PART");
    private readonly OutputFileOption output = OutputFileOption.Primary("OUT.h5", "Write the volume that a single run would write.");
    private readonly JsonOption json;
    private readonly LimitOptions limits;
    private readonly MachineOptions machine;

    public MergeCommand()
        : base("merge", "Join the shards of one volume, and report its peaks.")
    {
        Add(files);
        Add(output);
        json = new JsonOption(this);
        limits = new LimitOptions(this);
        machine = new MachineOptions(this, withBackend: false);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        string[] paths = args.GetRequiredValue(files);
        var parts = new ShardParts(paths);
        AverageSummary summary = parts.Summary;
        Limit? limit = limits.Read(args, parts.Limit);
        if (limit is not null && summary.Judge(limit) is null)
        {
            throw new InputException($"{paths[0]}: the limit is over {limit.MassKg * 1000} g, which the shards did not average over. Give them --limit too.");
        }

        if (args.GetValue(output) is { } path)
        {
            using var progress = new ProgressDisplay(context, "Merging");
            summary = parts.Write(new VolumeOutput(path, context.CommandText), machine.Resources(args, context, progress));
        }

        var result = new AverageOutput(summary, limit);
        context.Warn(result.Warnings);
        json.Show(args, context, result.Write, result.Print);
        return result.Status;
    }
}
