using ScottPlot;

namespace SarGpu.Reports.Drawing;

/// <summary>From SAR to the colours of viridis, whose lightness rises evenly, so that it also prints in grey.</summary>
internal sealed class ColourScale
{
    public const byte Background = 254, Outline = 255;

    private const int Levels = 254;

    // A logarithmic scale without a lower end spans 30 dB.
    private const double LogarithmicShare = 1e-3;

    private readonly ColorScale scale;
    private readonly double bottomWKg, topWKg;

    /// <param name="scale">How SAR becomes colour.</param>
    /// <param name="peakWKg">The top of the scale, unless its range is fixed.</param>
    /// <param name="rangeWKg">Fixed ends.</param>
    public ColourScale(ColorScale scale, double peakWKg, (double Low, double High)? rangeWKg = null)
    {
        this.scale = scale;
        topWKg = rangeWKg?.High ?? (peakWKg > 0 ? peakWKg : 1);
        bottomWKg = rangeWKg is { Low: > 0 and var lowWKg } ? lowWKg : scale == ColorScale.Db ? LogarithmicShare * topWKg : 0;
    }

    public static byte[] PaletteRgb { get; } =
    [
        .. Enumerable.Range(0, Levels).Select(level => level / (Levels - 1.0)).Select(new ScottPlot.Colormaps.Viridis().GetColor)
            .Append(Colors.White).Append(Colors.Black).SelectMany(colour => new[] { colour.R, colour.G, colour.B }),
    ];

    /// <summary>The place in the palette. NaN is background.</summary>
    public byte LevelOf(double sarWKg) => double.IsNaN(sarWKg) ? Background : (byte)(0.5 + ((Levels - 1) * Math.Clamp(FractionOf(sarWKg), 0, 1)));

    /// <summary>Its ticks are values of SAR on either scale, so its label names their unit and no decibels.</summary>
    public Panel Bar(PixelRect area, string quantity)
    {
        var unit = SarUnit.For(topWKg);
        double bottom = bottomWKg / unit.WKg, top = topWKg / unit.WKg;
        byte[] levels = [.. Enumerable.Range(0, Levels).Reverse().Select(level => (byte)level)];
        var bar = new Panel(area, new AxisLimits(0, 1, 0, 1), "", "")
        {
            Frames = [new Frame(new Lazy<byte[]>(Png.OfPalette(1, levels, PaletteRgb)))],
        };
        AxisManager axes = bar.Plot.Axes;
        bar.Plot.HideGrid();
        axes.Left.Mark([]);
        axes.Bottom.Mark([]);
        axes.SetLimitsY(0, 1, axes.Right);
        axes.Right.Label.Text = $"{quantity} ({unit})";
        IEnumerable<double> ticks = scale == ColorScale.Linear || top < 10 * bottom
            ? Ticks.Round(bottom, top, area.Height, pixelsApart: 30)
            : Ticks.Logarithmic(bottom, top, area.Height, pixelsApart: 18);
        axes.Right.Mark(ticks, tick => FractionOf(tick * unit.WKg));
        return bar;
    }

    private double FractionOf(double sarWKg) => scale == ColorScale.Linear
        ? (sarWKg - bottomWKg) / (topWKg - bottomWKg)
        : Math.Log(Math.Max(sarWKg, 0) / bottomWKg) / Math.Log(topWKg / bottomWKg);
}
