using System.CommandLine;
using SarGpu.Compute.Scenes;

namespace SarGpu.Cli.Options;

internal sealed class ResamplingOptions
{
    private readonly Option<double?> resolution = ValueOption.Number(
        "--resolution", "MM", "Resample to cells of this size. Default: the input's grid.", Bound.Positive);

    private readonly Option<Interpolation?> interpolation = ValueOption.Choice<Interpolation>(
        "--interpolation", "How values reach the new cells, from tissue samples only. Default: the best that suits the input.");

    public ResamplingOptions(Command command)
    {
        command.Add(resolution);
        command.Add(interpolation);
    }

    public Resampling Read(ParseResult args) => new(args.GetValue(resolution) / 1000, args.GetValue(interpolation));
}
