using System.CommandLine;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Model;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;
using SarGpu.Reports.Volumes;

namespace SarGpu.Cli.Options;

/// <summary><c>--report</c>, <c>--figures</c> and <c>--color-scale</c>. A run without them loads nothing that draws.</summary>
internal sealed class ReportOptions
{
    private readonly OutputFileOption page = new("--report", "OUT.html", "Write a report with pictures, as one file that opens offline.");

    private readonly OutputFileOption figures = new(
        "--figures", "OUT.png|OUT.svg", "Write the report's first picture here, and each other one beside it with its name added.");

    private readonly Option<string?> scale = ValueOption.Choice(
        "--color-scale", "Of the maps; db spans 30 dB. Default: linear, unless a band would not show.", "linear", "db");

    public ReportOptions(Command command)
    {
        figures.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: var path }] && Path.GetExtension(path).ToLowerInvariant() is not (".png" or ".svg"))
            {
                result.AddError($"--figures: '{path}' names no format. End it in .png or .svg.");
            }
        });
        command.Add(page);
        command.Add(figures);
        command.Add(scale);
    }

    public bool IsGiven(ParseResult args) => args.GetValue(page) is not null || args.GetValue(figures) is not null;

    /// <summary>The budget, less what drawing will take.</summary>
    public Resources Beside(ParseResult args, Resources resources) =>
        IsGiven(args) ? resources with { ReservedBytes = resources.ReservedBytes + SlicePictures.MemoryBytes } : resources;

    /// <summary>Call it only if <see cref="IsGiven"/>.</summary>
    /// <returns>Warnings about the figures.</returns>
    public IReadOnlyList<Warning> Write(ParseResult args, RunContext context, Func<Scale?, Report> create)
    {
        var command = (SarCommand)args.CommandResult.Command;
        var files = new ReportFiles(args.GetValue(page), args.GetValue(figures), context.CommandText, [.. command.Inputs(args)], [.. command.Outputs(args)]);
        try
        {
            return files.Write(create(args.GetValue(scale) is { } name ? Enum.Parse<Scale>(name, ignoreCase: true) : null));
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new MachineException("The drawing library, SkiaSharp, does not load on this machine. Run without --report and --figures.", error);
        }
    }
}
