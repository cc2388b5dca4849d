using SarGpu.Compute.Model;
using ScottPlot;
using SkiaSharp;

namespace SarGpu.Reports.Drawing;

/// <summary>A figure as PNG or as PDF, both of which Skia draws. Each tells of the names that no font can draw.</summary>
internal static class FigureCanvas
{
    /// <summary>Pixels to a CSS pixel: a figure of the full width then has 400 dpi across 180 mm.</summary>
    public const int Zoom = 3;

    // At a stated width this gives 690 dpi, above the 600 that journals ask of line art.
    private const int PrintZoom = 6;

    private const float PointsPerMm = 72 / 25.4f, PointsPerPixel = 0.75f;

    public static byte[] ToPng(Figure figure, Action<Warning> warn)
    {
        int zoom = figure.WidthMm is null ? Zoom : Math.Clamp(5000 / figure.Width, Zoom, PrintZoom);
        using var surface = SKSurface.Create(new SKImageInfo(figure.Width * zoom, figure.Height * zoom, SKColorType.Rgba8888, SKAlphaType.Opaque));
        Draw(surface.Canvas, figure, zoom, warn);
        using SKPixmap pixels = surface.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 6))!;
        return figure.WidthMm is { } widthMm ? Png.AtSize(png.ToArray(), pixels.Width / widthMm) : png.ToArray();
    }

    /// <summary>Lines and text stay vectors, with the font embedded, and each map is an image without loss.</summary>
    public static byte[] ToPdf(Figure figure, Action<Warning> warn)
    {
        float scale = figure.WidthMm is { } widthMm ? (float)widthMm * PointsPerMm / figure.Width : PointsPerPixel;
        using var bytes = new MemoryStream();

        // Skia rounds the page to whole dots of this resolution.
        using (var document = SKDocument.CreatePdf(bytes, new SKDocumentPdfMetadata(rasterDpi: 1440) { Creator = "SarGpu" }))
        {
            Draw(document.BeginPage(figure.Width * scale, figure.Height * scale), figure, scale, warn);
            document.EndPage();
            document.Close();
        }

        return bytes.ToArray();
    }

    private static void Draw(SKCanvas canvas, Figure figure, float scale, Action<Warning> warn)
    {
        canvas.Clear(SKColors.White);
        canvas.Scale(scale);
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
    }

    private static void Draw(SKCanvas canvas, Frame frame, PixelRect area, Action<Warning> warn)
    {
        using var image = SKImage.FromEncodedData(frame.Png.Value);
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
                $"No font on this machine can draw '{label.Text}', so the figure shows '{text}'. An SVG figure keeps the name."));
        }

        using var font = new SKFont(Lettering.For(text), Figure.FontSize) { Subpixel = true };
        using var paint = new SKPaint { Color = label.Colour.ToSKColor(), IsAntialias = true };
        SKTextAlign align = label.Anchor switch { Anchor.Start => SKTextAlign.Left, Anchor.Middle => SKTextAlign.Center, _ => SKTextAlign.Right };
        canvas.DrawText(text, label.At.X, label.At.Y, align, font, paint);
    }
}
