using ScottPlot;
using SkiaSharp;

namespace SarGpu.Reports.Drawing;

/// <summary>A plot whose data area has a fixed place in its figure, so that images and labels can be laid under and over it.</summary>
internal sealed class Panel
{
    private readonly AxisLimits limits;

    public Panel(PixelRect area, AxisLimits limits, string xLabel, string yLabel)
    {
        (Area, this.limits) = (area, limits);
        Lettering.Install();
        Plot = new Plot();
        Plot.RenderManager.ClearCanvasBeforeEachRender = false;
        Plot.FigureBackground.Color = Colors.Transparent;
        Plot.Layout.Fixed(area);
        Plot.Axes.SetLimits(limits);
        Plot.Axes.Color(Ink.Text);
        Plot.Grid.MajorLineColor = Ink.Rule;
        (Plot.Axes.Bottom.Label.Text, Plot.Axes.Left.Label.Text) = (xLabel, yLabel);
        (Plot.Axes.Left.Label.OffsetX, Plot.Axes.Right.Label.OffsetX) = (-6, 12);
        Plot.Axes.Bottom.Mark(Ticks.Round(limits.Left, limits.Right, area.Width, pixelsApart: 40));
        Plot.Axes.Left.Mark(Ticks.Round(limits.Bottom, limits.Top, area.Height, pixelsApart: 36));
        foreach (IAxis axis in Plot.Axes.GetAxes())
        {
            (axis.Label.FontSize, axis.Label.Bold, axis.TickLabelStyle.FontSize) = (Figure.FontSize, false, Figure.FontSize - 1);
            (axis.FrameLineStyle.Color, axis.MajorTickStyle.Color) = (Ink.Muted, Ink.Muted);
        }
    }

    public Plot Plot { get; }

    public PixelRect Area { get; }

    /// <summary>The images under the plot, of which one shows at a time.</summary>
    public IReadOnlyList<Frame> Frames { get; set; } = [];

    /// <summary>The frame that shows until a slider moves.</summary>
    public int Start { get; init; }

    public Pixel PixelOf(double x, double y) => new(
        Area.Left + (Area.Width * (x - limits.Left) / limits.HorizontalSpan), Area.Bottom - (Area.Height * (y - limits.Bottom) / limits.VerticalSpan));

    public void Draw(SKCanvas canvas, Figure figure)
    {
        // ScottPlot draws twice when the limits are new to it, which would show through the clear background.
        using var nowhere = new SKNoDrawCanvas(figure.Width, figure.Height);
        Plot.Render(nowhere, figure.Width, figure.Height);
        Plot.Render(canvas, figure.Width, figure.Height);
    }
}
