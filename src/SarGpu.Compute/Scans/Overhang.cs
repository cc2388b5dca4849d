namespace SarGpu.Compute.Scans;

/// <summary>
/// How high a cube's average could be beyond the sides of a scan. Where SAR rises towards a side, its logarithm is
/// continued as a parabola, which a Gaussian peak follows exactly and a peak with longer tails stays below.
/// </summary>
internal static class Overhang
{
    /// <summary>
    /// A side within 2 dB of the highest value may hide a higher peak, even if the best cube is elsewhere.
    /// </summary>
    public const double LesserPeakShare = 0.631;

    /// <summary>The parabola goes through three points this far apart, and is followed this far.</summary>
    private const double BaseMm = 7, ReachMm = 30;

    /// <summary>The share of its curvature that is relied on, since noise moves it.</summary>
    private const double TrustedCurvature = 0.8;

    private const double LargestGain = 100;

    /// <param name="depthMean">The mean over the cube's depth.</param>
    /// <param name="region">What the map's cells fill.</param>
    /// <param name="cube">The best cube inside.</param>
    public static double CouldBeWKg(SarMap depthMean, Region region, SurfaceCube cube)
    {
        double peakWKg = depthMean.PeakWKg, gain = 1, elsewhereWKg = 0;
        if (peakWKg < Scan.FaintWKg)
        {
            return cube.SarWKg;
        }

        foreach (Side side in Sides(depthMean, region, cube))
        {
            double cells = cube.SideMm / side.StepMm;
            if (side.IsTouched)
            {
                double[] profile = side.Profile(side.CubeAcrossMm, cube.SideMm);
                gain *= BestMean(Continued(profile, side.StepMm), cells) / BestMean(profile, cells);
                continue;
            }

            int highest = Enumerable.Range(0, side.AcrossMm.Length).MaxBy(across => side.At(0, across));
            if (side.At(0, highest) > LesserPeakShare * peakWKg && side.At(0, highest) > side.At(1, highest))
            {
                double[] profile = side.Profile(side.AcrossMm[highest], cube.SideMm);
                double[] outer = Continued(profile, side.StepMm)[..^(profile.Length - (int)(cells / 2))];
                elsewhereWKg = Math.Max(elsewhereWKg, BestMean(outer, cells));
            }
        }

        return Math.Clamp(Math.Max(gain * cube.SarWKg, elsewhereWKg), cube.SarWKg, LargestGain * cube.SarWKg);
    }

    private static Side[] Sides(SarMap map, Region region, SurfaceCube cube)
    {
        (double[] xMm, double[] yMm) = map.Raster;
        (int nx, int ny) = (xMm.Length, yMm.Length);
        (double stepXMm, double stepYMm) = (region.WidthMm / nx, region.HeightMm / ny);
        Region foot = cube.Footprint;
        double At(int i, int j) => map.SarWKg[(i * ny) + j];
        return
        [
            new(foot.X0Mm - region.X0Mm < 1e-6, nx, stepXMm, yMm, cube.YMm, At),
            new(region.X1Mm - foot.X1Mm < 1e-6, nx, stepXMm, yMm, cube.YMm,
                (inward, across) => At(nx - 1 - inward, across)),
            new(foot.Y0Mm - region.Y0Mm < 1e-6, ny, stepYMm, xMm, cube.XMm, (inward, across) => At(across, inward)),
            new(region.Y1Mm - foot.Y1Mm < 1e-6, ny, stepYMm, xMm, cube.XMm,
                (inward, across) => At(across, ny - 1 - inward)),
        ];
    }

    /// <summary>A profile that starts at a side, with its continuation put before it.</summary>
    private static double[] Continued(double[] profile, double stepMm)
    {
        int span = Math.Min((int)(BaseMm / stepMm), (profile.Length - 1) / 2);
        if (span == 0 || profile[0] <= 0 || profile[span] <= 0 || profile[2 * span] <= 0)
        {
            return [.. new double[(int)(ReachMm / stepMm)], .. profile];
        }

        // In units of the span, outwards: ln SAR = ln profile[0] + slope t + curvature t² / 2.
        (double outer, double inner) =
            (Math.Log(profile[0] / profile[span]), Math.Log(profile[span] / profile[2 * span]));
        double curvature = Math.Min(0, outer - inner), slope = outer + (curvature / 2);
        double Beyond(double t) =>
            profile[0] * Math.Min(LargestGain, Math.Exp((slope * t) + (TrustedCurvature * curvature * t * t / 2)));
        return [.. Enumerable.Range(1, (int)(ReachMm / stepMm)).Reverse()
            .Select(cell => Beyond((double)cell / span)), .. profile];
    }

    /// <summary>The largest mean over so many adjacent cells. It is never 0, so that it can divide.</summary>
    private static double BestMean(double[] profile, double cells)
    {
        int window = Math.Clamp((int)Math.Round(cells), 1, profile.Length);
        double sum = 0, best = double.Epsilon;
        for (int at = 0; at < profile.Length; at++)
        {
            sum += profile[at] - (at >= window ? profile[at - window] : 0);
            best = Math.Max(best, sum / window);
        }

        return best;
    }

    /// <summary>
    /// The map seen from one side: <paramref name="At"/> takes the cells inward from it, and the cell across.
    /// </summary>
    private sealed record Side(
        bool IsTouched, int Cells, double StepMm, double[] AcrossMm, double CubeAcrossMm, Func<int, int, double> At)
    {
        /// <summary>The mean across a strip, from the side inwards.</summary>
        public double[] Profile(double centreMm, double widthMm)
        {
            double reachMm = Math.Max(widthMm / 2, AcrossMm.Min(mm => Math.Abs(mm - centreMm)));
            int[] strip = [.. Enumerable.Range(0, AcrossMm.Length)
                .Where(across => Math.Abs(AcrossMm[across] - centreMm) <= reachMm)];
            return [.. Enumerable.Range(0, Cells).Select(inward => strip.Average(across => At(inward, across)))];
        }
    }
}
