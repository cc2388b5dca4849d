using System.CommandLine;
using SarGpu.Compute.Model;
using SarGpu.Formats.Jobs;

namespace SarGpu.Cli.Options;

/// <summary>The files of a body and its sources, and all the options that make one driven scene of them.</summary>
internal sealed class SceneOptions
{
    private readonly InputFilesArgument files = new("Field or SAR volumes. Sources are numbered in the order of the files, then within a file.");
    private readonly DriveOptions drive;
    private readonly ResamplingOptions resampling;
    private readonly InputOptions inputs;

    public SceneOptions(Command command)
    {
        command.Add(files);
        drive = new DriveOptions(command);
        resampling = new ResamplingOptions(command);
        inputs = new InputOptions(command);
    }

    public FileAverage Open(ParseResult args, Resources resources) =>
        new(args.GetRequiredValue(files), inputs.Read(args, resources), drive.Read(args), resampling.Read(args));
}
