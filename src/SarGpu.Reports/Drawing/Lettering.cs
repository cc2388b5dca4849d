using SkiaSharp;

namespace SarGpu.Reports.Drawing;

/// <summary>The embedded font, so that figures look the same on a machine with none. It has the widths of Arial and Helvetica.</summary>
internal static class Lettering
{
    public const string CssFamilies = "Arial, Helvetica, 'Liberation Sans', sans-serif";

    private static readonly SKTypeface Embedded = SKTypeface.FromStream(Asset.Open("LiberationSans-Regular.ttf"));

    public static void Install() => ScottPlot.Fonts.DefaultFontStyle = Embedded;

    /// <summary>The embedded font if it has every letter, else a font of the machine that does; null when there is none.</summary>
    public static SKTypeface? For(string text) => SKFontManager.Default.FontFamilies.Order(StringComparer.Ordinal)
        .Select(SKFontManager.Default.MatchFamily).Prepend(Embedded).FirstOrDefault(typeface => typeface?.ContainsGlyphs(text) == true);
}
