using SarGpu.Compute.Scans;
using SarGpu.Views;
using ScottPlot;

namespace SarGpu.Reports.Drawing;

/// <summary>Maps in rows and columns, on one scale of length and one of colour.</summary>
internal static class MapFigure
{
    private const float FullWidth = 940, MostHeight = 340, LeastHeight = 130, LeastWidth = 80, LeastMeanWidth = 120;
    private const float Left = 56, Top = 28, Bottom = 48, Right = 8, BarGap = 14, BarWidth = 14, BarLabels = 72;
    private const float ReadingSize = 2.5f;
    private const float BarRoom = BarGap + BarWidth + BarLabels;

    public static FigureLayout Of(MapView view) => style =>
    {
        SliceStack[] stacks = style.Panel is { } only && view.Stacks.Count > 1
            ? [view.Stacks.ElementAtOrDefault(only - 1) ?? throw new InputException(
                $"--figure-panel {only}: the picture '{view.Title}' has {view.Stacks.Count} panels. Give a smaller number.")]
            : [.. view.Stacks];
        double peakWKg = view.Stacks.SelectMany(stack => stack.Slices).Max(slice => slice.Map.PeakWKg);
        var colours = new ColourScale(view.Scale, peakWKg, style.RangeWKg);
        Figure figure = Arrange(stacks, colours, view.Quantity, style.Width) with { Sliders = view.Sliders };

        // Colours stop at the top of a fixed range, so the figure says what lies beyond it.
        double shownWKg = stacks.Max(stack => stack.Slices[stack.Start].Map.PeakWKg);
        var overBar = new Pixel(figure.Panels[^1].Area.Left, figure.Panels[^1].Area.Top - 11);
        return shownWKg > style.RangeWKg?.High ? figure with { Labels = [new Label($"▲ {Words.Number(shownWKg, 3)} W/kg", overBar)] } : figure;
    };

    private static Figure Arrange(SliceStack[] stacks, ColourScale colours, string quantity, int? statedWidth)
    {
        float width = statedWidth ?? FullWidth;
        int columns = Columns(stacks.Length, width);
        SliceStack[][] rows = [.. stacks.Chunk(columns)];

        // The colour bar takes an empty place in the last row, or else stands to the right of the first.
        bool isBarInRow = rows[^1].Length < columns;
        double[] columnMm = [.. Enumerable.Range(0, columns).Select(column => rows.Max(row => row.ElementAtOrDefault(column)?.Across.LengthMm ?? 0))];
        double tallestMm = stacks.Max(stack => stack.Up.LengthMm);
        float room = width - (columns * Left) - (isBarInRow ? Right : BarRoom);
        double pixelsPerMm = Fit(columnMm, room, (statedWidth is null ? MostHeight : 0.9f * width) / tallestMm);
        float height = (float)Math.Max(tallestMm * pixelsPerMm, LeastHeight), rowHeight = Top + height + Bottom;

        float[] lefts = new float[columns + 1];
        for (int column = 0; column < columns; column++)
        {
            lefts[column + 1] = lefts[column] + Left + (float)Math.Max(columnMm[column] * pixelsPerMm, LeastWidth);
        }

        List<Panel> panels = [];
        foreach ((int place, SliceStack stack) in stacks.Index())
        {
            var size = new PixelSize(stack.Across.LengthMm * pixelsPerMm, stack.Up.LengthMm * pixelsPerMm);
            var corner = new Pixel(lefts[place % columns] + Left, (place / columns * rowHeight) + Top + height - size.Height);
            panels.Add(PanelOf(stack, new PixelRect(corner, size), colours));
        }

        var barCorner = isBarInRow
            ? new Pixel(lefts[rows[^1].Length] + BarGap + Right, ((rows.Length - 1) * rowHeight) + Top)
            : new Pixel(lefts[^1] + BarGap, Top);
        panels.Add(colours.Bar(new PixelRect(barCorner, new PixelSize(BarWidth, height)), quantity));
        return new Figure(statedWidth ?? (int)(lefts[^1] + (isBarInRow ? Right : BarRoom)), (int)(rows.Length * rowHeight), panels, []);
    }

    private static int Columns(int panels, float width)
    {
        bool Fits(int columns) => (columns * (Left + LeastMeanWidth)) + (panels % columns == 0 ? BarRoom : Right) <= width;
        int most = panels == 4 ? 2 : Math.Min(panels, 3);
        return Enumerable.Range(1, most).LastOrDefault(Fits, 1);
    }

    /// <summary>The largest scale at which the columns fit, given that even a thin one needs room for its title.</summary>
    private static double Fit(double[] columnMm, float room, double mostPixelsPerMm)
    {
        double pixelsPerMm = Math.Min(mostPixelsPerMm, room / columnMm.Sum());
        for (int round = 0; round < columnMm.Length; round++)
        {
            double[] wideMm = Array.FindAll(columnMm, lengthMm => lengthMm * pixelsPerMm >= LeastWidth);
            pixelsPerMm = Math.Min(pixelsPerMm, (room - ((columnMm.Length - wideMm.Length) * LeastWidth)) / wideMm.Sum());
        }

        return pixelsPerMm;
    }

    private static Panel PanelOf(SliceStack stack, PixelRect area, ColourScale colours)
    {
        MapAxis across = stack.Across, up = stack.Up;
        var shown = new Region(across.LowMm, across.HighMm, up.LowMm, up.HighMm);
        var panel = new Panel(area, new AxisLimits(across.LowMm, across.HighMm, up.LowMm, up.HighMm), $"{across.Name} (mm)", $"{up.Name} (mm)")
        {
            Start = stack.Start,
        };
        panel.Plot.HideGrid();
        if (stack.ReadingsMm.Count > 0)
        {
            Coordinates[] points = [.. stack.ReadingsMm.Select(point => new Coordinates(point.X, point.Y))];
            panel.Plot.Add.Markers(points, MarkerShape.FilledCircle, ReadingSize, Ink.Reading);
        }

        panel.Frames = [.. stack.Slices.Select(slice => new Frame(
            new Lazy<byte[]>(() => slice.Map.ToPng(colours)),
            new Label(slice.Title, new Pixel(area.HorizontalCenter, area.Top - 9), Anchor.Middle) { StandIn = stack.StandIn },
            slice.Cube?.Intersect(shown) is { IsEmpty: false } cube
                ? new PixelRect(panel.PixelOf(cube.X0Mm, cube.Y1Mm), panel.PixelOf(cube.X1Mm, cube.Y0Mm))
                : null))];
        return panel;
    }
}
