using System.Xml.Linq;
using ScottPlot;
using SkiaSharp;

namespace SarGpu.Reports.Drawing;

internal static class FigureSvg
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg", XLink = "http://www.w3.org/1999/xlink";

    /// <param name="figure">The figure.</param>
    /// <param name="id">Sets its identifiers apart from those of other figures on a page.</param>
    /// <param name="allFrames">Whether to include, hidden, the frames that sliders show.</param>
    public static XElement Of(Figure figure, string id, bool allFrames) => new(
        Svg + "svg",
        new XAttribute(XNamespace.Xmlns + "xlink", XLink),
        Attributes(("width", Length(figure.Width, figure)), ("height", Length(figure.Height, figure))),
        Attributes(("viewBox", $"0 0 {figure.Width} {figure.Height}")),
        Attributes(("font-family", Lettering.CssFamilies), ("font-size", Figure.FontSize)),
        new XElement(Svg + "rect", Attributes(("width", "100%"), ("height", "100%"), ("fill", "white"))),
        figure.Panels.Select((panel, place) => new XElement(
            Svg + "g",
            Attributes(("class", "panel")),
            panel.Frames.Index().Where(frame => allFrames || frame.Index == panel.Start).Select(frame => Of(frame.Item, panel.Area, frame.Index == panel.Start)),
            Plotted(panel, figure, $"{id}-{place}"))),
        figure.Labels.Select(Of));

    private static string Length(int pixels, Figure figure) =>
        figure.WidthMm is { } widthMm ? $"{Words.Mm(widthMm * pixels / figure.Width)}mm" : $"{pixels}";

    private static XElement Of(Frame frame, PixelRect area, bool isShown) => new(
        Svg + "g",
        Attributes(("class", "frame"), ("display", isShown ? "inline" : "none")),
        new XElement(
            Svg + "image",
            Place(area),
            Attributes(("preserveAspectRatio", "none")),
            new XAttribute(XLink + "href", $"data:image/png;base64,{Convert.ToBase64String(frame.Png.Value)}")),
        frame.Cube is { } cube
            ? new XElement(Svg + "rect", Place(cube), Attributes(("fill", "none"), ("stroke", Ink.Cube.ToHex()), ("stroke-width", Figure.CubeLineWidth)))
            : null,
        frame.Title is null ? null : Of(frame.Title));

    private static XElement Of(Label label) => new(
        Svg + "text",
        Attributes(("x", label.At.X), ("y", label.At.Y), ("fill", label.Colour.ToHex()), ("text-anchor", label.Anchor.ToString().ToLowerInvariant())),
        Words.Legible(label.Text));

    private static IEnumerable<XElement> Plotted(Panel panel, Figure figure, string id)
    {
        using var stream = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, figure.Width, figure.Height), stream))
        {
            panel.Draw(canvas, figure);
        }

        stream.Position = 0;
        var plot = XElement.Load(stream);
        RenameClips(plot, id);
        foreach (XElement text in plot.Descendants(Svg + "text"))
        {
            // Skia places each letter and names the embedded font. Plain text in the figure's font is easier to edit.
            text.SetAttributeValue("font-family", null);
            text.SetAttributeValue("x", text.Attribute("x")!.Value.Split(',')[0]);
            text.SetAttributeValue("y", text.Attribute("y")!.Value.Split(',')[0]);
            text.Value = text.Value.Trim();
        }

        return plot.Elements();
    }

    /// <summary>Skia numbers its clips through the whole process; these names are the same in every run.</summary>
    private static void RenameClips(XElement plot, string id)
    {
        foreach ((int place, XAttribute name) in plot.Descendants(Svg + "clipPath").Attributes("id").Index())
        {
            foreach (XAttribute use in plot.Descendants().Attributes("clip-path").Where(use => use.Value == $"url(#{name.Value})"))
            {
                use.Value = $"url(#{id}-{place})";
            }

            name.Value = $"{id}-{place}";
        }
    }

    private static IEnumerable<XAttribute> Place(PixelRect area) => Attributes(("x", area.Left), ("y", area.Top), ("width", area.Width), ("height", area.Height));

    private static IEnumerable<XAttribute> Attributes(params (string Name, object Value)[] pairs) => pairs.Select(pair => new XAttribute(pair.Name, pair.Value));
}
