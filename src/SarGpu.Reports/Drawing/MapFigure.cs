using SarGpu.Compute.Scans;
using SarGpu.Views;
using ScottPlot;

namespace SarGpu.Reports.Drawing;

/// <summary>Maps side by side, on one scale of length and one of colour.</summary>
internal static class MapFigure
{
    private const float FullWidth = 940, MostHeight = 340, LeastWidth = 80;
    private const float Left = 66, Top = 28, Bottom = 48, BarGap = 20, BarWidth = 14, BarLabels = 78;

    public static Figure Of(MapView view)
    {
        IReadOnlyList<SliceStack> stacks = view.Stacks;
        var colours = new ColourScale(view.Scale, stacks.SelectMany(stack => stack.Slices).Max(slice => slice.Map.PeakWKg));
        SliceStack[][] rows = [.. stacks.Chunk(stacks.Count == 4 ? 2 : 3)];
        double tallestMm = stacks.Max(stack => stack.Up.LengthMm), widestMm = rows.Max(row => row.Sum(stack => stack.Across.LengthMm));
        double pixelsPerMm = Math.Min(MostHeight / tallestMm, (FullWidth - BarGap - BarWidth - BarLabels - (rows[0].Length * Left)) / widestMm);
        float height = (float)Math.Max(tallestMm * pixelsPerMm, 150), right = 0, top = Top;
        List<Panel> panels = [];
        foreach (SliceStack[] row in rows)
        {
            float left = 0;
            foreach (SliceStack stack in row)
            {
                var size = new PixelSize(stack.Across.LengthMm * pixelsPerMm, stack.Up.LengthMm * pixelsPerMm);
                panels.Add(PanelOf(stack, new PixelRect(new Pixel(left + Left, top + height - size.Height), size), colours));
                left += Left + Math.Max(size.Width, LeastWidth);
            }

            (right, top) = (Math.Max(right, left), top + height + Bottom + Top);
        }

        panels.Add(colours.Bar(new PixelRect(new Pixel(right + BarGap, Top), new PixelSize(BarWidth, height)), "Local SAR"));
        return new Figure((int)(right + BarGap + BarWidth + BarLabels), (int)(top - Top), panels, []) { Sliders = view.Sliders };
    }

    private static Panel PanelOf(SliceStack stack, PixelRect area, ColourScale colours)
    {
        (MapAxis across, MapAxis up) = (stack.Across, stack.Up);
        var shown = new Region(across.LowMm, across.HighMm, up.LowMm, up.HighMm);
        var panel = new Panel(area, new AxisLimits(across.LowMm, across.HighMm, up.LowMm, up.HighMm), $"{across.Name} (mm)", $"{up.Name} (mm)")
        {
            Start = stack.Start,
        };
        panel.Plot.HideGrid();
        panel.Frames = [.. stack.Slices.Select(slice => new Frame(
            slice.Map.ToPng(colours),
            new Label(slice.Title, new Pixel(area.HorizontalCenter, area.Top - 9), Anchor.Middle) { StandIn = stack.StandIn },
            slice.Cube?.Intersect(shown) is { IsEmpty: false } cube
                ? new PixelRect(panel.PixelOf(cube.X0Mm, cube.Y1Mm), panel.PixelOf(cube.X1Mm, cube.Y0Mm))
                : null))];
        return panel;
    }
}
