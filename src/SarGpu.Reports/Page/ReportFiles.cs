using System.Text;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;
using SarGpu.Reports.Drawing;

namespace SarGpu.Reports.Page;

/// <summary>Writes a job's report and figures. None may replace an input, nor another output.</summary>
internal sealed class ReportFiles(Job job, ReportOptions options, int threads)
{
    private readonly List<string> written = [];
    private readonly List<Warning> warnings = [];

    /// <returns>The files, and warnings.</returns>
    public (IReadOnlyList<string> Paths, IReadOnlyList<Warning> Warnings) Write(Report report)
    {
        var style = new FigureStyle(RangeWKg: options.ColorRangeWKg is [var lowWKg, var highWKg] ? (lowWKg, highWKg) : null);
        if (options.PagePath is { } pagePath)
        {
            Save(pagePath, Encoding.UTF8.GetBytes(HtmlPage.Of(report, job.CommandText(), style, threads)));
        }

        if (options.FiguresPath is { } firstPath)
        {
            WriteFigures(report, firstPath, style with { WidthMm = options.FigureWidthMm, Panel = options.FigurePanel });
        }

        return (written, warnings);
    }

    /// <summary>The first goes to the path, and the others beside it, each with its name added.</summary>
    private void WriteFigures(Report report, string firstPath, FigureStyle style)
    {
        string extension = Path.GetExtension(firstPath);
        foreach ((int place, Picture picture) in report.Pictures.Index())
        {
            string path = place == 0 ? firstPath : Unclaimed($"{firstPath[..^extension.Length]}-{picture.Name}{extension}");
            Figure figure = picture.Layout(style) with { WidthMm = style.WidthMm };
            Save(path, extension.ToLowerInvariant() switch
            {
                ".png" => FigureCanvas.ToPng(figure, warnings.Add),
                ".pdf" => FigureCanvas.ToPdf(figure, warnings.Add),
                _ => Encoding.UTF8.GetBytes($"{FigureSvg.Of(figure, "figure", allFrames: false)}\n"),
            });
        }
    }

    private string Unclaimed(string path) => job.Outputs().Any(output => FileIdentity.Same(output, path))
        ? throw new InputException($"{path}: a figure and another output have this path. Give --figures another name.")
        : path;

    private void Save(string path, byte[] bytes)
    {
        using var file = OutputFile.Create(path, job.Inputs());
        file.Write(0, bytes);
        file.Commit();
        written.Add(path);
    }
}
