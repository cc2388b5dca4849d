using ScottPlot;

namespace SarGpu.Reports.Drawing;

/// <summary>From SAR to the colours of viridis, whose lightness rises evenly, so that it also prints in grey.</summary>
internal sealed class ColourScale(ColorScale scale, double peakWKg)
{
    public const byte Background = 254, Outline = 255;
    public const double RangeDb = 30;
    private const int Levels = 254;

    private readonly double topWKg = peakWKg > 0 ? peakWKg : 1;

    public static byte[] PaletteRgb { get; } =
    [
        .. Enumerable.Range(0, Levels).Select(level => level / (Levels - 1.0)).Select(new ScottPlot.Colormaps.Viridis().GetColor)
            .Append(Colors.White).Append(Colors.Black).SelectMany(colour => new[] { colour.R, colour.G, colour.B }),
    ];

    /// <summary>The place in the palette. NaN is background.</summary>
    public byte LevelOf(double sarWKg) => double.IsNaN(sarWKg) ? Background : (byte)(0.5 + ((Levels - 1) * Math.Clamp(FractionOf(sarWKg), 0, 1)));

    public Panel Bar(PixelRect area, string quantity)
    {
        var unit = SarUnit.For(topWKg);
        double top = topWKg / unit.WKg;
        var bar = new Panel(area, new AxisLimits(0, 1, 0, 1), "", "")
        {
            Frames = [new Frame(IndexedPng.Encode(1, [.. Enumerable.Range(0, Levels).Reverse().Select(level => (byte)level)], PaletteRgb))],
        };
        AxisManager axes = bar.Plot.Axes;
        bar.Plot.HideGrid();
        axes.Left.Mark([]);
        axes.Bottom.Mark([]);
        axes.SetLimitsY(0, 1, axes.Right);
        axes.Right.Label.Text = scale == ColorScale.Db ? $"{quantity} ({unit}), {RangeDb} dB" : $"{quantity} ({unit})";
        IEnumerable<double> ticks = scale == ColorScale.Linear ? Ticks.Round(0, top, area.Height, pixelsApart: 30) : Decades(top);
        axes.Right.Mark(ticks, tick => FractionOf(tick * unit.WKg));
        return bar;
    }

    private static IEnumerable<double> Decades(double top) =>
        Enumerable.Range(0, 4).Select(down => Math.Pow(10, Math.Floor(Math.Log10(top)) - down)).SelectMany(tick => new[] { tick, 3 * tick });

    private double FractionOf(double sarWKg) => scale == ColorScale.Linear ? sarWKg / topWKg : 1 + (10 * Math.Log10(sarWKg / topWKg) / RangeDb);
}
