using SarGpu.Compute.Model;
using ScottPlot;

namespace SarGpu.Reports.Drawing;

/// <param name="Name">Any text.</param>
/// <param name="SarWKg">Null leaves the row without a bar.</param>
/// <param name="Note">Follows the value.</param>
/// <param name="Stands">Whether it is the one that counts.</param>
internal sealed record SarBar(string Name, double? SarWKg, string Note = "", bool Stands = false)
{
    /// <inheritdoc cref="Label.StandIn"/>
    public string? StandIn { get; init; }
}

/// <summary>A line across a chart, for the values to be held against.</summary>
internal sealed record Level(string Name, double SarWKg, bool IsLimit = false)
{
    public Color Colour => IsLimit ? Ink.Limit : Ink.Muted;

    public string Text => $"{Name} {Words.Number(SarWKg)} W/kg";

    /// <summary>The limit, if there is one and it is for this mass.</summary>
    public static Level[] Of(Limit? limit, double massKg) => limit?.MassKg == massKg ? [new Level("Limit", limit.SarWKg, IsLimit: true)] : [];
}

/// <summary>Values as horizontal bars, from the top down.</summary>
internal static class BarChart
{
    private const int Width = 860, Left = 220, Right = 190, RowHeight = 26, LineHeight = 16, Bottom = 50;

    public static Figure Of(string quantity, IReadOnlyList<SarBar> bars, params IReadOnlyList<Level> levels)
    {
        double largestWKg = bars.Select(bar => bar.SarWKg ?? 0).Concat(levels.Select(level => level.SarWKg)).Max();
        var unit = SarUnit.For(largestWKg);
        int top = 10 + (levels.Count * LineHeight), bottom = top + (bars.Count * RowHeight);
        var limits = new AxisLimits(0, largestWKg > 0 ? 1.05 * largestWKg / unit.WKg : 1, 0, bars.Count);
        var panel = new Panel(new PixelRect(Left, Width - Right, bottom, top), limits, $"{quantity} ({unit})", "");
        AxisManager axes = panel.Plot.Axes;
        axes.Left.Mark([]);
        axes.Top.FrameLineStyle.Width = axes.Right.FrameLineStyle.Width = 0;

        List<Label> labels = [];
        foreach ((int row, SarBar bar) in bars.Index())
        {
            double middle = bars.Count - row - 0.5;
            Color fill = bar.Stands ? Ink.Accent : Ink.Bar;
            panel.Plot.Add.Bar(new Bar { Position = middle, Value = (bar.SarWKg ?? 0) / unit.WKg, Size = 0.62, FillColor = fill, LineWidth = 0 }).Horizontal = true;
            float baseline = panel.PixelOf(0, middle).Y + 4.5f;
            labels.Add(new Label(Words.Shortened(bar.Name, 28), new Pixel(Left - 10, baseline), Anchor.End) { StandIn = bar.StandIn });
            labels.Add(new Label(Words.Sar(bar.SarWKg), new Pixel(Width - Right + 66, baseline), Anchor.End));
            labels.Add(new Label(bar.Note, new Pixel(Width - Right + 78, baseline)) { Colour = Ink.Muted });
        }

        foreach ((int row, Level level) in levels.Index())
        {
            panel.Plot.Add.VerticalLine(level.SarWKg / unit.WKg, 1.5f, level.Colour);
            var at = new Pixel(panel.PixelOf(level.SarWKg / unit.WKg, 0).X, top - 6 - (row * LineHeight));
            labels.Add(new Label(level.Text, at, Anchor.Middle) { Colour = level.Colour });
        }

        return new Figure(Width, bottom + Bottom, [panel], [.. labels.Where(label => label.Text.Length > 0)]);
    }
}
