using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Jobs;
using SarGpu.Compute.Limits;
using SarGpu.Formats.Jobs;

namespace SarGpu.Cli.Commands;

internal sealed class AverageCommand : SarCommand
{
    private readonly OutputFileOption output = OutputFileOption.Primary("OUT.h5", "Write the local SAR, and each mass's averages and cell status.");
    private readonly MassOption masses;
    private readonly JsonOption json;
    private readonly LimitOptions limits;
    private readonly SceneOptions scene;
    private readonly MachineOptions machine;
    private readonly ShardOption shard;

    public AverageCommand()
        : base("average", "Resample, combine the sources, average over cubes, and report the peaks.")
    {
        masses = new MassOption(this);
        Add(output);
        json = new JsonOption(this);
        limits = new LimitOptions(this);
        scene = new SceneOptions(this);
        machine = new MachineOptions(this);
        shard = new ShardOption(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        Limit? limit = limits.Read(args);
        var result = new AverageOutput(Compute(args, context, limit), limit);
        context.Warn(result.Warnings);
        json.Show(args, context, result.Write, result.Print);
        return result.Status;
    }

    private AverageSummary Compute(ParseResult args, RunContext context, Limit? limit)
    {
        using var progress = new ProgressDisplay(context, "Averaging");
        Resources resources = machine.Resources(args, context, progress);
        ShardOrder? part = shard.Read(args, limit);
        using FileAverage job = scene.Open(args, resources);
        var request = new AverageRequest(LimitOptions.WithMassOf(limit, masses.ReadKg(args))) { Resources = resources, Plans = context.Plans };
        return job.Run(machine.Backend(args, context), request, args.GetValue(output) is { } path ? new VolumeOutput(path, context.CommandText) : null, part);
    }
}
