using System.Globalization;
using System.Xml.Linq;
using SkiaSharp;

namespace SarGpu.Tests.Reports;

/// <summary>A map in an SVG figure, measured as a reader would: by the labels of its axes and ticks.</summary>
internal sealed class SeenMap(XElement panel)
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly XElement image = panel.Descendants(Svg + "image").Single();

    public string Title => panel.Element(Svg + "g").Element(Svg + "text").Value;

    /// <summary>The position that a slice's title gives.</summary>
    public double PlaneMm => Parse(Title.Split(' ')[^2]);

    /// <summary>The label under the map, then the one beside it, which is turned.</summary>
    public string[] AxisLabels => [.. panel.Elements(Svg + "text").Where(text => text.Value.EndsWith("(mm)", StringComparison.Ordinal))
        .OrderBy(text => text.Attribute("transform").Value.StartsWith("matrix", StringComparison.Ordinal)).Select(text => text.Value)];

    public SKRect Area => RectOf(image);

    public SKRect Cube => RectOf(panel.Descendants(Svg + "rect").Single(rect => (string)rect.Attribute("fill") == "none"));

    /// <summary>Millimetres a pixel, to the right and upwards.</summary>
    public (double Across, double Up) Scale => (ToMm(1, 0).Across - ToMm(0, 0).Across, ToMm(0, 0).Up - ToMm(0, 1).Up);

    public static SeenMap[] In(string path) => [.. XElement.Load(path).Elements(Svg + "g").SkipLast(1).Select(panel => new SeenMap(panel))];

    /// <summary>The middle of the pixels with the top colour of viridis, within part of a bitmap.</summary>
    public static SKPoint Hottest(SKBitmap bitmap, SKRectI part)
    {
        SKColor[] pixels = bitmap.Pixels;
        int width = bitmap.Width;
        var hot = Enumerable.Range(0, pixels.Length)
            .Where(at => pixels[at] is { Red: > 248, Green: > 225, Blue: < 45 } && part.Contains(at % width, at / width)).ToList();
        Assert.NotEmpty(hot);
        return new SKPoint(hot.Average(at => (at % width) + 0.5f), hot.Average(at => (at / width) + 0.5f));
    }

    public SKPoint Hottest()
    {
        using SKBitmap bitmap = Decode();
        SKPoint pixel = Hottest(bitmap, bitmap.Info.Rect);
        return new SKPoint(Area.Left + (pixel.X * Area.Width / bitmap.Width), Area.Top + (pixel.Y * Area.Height / bitmap.Height));
    }

    public SKColor ColourAt(double acrossMm, double upMm)
    {
        using SKBitmap bitmap = Decode();
        (double left, double top) = ToMm(Area.Left, Area.Top);
        return bitmap.GetPixel((int)((acrossMm - left) / Scale.Across / Area.Width * bitmap.Width), (int)((top - upMm) / Scale.Up / Area.Height * bitmap.Height));
    }

    public (double Across, double Up) ToMm(double x, double y)
    {
        // A tick is a short line, "Mx yLx y", followed by its number.
        var ticks = panel.Elements(Svg + "text").Where(text => char.IsDigit(text.Value[^1]))
            .Select(text => (Mm: Parse(text.Value), Line: Array.ConvertAll(text.ElementsBeforeSelf().Last().Attribute("d").Value[1..].Split(' ', 'L'), Parse)))
            .ToList();
        double Along(int axis, double pixel)
        {
            var own = ticks.FindAll(tick => tick.Line[axis] == tick.Line[axis + 2]);
            return own[0].Mm + ((pixel - own[0].Line[axis]) * (own[^1].Mm - own[0].Mm) / (own[^1].Line[axis] - own[0].Line[axis]));
        }

        return (Along(0, x), Along(1, y));
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static SKRect RectOf(XElement shape) =>
        SKRect.Create((float)shape.Attribute("x"), (float)shape.Attribute("y"), (float)shape.Attribute("width"), (float)shape.Attribute("height"));

    private SKBitmap Decode() => SKBitmap.Decode(Convert.FromBase64String(image.Attributes().Single(link => link.Name.LocalName == "href").Value.Split(',')[1]));
}
