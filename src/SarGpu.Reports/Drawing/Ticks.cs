using ScottPlot;

namespace SarGpu.Reports.Drawing;

internal static class Ticks
{
    /// <summary>Multiples of 1, 2 or 5 times a power of ten, no closer than a label needs.</summary>
    public static IEnumerable<double> Round(double low, double high, float pixels, float pixelsApart)
    {
        double least = (high - low) / Math.Max(pixels / pixelsApart, 1.5), decade = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = decade * (least / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        double first = Math.Ceiling(low / step);
        return Enumerable.Range(0, (int)(Math.Floor(high / step) - first) + 1).Select(count => (first + count) * step);
    }

    /// <summary>Powers of ten and, where there is room, three times each; or only some of the powers.</summary>
    public static IEnumerable<double> Logarithmic(double low, double high, float pixels, float pixelsApart)
    {
        double pixelsPerDecade = pixels / Math.Log10(high / low);
        double[] steps = pixelsPerDecade >= 2.1 * pixelsApart ? [1, 3] : [1];
        int stride = (int)Math.Ceiling(pixelsApart / pixelsPerDecade), first = (int)Math.Floor(Math.Log10(low));
        return from decade in Enumerable.Range(first, (int)Math.Floor(Math.Log10(high)) - first + 1)
               where decade % stride == 0
               from step in steps
               let tick = step * Math.Pow(10, decade)
               where tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9)
               select tick;
    }

    /// <summary>Replaces an axis's ticks. ScottPlot would lay none out for an axis that has nothing plotted on it.</summary>
    /// <param name="axis">The axis.</param>
    /// <param name="values">What the labels say.</param>
    /// <param name="positionOf">Where a value lies on the axis, if not at itself.</param>
    public static void Mark(this IAxis axis, IEnumerable<double> values, Func<double, double>? positionOf = null)
    {
        using var paint = Paint.NewDisposablePaint();
        axis.TickGenerator = new ScottPlot.TickGenerators.NumericManual(
            [.. values.Select(value => new Tick(positionOf?.Invoke(value) ?? value, Words.Number(value, 7)))]);
        axis.RegenerateTicks(new PixelLength(1), paint);
    }
}
