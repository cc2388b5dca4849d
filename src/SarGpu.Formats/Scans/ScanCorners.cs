namespace SarGpu.Formats.Scans;

/// <summary>The places that a scan leaves out when it follows the outline of a device or a phantom.</summary>
internal static class ScanCorners
{
    /// <summary>
    /// For each place of a plane, y fastest, the measured place that is fewest steps away. Null unless every gap reaches
    /// a corner, and more than one corner is cut: a single one is what a file that was cut short looks like.
    /// </summary>
    public static int[]? NearestMeasured(bool[] isMeasured, int nx, int ny)
    {
        var isCorner = new bool[isMeasured.Length];
        int cutCorners = 0;
        foreach ((bool flipX, bool flipY) in new[] { (false, false), (false, true), (true, false), (true, true) })
        {
            int Place(int i, int j) => ((flipX ? nx - 1 - i : i) * ny) + (flipY ? ny - 1 - j : j);
            cutCorners += isMeasured[Place(0, 0)] ? 0 : 1;

            // A staircase: no line reaches further from the corner than the one before it.
            for (int i = 0, reach = ny; i < nx; i++)
            {
                reach = Enumerable.Range(0, reach).TakeWhile(j => !isMeasured[Place(i, j)]).Count();
                for (int j = 0; j < reach; j++)
                {
                    isCorner[Place(i, j)] = true;
                }
            }
        }

        return cutCorners > 1 && isMeasured.Zip(isCorner).All(place => place.First || place.Second)
            ? Spread(isMeasured, nx, ny)
            : null;
    }

    private static int[] Spread(bool[] isMeasured, int nx, int ny)
    {
        int[] nearest = [.. isMeasured.Select((measured, place) => measured ? place : -1)];
        var reached = new Queue<int>(nearest.Where(place => place >= 0));
        while (reached.TryDequeue(out int place))
        {
            (int i, int j) = Math.DivRem(place, ny);
            foreach ((int x, int y) in new[] { (i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1) })
            {
                if (x >= 0 && x < nx && y >= 0 && y < ny && nearest[(x * ny) + y] < 0)
                {
                    nearest[(x * ny) + y] = nearest[place];
                    reached.Enqueue((x * ny) + y);
                }
            }
        }

        return nearest;
    }
}
