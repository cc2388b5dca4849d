using SarGpu.Compute.Model;
using ScottPlot;
using SkiaSharp;

namespace SarGpu.Reports.Drawing;

internal static class FigurePng
{
    /// <summary>Pixels to a CSS pixel: a figure of the full width then has 400 dpi across 180 mm.</summary>
    public const int Zoom = 3;

    /// <param name="figure">The figure.</param>
    /// <param name="warn">Told of each name that no font can draw.</param>
    public static byte[] Of(Figure figure, Action<Warning> warn)
    {
        using var surface = SKSurface.Create(new SKImageInfo(figure.Width * Zoom, figure.Height * Zoom, SKColorType.Rgba8888, SKAlphaType.Opaque));
        SKCanvas canvas = surface.Canvas;
        canvas.Clear(SKColors.White);
        canvas.Scale(Zoom);
        foreach (Panel panel in figure.Panels)
        {
            if (panel.Frames.Count > 0)
            {
                Draw(canvas, panel.Frames[panel.Start], panel.Area, warn);
            }

            panel.Draw(canvas, figure);
        }

        foreach (Label label in figure.Labels)
        {
            Draw(canvas, label, warn);
        }

        using SKPixmap pixels = surface.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 6))!;
        return png.ToArray();
    }

    private static void Draw(SKCanvas canvas, Frame frame, PixelRect area, Action<Warning> warn)
    {
        using var image = SKImage.FromEncodedData(frame.Png);
        canvas.DrawImage(image, area.ToSKRect(), new SKSamplingOptions(SKFilterMode.Nearest));
        if (frame.Cube is { } cube)
        {
            using var line = new SKPaint { Color = Ink.Cube.ToSKColor(), IsStroke = true, StrokeWidth = Figure.CubeLineWidth, IsAntialias = true };
            canvas.DrawRect(cube.ToSKRect(), line);
        }

        if (frame.Title is not null)
        {
            Draw(canvas, frame.Title, warn);
        }
    }

    private static void Draw(SKCanvas canvas, Label label, Action<Warning> warn)
    {
        string text = label.Text;
        if (Lettering.For(text) is null)
        {
            text = label.StandIn ?? "?";
            warn(new Warning(
                WarningCode.FontMissing,
                $"No font on this machine can draw '{label.Text}', so a PNG figure shows '{text}'. An SVG figure keeps the name."));
        }

        using var font = new SKFont(Lettering.For(text), Figure.FontSize) { Subpixel = true };
        using var paint = new SKPaint { Color = label.Colour.ToSKColor(), IsAntialias = true };
        SKTextAlign align = label.Anchor switch { Anchor.Start => SKTextAlign.Left, Anchor.Middle => SKTextAlign.Center, _ => SKTextAlign.Right };
        canvas.DrawText(text, label.At.X, label.At.Y, align, font, paint);
    }
}
