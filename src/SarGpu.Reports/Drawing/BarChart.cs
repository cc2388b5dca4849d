using SarGpu.Compute.Model;
using ScottPlot;
using ScottPlot.Plottables;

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

/// <summary>Values as horizontal bars, from the top down. In a narrow figure each bar's words stand above it.</summary>
internal static class BarChart
{
    private const int FullWidth = 860, NameRoom = 220, ValueRoom = 190, Edge = 14, LineHeight = 16, Bottom = 50, LetterWidth = 7;

    public static FigureLayout Of(string quantity, IReadOnlyList<SarBar> bars, params IReadOnlyList<Level> levels) => style =>
    {
        double largestWKg = bars.Select(bar => bar.SarWKg ?? 0).Concat(levels.Select(level => level.SarWKg)).Max();
        var unit = SarUnit.For(largestWKg);
        int width = style.Width ?? FullWidth, top = 10 + (levels.Count * LineHeight), bottom = top + (bars.Count * (style.IsNarrow ? 38 : 26));
        var area = style.IsNarrow ? new PixelRect(Edge, width - Edge, bottom, top) : new PixelRect(NameRoom, width - ValueRoom, bottom, top);
        var limits = new AxisLimits(0, largestWKg > 0 ? 1.05 * largestWKg / unit.WKg : 1, 0, bars.Count);
        var panel = new Panel(area, limits, $"{quantity} ({unit})", "");
        AxisManager axes = panel.Plot.Axes;
        axes.Left.Mark([]);
        axes.Top.FrameLineStyle.Width = axes.Right.FrameLineStyle.Width = 0;

        List<Label> labels = [];
        foreach ((int row, SarBar bar) in bars.Index())
        {
            double middle = bars.Count - row - (style.IsNarrow ? 0.72 : 0.5);
            panel.Plot.Add.Bar(new Bar
            {
                Position = middle,
                Value = (bar.SarWKg ?? 0) / unit.WKg,
                Size = style.IsNarrow ? 0.36 : 0.62,
                FillColor = bar.Stands ? Ink.Accent : Ink.Bar,
                LineWidth = 0,
            }).Horizontal = true;
            float middleY = panel.PixelOf(0, middle).Y;
            labels.AddRange(style.IsNarrow ? Above(bar, area, middleY - 12) : Beside(bar, area, middleY + 4.5f));
        }

        foreach ((int row, Level level) in levels.Index())
        {
            // In a narrow figure the line crosses the bars alone, and spares the words between them.
            for (int bar = 0; bar < bars.Count; bar++)
            {
                LinePlot line = panel.Plot.Add.Line(level.SarWKg / unit.WKg, bar, level.SarWKg / unit.WKg, bar + (style.IsNarrow ? 0.55 : 1));
                line.LineColor = level.Colour;
                line.LineWidth = 1.5f;
            }

            float half = LetterWidth * level.Text.Length / 2f, x = panel.PixelOf(level.SarWKg / unit.WKg, 0).X;
            var at = new Pixel(Math.Max(half, Math.Min(x, width - half)), top - 6 - (row * LineHeight));
            labels.Add(new Label(level.Text, at, Anchor.Middle) { Colour = level.Colour });
        }

        return new Figure(width, bottom + Bottom, [panel], [.. labels.Where(label => label.Text.Length > 0)]);
    };

    private static Label[] Beside(SarBar bar, PixelRect area, float baseline) =>
    [
        new(Words.Shortened(bar.Name, 28), new Pixel(area.Left - 10, baseline), Anchor.End) { StandIn = bar.StandIn },
        new(Words.Sar(bar.SarWKg), new Pixel(area.Right + 66, baseline), Anchor.End),
        new(bar.Note, new Pixel(area.Right + 78, baseline)) { Colour = Ink.Muted },
    ];

    private static Label[] Above(SarBar bar, PixelRect area, float baseline)
    {
        string value = $"{Words.Sar(bar.SarWKg)}  {bar.Note}".Trim();
        int letters = Math.Max(8, ((int)area.Width / LetterWidth) - value.Length);
        return
        [
            new(Words.Shortened(bar.Name, letters), new Pixel(area.Left + 5, baseline)) { StandIn = bar.StandIn },
            new(value, new Pixel(area.Right, baseline), Anchor.End),
        ];
    }
}
