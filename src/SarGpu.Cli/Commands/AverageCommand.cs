using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Formats.Jobs;
using SarGpu.Formats.Shards;
using SarGpu.Formats.Writing;
using SarGpu.Reports.Volumes;

namespace SarGpu.Cli.Commands;

internal sealed class AverageCommand : SarCommand
{
    private readonly OutputFileOption output = OutputFileOption.Primary("OUT.h5", "Write the local SAR, and each mass's averages and cell status.");
    private readonly MassOption masses;
    private readonly JsonOption json;
    private readonly ReportOptions report;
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
        report = new ReportOptions(this);
        limits = new LimitOptions(this);
        scene = new SceneOptions(this);
        machine = new MachineOptions(this);
        shard = new ShardOption(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        Limit? limit = limits.Read(args);
        (AverageOutput result, IReadOnlyList<Warning> aboutFigures) = Compute(args, context, limit);
        context.Warn([.. result.Warnings, .. aboutFigures]);
        json.Show(args, context, result.Write, result.Print);
        return result.Status;
    }

    private (AverageOutput, IReadOnlyList<Warning>) Compute(ParseResult args, RunContext context, Limit? limit)
    {
        using var progress = new ProgressDisplay(context, "Averaging");
        Resources resources = report.Beside(args, machine.Resources(args, context, progress));
        ShardOrder? part = shard.Read(args, limit);
        if (part is not null && report.IsGiven(args))
        {
            throw new InputException("A shard may not hold the peak, so it gets no report. Merge the parts, then run 'sargpu average' on the result with --report.");
        }

        using FileAverage job = scene.Open(args, resources);
        var request = new AveragingPass(LimitOptions.WithMassOf(limit, masses.ReadKg(args))) { Resources = resources, Plans = context.Plans };
        IBackend backend = machine.Backend(args, context);
        AverageSummary summary = job.Run(backend, request, args.GetValue(output) is { } path ? new VolumeOutput(path, context.CommandText) : null, part);
        var result = new AverageOutput(summary, limit);
        return (result, !report.IsGiven(args) ? [] : report.Write(args, context, scale =>
            AverageReport.Of(job, summary, backend, scale, context.Cancellation) with { Verdict = result.Verdict, Warnings = result.Warnings }));
    }
}
