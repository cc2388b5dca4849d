using ScottPlot;

namespace SarGpu.Reports.Drawing;

/// <param name="Name">Any text.</param>
/// <param name="Line">The curve, with SAR in W/kg as Y.</param>
/// <param name="Points">Where it has markers.</param>
internal sealed record Curve(string Name, IReadOnlyList<(double X, double Y)> Line, IReadOnlyList<(double X, double Y)> Points)
{
    /// <summary>A part that rests on no points, drawn dotted.</summary>
    public IReadOnlyList<(double X, double Y)> Extrapolated { get; init; } = [];

    /// <inheritdoc cref="Label.StandIn"/>
    public string? StandIn { get; init; }
}

/// <summary>Curves from zero up, with a key beside them, or under them in a narrow figure.
/// Each has its own marker, so that it can be told in grey.</summary>
internal static class LineChart
{
    private const int FullWidth = 860, Left = 70, KeyRoom = 250, Edge = 14, Top = 12, Bottom = 50, LineHeight = 20;

    // The first is open and larger, so that it still shows where the next curve lies on top of it.
    private static readonly (MarkerShape Shape, float Size, char Letter)[] Markers =
    [
        (MarkerShape.OpenCircle, 11, '○'),
        (MarkerShape.FilledSquare, 6, '■'),
        (MarkerShape.FilledTriangleUp, 7, '▲'),
        (MarkerShape.FilledTriangleDown, 7, '▼'),
    ];

    public static FigureLayout Of(string xLabel, string quantity, IReadOnlyList<Curve> curves, params IReadOnlyList<Level> levels) =>
        Of(xLabel, (quantity, "W/kg"), curves, levels);

    /// <summary>For curves of another quantity than SAR. Its unit may be empty.</summary>
    public static FigureLayout Of(string xLabel, (string Name, string Unit) quantity, IReadOnlyList<Curve> curves, params IReadOnlyList<Level> levels) => style =>
    {
        var all = curves.SelectMany(curve => curve.Line.Concat(curve.Points).Concat(curve.Extrapolated)).ToList();
        double largestWKg = all.Select(point => point.Y).Concat(levels.Select(level => level.SarWKg)).Max();
        var unit = SarUnit.For(largestWKg);
        int width = style.Width ?? FullWidth, keyHeight = (curves.Count + levels.Count) * LineHeight;
        int right = width - (style.IsNarrow ? Edge : KeyRoom), bottom = Top + (style.IsNarrow ? 220 : Math.Max(280, keyHeight));
        var limits = new AxisLimits(0, 1.02 * all.Max(point => point.X), 0, largestWKg > 0 ? 1.06 * largestWKg / unit.WKg : 1);
        string yLabel = unit.Of(quantity.Unit) is { Length: > 0 } counted ? $"{quantity.Name} ({counted})" : quantity.Name;
        var panel = new Panel(new PixelRect(Left, right, bottom, Top), limits, xLabel, yLabel);
        panel.Plot.Axes.Top.FrameLineStyle.Width = panel.Plot.Axes.Right.FrameLineStyle.Width = 0;

        List<Label> key = [];
        Pixel NextInKey() => style.IsNarrow
            ? new(Left, bottom + Bottom + 14 + (key.Count * LineHeight))
            : new(right + 20, Top + 14 + (key.Count * LineHeight));
        foreach (Level level in levels)
        {
            panel.Plot.Add.HorizontalLine(level.SarWKg / unit.WKg, 1.5f, level.Colour);
            key.Add(new Label($"— {level.Text}", NextInKey()) { Colour = level.Colour });
        }

        foreach ((int place, Curve curve) in curves.Index())
        {
            (Color colour, (MarkerShape shape, float size, char letter)) = (Ink.Series[place % Ink.Series.Length], Markers[place % Markers.Length]);
            Draw(panel.Plot, curve, unit, colour, shape, size);
            key.Add(new Label($"{letter} {Words.Shortened(curve.Name, 28)}", NextInKey()) { Colour = colour, StandIn = $"{letter} {curve.StandIn}" });
        }

        return new Figure(width, bottom + Bottom + (style.IsNarrow ? keyHeight + 4 : 0), [panel], key);
    };

    private static void Draw(Plot plot, Curve curve, SarUnit unit, Color colour, MarkerShape shape, float size)
    {
        Coordinates[] InUnit(IEnumerable<(double X, double Y)> points) => [.. points.Select(point => new Coordinates(point.X, point.Y / unit.WKg))];
        plot.Add.ScatterLine(InUnit(curve.Line), colour).LineWidth = 1.8f;
        plot.Add.Markers(InUnit(curve.Points), shape, size, colour);

        // Dots, since Skia complains on standard error of any dashed line in SVG.
        plot.Add.Markers(InUnit(curve.Extrapolated), MarkerShape.FilledCircle, size: 2.5f, colour);
    }
}
