using SarGpu.Options;

namespace SarGpu;

/// <summary>The report and figures to write. Drawing them takes an engine with a <c>Reporter</c>.</summary>
public sealed record ReportOptions : ICheckedOptions
{
    /// <summary>The report with pictures, as one HTML file that opens offline.</summary>
    [Option("--report", "OUT.html", "Write a report with pictures, as one file that opens offline.", Role = OptionRole.OutputFile)]
    public string? PagePath { get; init; }

    /// <summary>The report's first picture, as PNG or SVG. Each other one goes beside it, with its name added.</summary>
    [Option("--figures", "OUT.png|OUT.svg", "Write the report's first picture here, and each other one beside it with its name added.",
        Role = OptionRole.OutputFile)]
    public string? FiguresPath { get; init; }

    /// <summary>The maps' colour scale. The default is linear, unless a band would not show.</summary>
    [Option("--color-scale", "Of the maps; db spans 30 dB. Default: linear, unless a band would not show.")]
    public ColorScale? ColorScale { get; init; }

    internal bool IsWanted => PagePath is not null || FiguresPath is not null;

    void ICheckedOptions.Check()
    {
        if (FiguresPath is not null && Path.GetExtension(FiguresPath).ToLowerInvariant() is not (".png" or ".svg"))
        {
            throw new InputException($"--figures: '{FiguresPath}' names no format. End it in .png or .svg.");
        }
    }
}

/// <summary>How SAR becomes colour.</summary>
public enum ColorScale
{
    /// <summary>In proportion, from 0.</summary>
    Linear,

    /// <summary>In decibels.</summary>
    Db,
}

/// <summary>A request whose result can be drawn.</summary>
internal interface IReportedRequest
{
    ReportOptions Report { get; }
}
