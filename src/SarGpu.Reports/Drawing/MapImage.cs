using SarGpu.Views;

namespace SarGpu.Reports.Drawing;

/// <summary>A map's pixels.</summary>
internal static class MapImage
{
    private const int OutlinePixels = 2;

    public static byte[] ToPng(this Map map, ColourScale colours)
    {
        byte[] levels = [.. map.SarWKg.Select(colours.LevelOf)];
        int[] columns = map.Across.RunOfPixel, rows = map.Up.RunOfPixel;
        var pixels = new byte[columns.Length * rows.Length];
        for (int row = 0, at = 0; row < rows.Length; row++)
        {
            int first = rows[^(row + 1)] * map.Across.Count;
            foreach (int column in columns)
            {
                pixels[at++] = levels[first + column];
            }
        }

        DrawOutline(pixels, columns.Length);
        return IndexedPng.Encode(columns.Length, pixels, ColourScale.PaletteRgb);
    }

    /// <summary>The line lies on the background's side, so that it hides no tissue.</summary>
    private static void DrawOutline(byte[] pixels, int width)
    {
        bool IsTissue(int at) => (uint)at < (uint)pixels.Length && pixels[at] < ColourScale.Background;
        for (int at = 0, column = 0; at < pixels.Length; at++, column = column + 1 < width ? column + 1 : 0)
        {
            for (int step = 1; step <= OutlinePixels && pixels[at] == ColourScale.Background; step++)
            {
                if (IsTissue(at - (step * width)) || IsTissue(at + (step * width))
                    || (column >= step && IsTissue(at - step)) || (column + step < width && IsTissue(at + step)))
                {
                    pixels[at] = ColourScale.Outline;
                }
            }
        }
    }
}
