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

    private FigureStyle PageStyle => new(RangeWKg: options.ColorRangeWKg is [var lowWKg, var highWKg] ? (lowWKg, highWKg) : null);

    /// <summary>The pictures that the result is to hold, if any.</summary>
    public IReadOnlyList<ResultFigure> KeptFigures(Report report) => options.KeepFigures
        ? [.. report.Pictures.Select(picture => new ResultFigure(picture.Title, picture.Caption, FigureCanvas.ToPng(Printed(picture), warnings.Add)))]
        : [];

    /// <returns>The files, and warnings.</returns>
    public (IReadOnlyList<string> Paths, IReadOnlyList<Warning> Warnings) Write(Report report)
    {
        if (options.PagePath is { } pagePath)
        {
            Save(pagePath, Encoding.UTF8.GetBytes(HtmlPage.Of(report, job.CommandText(), PageStyle, threads)));
        }

        if (options.FiguresPath is { } firstPath)
        {
            WriteFigures(report, firstPath);
        }

        return (written, warnings);
    }

    /// <summary>The first goes to the path, and the others beside it, each with its name added.</summary>
    private void WriteFigures(Report report, string firstPath)
    {
        string extension = Path.GetExtension(firstPath);
        foreach ((int place, Picture picture) in report.Pictures.Index())
        {
            string path = place == 0 ? firstPath : Unclaimed($"{firstPath[..^extension.Length]}-{picture.Name}{extension}");
            Figure figure = Printed(picture);
            Save(path, extension.ToLowerInvariant() switch
            {
                ".png" => FigureCanvas.ToPng(figure, warnings.Add),
                ".pdf" => FigureCanvas.ToPdf(figure, warnings.Add),
                _ => Encoding.UTF8.GetBytes($"{FigureSvg.Of(figure, "figure", allFrames: false)}\n"),
            });
        }
    }

    private Figure Printed(Picture picture) =>
        picture.Layout(PageStyle with { WidthMm = options.FigureWidthMm, Panel = options.FigurePanel }) with { WidthMm = options.FigureWidthMm };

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
