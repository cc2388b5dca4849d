using SarGpu.Views;
using ScottPlot;

namespace SarGpu.Reports.Drawing;

/// <summary>
/// A picture that can become SVG, PNG or PDF. ScottPlot draws its panels with the embedded font. Users' names are never given to ScottPlot:
/// they are <see cref="Label"/>s, which stay text in SVG, so that the viewer's fonts show any script.
/// </summary>
/// <param name="Width">In CSS pixels, like every position in it.</param>
/// <param name="Height">In CSS pixels.</param>
/// <param name="Panels">Its plots.</param>
/// <param name="Labels">Text on top of them.</param>
internal sealed record Figure(int Width, int Height, IReadOnlyList<Panel> Panels, IReadOnlyList<Label> Labels)
{
    public const float FontSize = 13;
    public const float CubeLineWidth = 1.5f;

    /// <summary>The width at which it is to be printed, if one is stated.</summary>
    public double? WidthMm { get; init; }

    public IReadOnlyList<Slider> Sliders { get; init; } = [];
}

/// <param name="Text">Any text.</param>
/// <param name="At">A point on its baseline.</param>
/// <param name="Anchor">Which part of the text lies at that point.</param>
internal sealed record Label(string Text, Pixel At, Anchor Anchor = Anchor.Start)
{
    public Color Colour { get; init; } = Ink.Text;

    /// <summary>What a PNG shows when no font on the machine has the letters of <see cref="Text"/>.</summary>
    public string? StandIn { get; init; }
}

internal enum Anchor
{
    Start,
    Middle,
    End,
}

/// <summary>An image that fills a panel.</summary>
/// <param name="Png">The image, which is made only if it is shown.</param>
/// <param name="Title">What stands above it.</param>
/// <param name="Cube">The averaging cube, if this image cuts it.</param>
internal sealed record Frame(Lazy<byte[]> Png, Label? Title = null, PixelRect? Cube = null);

internal static class Ink
{
    public static readonly Color Text = Color.FromHex("#1f2933");
    public static readonly Color Muted = Color.FromHex("#66727f");
    public static readonly Color Rule = Color.FromHex("#e4e7eb");
    public static readonly Color Bar = Color.FromHex("#a9bdd1");
    public static readonly Color Accent = Color.FromHex("#27598a");
    public static readonly Color Limit = Color.FromHex("#b3261e");

    /// <summary>Far from every colour of the map, and from the white around the body.</summary>
    public static readonly Color Cube = Color.FromHex("#ff3b30");

    /// <summary>A probe's point on a map.</summary>
    public static readonly Color Reading = Colors.White.WithAlpha(0.75);

    /// <summary>From Okabe and Ito's palette for readers with colour blindness.</summary>
    public static readonly Color[] Series = Color.FromHex(["#0072b2", "#009e73", "#d55e00", "#cc79a7", "#1f2933"]);
}
