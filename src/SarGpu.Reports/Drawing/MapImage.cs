using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Views;

namespace SarGpu.Reports.Drawing;

/// <summary>A map's pixels.</summary>
internal static class MapImage
{
    private const int OutlinePixels = 2;

    // A slope is taken over this many runs on either side, which smooths the staircase of the cells.
    private const int SlopeRuns = 2;

    // The light on a surface that is seen edge on.
    private const float LeastLight = 0.45f;

    public static byte[] ToPng(this Map map, ColourScale colours)
    {
        byte[] pixels = Spread(map, Levels(map, colours));
        int width = map.Across.RunOfPixel.Length;
        DrawOutline(pixels, width);
        return map.HeightsMm is { } heightsMm
            ? Png.OfColours(width, Shaded(pixels, Spread(map, Light(map, heightsMm))))
            : Png.OfPalette(width, pixels, ColourScale.PaletteRgb);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Levels(Map map, ColourScale colours)
    {
        var levels = new byte[map.Across.Count * map.Up.Count];
        for (int run = 0; run < levels.Length; run++)
        {
            levels[run] = colours.LevelOf(map.SarWKg(run));
        }

        return levels;
    }

    /// <summary>From a value for each run to one for each pixel, row by row from the top.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Spread(Map map, byte[] ofRun)
    {
        int[] columns = map.Across.RunOfPixel, rows = map.Up.RunOfPixel;
        var pixels = new byte[columns.Length * rows.Length];
        for (int row = 0, at = 0; row < rows.Length; row++)
        {
            int first = rows[^(row + 1)] * map.Across.Count;
            if (row > 0 && rows[^(row + 1)] == rows[^row])
            {
                Array.Copy(pixels, at - columns.Length, pixels, at, columns.Length);
                at += columns.Length;
                continue;
            }

            foreach (int column in columns)
            {
                pixels[at++] = ofRun[first + column];
            }
        }

        return pixels;
    }

    /// <summary>The line lies on the background's side, so that it hides no tissue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DrawOutline(byte[] pixels, int width)
    {
        for (int start = 0; start < pixels.Length; start += width)
        {
            Span<byte> row = pixels.AsSpan(start, width);
            for (int step = 1; step <= Math.Min(OutlinePixels, width); step++)
            {
                OutlineBeside(row[step..], row);
                OutlineBeside(row, row[step..]);
                OutlineBeside(row, start >= step * width ? pixels.AsSpan(start - (step * width), width) : []);
                OutlineBeside(row, start + (step * width) < pixels.Length ? pixels.AsSpan(start + (step * width), width) : []);
            }
        }
    }

    /// <summary>Turns each background pixel whose counterpart is tissue into outline.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void OutlineBeside(Span<byte> pixels, ReadOnlySpan<byte> neighbours)
    {
        Vector<byte> background = new(ColourScale.Background), outline = new(ColourScale.Outline);
        int count = Math.Min(pixels.Length, neighbours.Length), at = 0;
        for (; at <= count - Vector<byte>.Count; at += Vector<byte>.Count)
        {
            Vector<byte> own = new(pixels[at..]);
            Vector<byte> isEdge = Vector.Equals(own, background) & Vector.LessThan(new Vector<byte>(neighbours[at..]), background);
            Vector.ConditionalSelect(isEdge, outline, own).CopyTo(pixels[at..]);
        }

        for (; at < count; at++)
        {
            pixels[at] = pixels[at] == ColourScale.Background && neighbours[at] < ColourScale.Background ? ColourScale.Outline : pixels[at];
        }
    }

    /// <summary>Lambert's law with the lamp at the eye, from 0 to 255, so a surface that faces the viewer keeps its true colour.</summary>
    private static byte[] Light(Map map, float[] heightsMm)
    {
        // The staircase of a coarse body is as coarse on a fine grid, so the slope's base grows with the picture.
        int reach = Math.Max(SlopeRuns, Math.Max(map.Across.Count, map.Up.Count) / 30);
        double Slope(int run, int place, int stride, MapAxis axis)
        {
            int low = 0, high = 0;
            while (low < reach && place - low > 0 && !float.IsNaN(heightsMm[run - ((low + 1) * stride)]))
            {
                low++;
            }

            while (high < reach && place + high < axis.Count - 1 && !float.IsNaN(heightsMm[run + ((high + 1) * stride)]))
            {
                high++;
            }

            double riseMm = heightsMm[run + (high * stride)] - heightsMm[run - (low * stride)];
            return low + high == 0 ? 0 : riseMm / (axis.CentreMm(place + high) - axis.CentreMm(place - low));
        }

        var light = new byte[heightsMm.Length];
        for (int run = 0; run < light.Length; run++)
        {
            double steepness = float.IsNaN(heightsMm[run]) ? 0 : double.Hypot(
                Slope(run, run % map.Across.Count, 1, map.Across), Slope(run, run / map.Across.Count, map.Across.Count, map.Up));
            light[run] = (byte)Math.Round(255 * (LeastLight + ((1 - LeastLight) / double.Hypot(1, steepness))));
        }

        return light;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Shaded(byte[] levels, byte[] light)
    {
        byte[] palette = ColourScale.PaletteRgb, rgb = new byte[3 * levels.Length];
        for (int at = 0; at < rgb.Length; at++)
        {
            rgb[at] = (byte)(palette[(3 * levels[at / 3]) + (at % 3)] * light[at / 3] / 255);
        }

        return rgb;
    }
}
