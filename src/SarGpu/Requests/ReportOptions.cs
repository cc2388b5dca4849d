using SarGpu.Options;

namespace SarGpu;

/// <summary>The report and figures to write. Drawing them takes an engine with a <c>Reporter</c>.</summary>
public sealed record ReportOptions : ICheckedOptions
{
    /// <summary>The report with pictures, as one HTML file that opens offline.</summary>
    [Option("--report", "OUT.html", "Write a report with pictures, as one file that opens offline.", Role = OptionRole.OutputFile)]
    public string? PagePath { get; init; }

    /// <summary>The report's first picture, as PNG, SVG or PDF. Each other one goes beside it, with its name added.</summary>
    [Option("--figures", "OUT.png|OUT.svg|OUT.pdf",
        "Write the report's first picture here, and each other one beside it with its name added.", Role = OptionRole.OutputFile)]
    public string? FiguresPath { get; init; }

    /// <summary>The maps' colour scale. The default is linear, unless a band would not show.</summary>
    [Option("--color-scale", "Of the maps; db spans 30 dB. Default: linear, unless a band would not show.")]
    public ColorScale? ColorScale { get; init; }

    /// <summary>The two ends of the colour scale in W/kg, for figures that are to be compared. The default ends at each figure's peak.</summary>
    [Option("--color-range", "MIN,MAX", "One colour scale in W/kg, for figures that are to be compared. Default: up to each figure's peak.",
        Bound = Bound.NotNegative)]
    public IReadOnlyList<double> ColorRangeWKg { get; init; } = [];

    /// <summary>The width in millimetres at which the figures will be printed, from 60 to 500. Their letters are then 7.5 points or more.</summary>
    [Option("--figure-width", "MM", "Lay the figures out for this printed width, such as 88 for a journal's column.")]
    public double? FigureWidthMm { get; init; }

    /// <summary>The one panel, from 1, that each figure of several maps shows.</summary>
    [Option("--figure-panel", "N", "Show only this panel of each figure of maps: for slices, 1, 2 or 3 is the plane across x, y or z.")]
    public int? FigurePanel { get; init; }

    /// <summary>Whether the result is to hold the report's pictures in memory.</summary>
    [Option("--keep-figures", "Keep the report's pictures in the result, for a program that shows them.", IsHidden = true)]
    public bool KeepFigures { get; init; }

    internal bool IsWanted => PagePath is not null || FiguresPath is not null || KeepFigures;

    void ICheckedOptions.Check()
    {
        if (FiguresPath is not null && Path.GetExtension(FiguresPath).ToLowerInvariant() is not (".png" or ".svg" or ".pdf"))
        {
            throw new InputException($"--figures: '{FiguresPath}' names no format. End it in .png, .svg or .pdf.");
        }

        if (ColorRangeWKg.Count > 0 && !(ColorRangeWKg is [var lowWKg, var highWKg] && lowWKg < highWKg))
        {
            throw new InputException("--color-range takes two values in W/kg, the lower first, such as 0,10.");
        }

        if (FigureWidthMm is < 60 or > 500)
        {
            throw new InputException("--figure-width is out of range. Give 60 to 500 millimetres.");
        }

        if (FiguresPath is null && !KeepFigures && (FigureWidthMm is not null || FigurePanel is not null))
        {
            throw new InputException("--figure-width and --figure-panel shape the files of --figures. Add that, or leave them out.");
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
