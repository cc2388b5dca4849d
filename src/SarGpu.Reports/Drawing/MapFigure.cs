using SarGpu.Compute.Scans;
using ScottPlot;

namespace SarGpu.Reports.Drawing;

/// <param name="Map">The SAR.</param>
/// <param name="Title">What stands above it.</param>
/// <param name="Cube">Where the plane cuts the averaging cube, across and up; null if it does not.</param>
internal sealed record Slice(Map Map, string Title, Region? Cube);

/// <summary>Parallel slices with the same axes.</summary>
/// <param name="Slices">In the order of a slider's steps.</param>
/// <param name="Start">The one that shows first.</param>
internal sealed record SliceStack(IReadOnlyList<Slice> Slices, int Start = 0)
{
    /// <summary>For a title that has a user's name in it; see <see cref="Label.StandIn"/>.</summary>
    public string? StandIn { get; init; }

    public MapAxis Across => Slices[0].Map.Across;

    public MapAxis Up => Slices[0].Map.Up;
}

/// <summary>Maps side by side, on one scale of length and one of colour.</summary>
internal static class MapFigure
{
    private const float FullWidth = 940, MostHeight = 340, LeastWidth = 80;
    private const float Left = 66, Top = 28, Bottom = 48, BarGap = 20, BarWidth = 14, BarLabels = 78;

    public static Figure Of(IReadOnlyList<SliceStack> stacks, Scale scale, params IReadOnlyList<Slider> sliders)
    {
        var colours = new ColourScale(scale, stacks.SelectMany(stack => stack.Slices).Max(slice => slice.Map.PeakWKg));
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
        return new Figure((int)(right + BarGap + BarWidth + BarLabels), (int)(top - Top), panels, []) { Sliders = sliders };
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
