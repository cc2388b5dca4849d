using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Volumes;

namespace SarGpu.Cli.Commands;

internal sealed class InfoCommand : SarCommand
{
    private readonly InputFilesArgument paths = new("Volumes in any format that can be read.");
    private readonly JsonOption json;
    private readonly DriveOptions drive;
    private readonly InputOptions inputs;
    private readonly MachineOptions machine;

    public InfoCommand()
        : base("info", "Show what files hold, as read, and where each assumption came from.")
    {
        Add(paths);
        json = new JsonOption(this);
        drive = new DriveOptions(this, withRule: false, withPower: false, withPhase: false);
        inputs = new InputOptions(this);
        machine = new MachineOptions(this, withBackend: false);
    }

    public override bool Computes => false;

    public override int Run(ParseResult args, RunContext context)
    {
        Resources resources = machine.Resources(args, context);
        using var files = VolumeFiles.Open(
            args.GetRequiredValue(paths), inputs.Read(args, resources) with { SourcePowersW = drive.Read(args).SourcePowerW });
        List<(VolumeFile, BodyCensus?)> described = [.. files.Files.Select(file => (file, Census(file, context.Cancellation)))];
        var result = new InfoOutput(described, files.Warnings);
        context.Warn(result.Warnings);
        json.Show(args, context, result.Write, result.Print);
        return ExitStatus.Done;
    }

    private static BodyCensus? Census(VolumeFile file, CancellationToken cancellation) =>
        file.Volume.Density is { } density
            ? BodyCensus.Of(new Material(file.Volume.Name, file.Volume.Grid, density), file.Tissues, cancellation)
            : null;
}
