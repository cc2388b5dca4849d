using System.Xml.Linq;
using SarGpu.Compute.Model;
using SarGpu.Formats.Writing;
using SarGpu.Reports.Drawing;
using SarGpu.Views;

namespace SarGpu.Reports.Page;

/// <summary>A report as one file. It is built as a tree, so no text can become markup, and its policy forbids it any request.</summary>
internal static class HtmlPage
{
    private const string Policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

    /// <param name="report">The report.</param>
    /// <param name="command">What made it.</param>
    /// <param name="style">Of its pictures.</param>
    /// <param name="threads">How many pictures may be drawn at once.</param>
    public static string Of(Report report, string command, FigureStyle style, int threads)
    {
        string subject = string.Join(", ", report.Subject.Take(4)) + (report.Subject.Count > 4 ? $" and {report.Subject.Count - 4} more" : "");
        XElement main = Tag(
            "main",
            Tag("header", Tag("h1", report.Title), Tag("p", subject)),
            Tag("section", Result(report), report.Results.Select(Of)),
            Figures(report.Pictures, style, threads),
            report.Details.Select(Of),
            Section("Inputs", report.Inputs.Select(Of)),
            Section("Assumptions", List(report.Assumptions)),
            Section("Warnings", report.Warnings.Count == 0 ? Tag("p", "None.") : List(report.Warnings.Select(warning => $"{warning.Text} [{warning.CodeName}]"))),
            Section("Program", Of(ResultTable.Facts(("Version", $"SarGpu {Provenance.ProgramVersion}"), ("Back end", report.Backend), ("Command", command)))));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            {Tag("title", $"{report.Title}: {subject}")}
            <style>
            {Asset.Text("report.css")}</style>
            </head>
            <body>
            {main.ToString(SaveOptions.DisableFormatting)}
            <script>
            {Asset.Text("report.js")}</script>
            </body>
            </html>

            """;
    }

    private static IEnumerable<XElement> Result(Report report)
    {
        yield return Tag("div", Class("headlines"), report.Headlines.Select(headline => Tag(
            "div",
            Tag("span", headline.Name),
            Tag("strong", Tag("data", new XAttribute("value", headline.SarWKg), Words.Sar(headline.SarWKg)), Tag("small", " W/kg")),
            Tag("span", headline.Detail))));
        yield return Of(report.Limit, isProvisional: report.Outstanding.Count > 0);
        if (report.Outstanding.Count > 0)
        {
            yield return Tag("div", Class("notice"), "Provisional, until these are measured:", List(report.Outstanding));
        }

        if (report.Warnings.Count is > 0 and var count)
        {
            XElement link = Tag("a", new XAttribute("href", "#warnings"), count == 1 ? "One warning" : $"{count} warnings");
            yield return Tag("p", Class("notice"), link, " to read before using this result.");
        }
    }

    private static XElement Of(LimitResult? limit, bool isProvisional)
    {
        if (limit is not { Judgement: var verdict })
        {
            return Tag("p", Class("verdict"), "Not judged against a limit. ", Tag("code", "--limit"), " adds the margin.");
        }

        string words = verdict.ToString();
        return Tag(
            "p",
            Class(verdict.Exceeded ? "verdict exceeded" : isProvisional || limit.Verdict != LimitVerdict.Within ? "verdict" : "verdict within"),
            Tag("strong", $"{char.ToUpperInvariant(words[0])}{words[1..]}."),
            $" {Words.Sar(verdict.SarWKg)} W/kg against {verdict.Limit}.",
            verdict.WholeBody is { } wholeBody ? $" The whole body has {wholeBody}." : null,
            limit.NotJudged.Count > 0 ? $" Not judged: {string.Join("; ", limit.NotJudged)}." : null);
    }

    private static XElement[] Figures(IReadOnlyList<Picture> pictures, FigureStyle style, int threads)
    {
        var figures = new XElement[pictures.Count];
        new Resources { Threads = threads }.For(0, pictures.Count, place =>
            figures[place] = Words.Invariantly(() => Of(pictures[place], pictures[place].Layout(style), place)));
        return figures;
    }

    private static XElement Of(Picture picture, Figure figure, int place)
    {
        XElement svg = FigureSvg.Of(figure, $"figure{place}", allFrames: true);
        svg.Add(new XAttribute("role", "img"), new XAttribute("aria-label", Words.Legible(picture.Title)));
        IEnumerable<XElement> sliders = figure.Sliders.Where(slider => slider.StepsMm.Count > 1).Select(slider => Of(slider, figure));
        return Tag("figure", Tag("h2", picture.Title), svg, Tag("div", Class("sliders"), sliders), Tag("figcaption", picture.Caption));
    }

    private static XElement Of(Slider slider, Figure figure)
    {
        int start = figure.Panels[slider.Panels[0]].Start;
        var input = new XElement(
            "input",
            new XAttribute("type", "range"),
            new XAttribute("autocomplete", "off"),
            new XAttribute("max", slider.StepsMm.Count - 1),
            new XAttribute("value", start),
            new XAttribute("data-panels", string.Join(' ', slider.Panels)),
            new XAttribute("data-steps", string.Join(' ', slider.StepsMm.Select(Words.Mm))));
        return Tag("label", slider.Name, input, Tag("output", $"{Words.Mm(slider.StepsMm[start])} mm"));
    }

    private static XElement? Of(ResultTable table)
    {
        if (table.IsEmpty)
        {
            return null;
        }

        int[] columns = [.. Enumerable.Range(0, Math.Max(table.Headers.Count, 2)).Where(column => table.Rows.Any(row => row[column].Length > 0))];
        bool[] numeric = [.. columns.Select(column => table.Headers.Count > 0 && column > 0 && table.Rows.All(row => row[column].All("0123456789+-.,e ".Contains)))];
        XElement Row(IReadOnlyList<string> cells, string tag) =>
            Tag("tr", columns.Select((column, place) => Tag(tag, numeric[place] ? Class("number") : null, cells[column])));
        return Tag(
            "table",
            table.Headers.Count == 0 ? Class("facts") : null,
            table.Title.Length == 0 ? null : Tag("caption", table.Title),
            table.Headers.Count == 0 ? null : Tag("thead", Row(table.Headers, "th")),
            Tag("tbody", table.Rows.Select(row => Row(row, "td"))));
    }

    private static XElement Section(string title, object? content) => Tag("section", new XAttribute("id", title.ToLowerInvariant()), Tag("h2", title), content);

    private static XElement List(IEnumerable<string> items) => Tag("ul", items.Select(item => Tag("li", item)));

    private static XAttribute Class(string name) => new("class", name);

    // The empty string gives an empty element its end tag, which HTML needs.
    private static XElement Tag(string name, params object?[] content) => new(name, "", content.Select(part => part is string text ? Words.Legible(text) : part));
}
