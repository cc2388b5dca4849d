namespace SarGpu.Reports.Drawing;

/// <summary>How a picture is to be laid out.</summary>
/// <param name="WidthMm">Its printed width; null lets it take the width that suits a page.</param>
/// <param name="RangeWKg">The ends of the colour scale; null takes the maps' own.</param>
/// <param name="Panel">The one map to show, from 1; null shows all.</param>
internal sealed record FigureStyle(double? WidthMm = null, (double Low, double High)? RangeWKg = null, int? Panel = null)
{
    /// <summary>At a stated width a pixel is this large, so the smallest letters, of 12 pixels, are 7.5 points.</summary>
    public const double MmPerPixel = 25.4 / 72 * 7.5 / 12;

    // Below this many pixels a chart's names and key no longer fit beside it.
    private const int LeastWide = 700;

    public int? Width => (int?)(WidthMm / MmPerPixel);

    public bool IsNarrow => Width < LeastWide;
}

/// <summary>Lays a picture out in a style.</summary>
internal delegate Figure FigureLayout(FigureStyle style);
