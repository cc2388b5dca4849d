using SarGpu.Compute.Model;
using SarGpu.Formats.Files;
using SarGpu.Reports.Drawing;

namespace SarGpu.Reports.Page;

/// <summary>Where a report and its figures go.</summary>
/// <param name="PagePath">The HTML file, if wanted.</param>
/// <param name="FiguresPath">The first figure, as .png or .svg. The others go beside it, each with its name added.</param>
/// <param name="Command">What made them.</param>
/// <param name="Inputs">The files that none of them may replace.</param>
/// <param name="Outputs">Every output that the user named, which the further figures may not replace.</param>
internal sealed record ReportFiles(string? PagePath, string? FiguresPath, string Command, IReadOnlyList<string> Inputs, IReadOnlyList<string> Outputs)
{
    private readonly List<string> written = [];

    /// <returns>The files, and warnings.</returns>
    public (IReadOnlyList<string> Paths, IReadOnlyList<Warning> Warnings) Write(Report report)
    {
        List<Warning> warnings = [];
        if (PagePath is not null)
        {
            Save(PagePath, file => file.WriteText(HtmlPage.Of(report, Command)));
        }

        foreach ((int place, Picture picture) in FiguresPath is null ? [] : report.Pictures.Index())
        {
            string extension = Path.GetExtension(FiguresPath!);
            Save(place == 0 ? FiguresPath! : Unclaimed($"{FiguresPath![..^extension.Length]}-{picture.Name}{extension}"), file =>
            {
                if (extension.Equals(".png", StringComparison.OrdinalIgnoreCase))
                {
                    file.Write(0, FigurePng.Of(picture.Figure, warnings.Add));
                }
                else
                {
                    file.WriteText($"{FigureSvg.Of(picture.Figure, "figure", allFrames: false)}\n");
                }
            });
        }

        return (written, warnings);
    }

    private string Unclaimed(string path) => Outputs.Any(output => FileIdentity.Same(output, path))
        ? throw new InputException($"{path}: a figure and another output have this path. Give --figures another name.")
        : path;

    private void Save(string path, Action<OutputFile> write)
    {
        using var file = OutputFile.Create(path, Inputs);
        write(file);
        file.Commit();
        written.Add(path);
    }
}
