using MathNet.Numerics.Integration;
using static System.FormattableString;

namespace SarGpu.Compute.Scans;

/// <summary>
/// Slides a cube over the surface. The liquid is homogeneous and the cube stands on z = 0, so the average separates: a mean over depth,
/// which adds between bands, then a moving mean along each axis.
/// </summary>
internal static class CubeSearch
{
    private const int DepthOrder = 8;

    public static SurfaceCube Find(IDistribution distribution, double massKg) =>
        Slide(DepthMean(distribution, distribution.Region, massKg), distribution.Region, massKg);

    public static bool Fits(Region region, double massKg) => Math.Min(region.WidthMm, region.HeightMm) >= SurfaceCube.SideMmOf(massKg) - 1e-6;

    public static bool Fits(Scan scan, double massKg) =>
        scan.DepthsMm.Length > 1 && Fits(scan.Region, massKg) && scan.DepthsMm[^1] >= SurfaceCube.SideMmOf(massKg) - 1e-6;

    /// <summary>The mean over the cube's depth, on <see cref="Raster.Over"/> the region.</summary>
    public static SarMap DepthMean(IDistribution distribution, Region region, double massKg)
    {
        double sideMm = SurfaceCube.SideMmOf(massKg);
        if (!Fits(region, massKg) || distribution.DepthMm < sideMm - 1e-6)
        {
            throw new InputException(
                Invariant($"{distribution.Name}: the scan is {region.WidthMm:G4} by {region.HeightMm:G4} mm and {distribution.DepthMm:G4} mm deep, ")
                + Invariant($"but a {massKg * 1000:G4} g cube has sides of {sideMm:G4} mm. ")
                + "Check the unit of length, scan a larger volume, or give a smaller --mass.");
        }

        var raster = Raster.Over(region);
        var mean = new SarMap(raster, new double[raster.Count]);
        var rule = new GaussLegendreRule(0, sideMm, DepthOrder);
        for (int i = 0; i < DepthOrder; i++)
        {
            mean.Add(distribution.Plane(raster, rule.GetAbscissa(i)), rule.GetWeight(i) / sideMm);
        }

        return mean;
    }

    public static SurfaceCube Slide(SarMap depthMean, Region region, double massKg)
    {
        SurfaceCube cube = Best(Averages(depthMean, region, massKg), massKg);
        return cube with { CouldBeWKg = Overhang.CouldBeWKg(depthMean, region, cube) };
    }

    /// <summary>The cube's average at each place of its centre.</summary>
    public static SarMap Averages(SarMap depthMean, Region region, double massKg)
    {
        double sideMm = SurfaceCube.SideMmOf(massKg);
        (int nx, int ny) = (depthMean.Raster.XMm.Length, depthMean.Raster.YMm.Length);
        double[] xMm = Centres(region.X0Mm, region.WidthMm, nx, sideMm), yMm = Centres(region.Y0Mm, region.HeightMm, ny, sideMm);
        double[] alongY = MovingMeans(depthMean.SarWKg, ny, ny * sideMm / region.HeightMm, yMm.Length);
        return new SarMap(new Raster(xMm, yMm), MovingMeans(alongY, nx, nx * sideMm / region.WidthMm, xMm.Length));
    }

    public static SurfaceCube Best(SarMap averages, double massKg)
    {
        (double[] xMm, double[] yMm) = averages.Raster;
        (int i, int j) = Math.DivRem(averages.PeakIndex, yMm.Length);
        return new SurfaceCube(massKg, xMm[i], yMm[j], averages.PeakWKg, i == 0 || j == 0 || i == xMm.Length - 1 || j == yMm.Length - 1);
    }

    /// <summary>The cube's centres, from one side of the region to the other, at most a cell apart.</summary>
    private static double[] Centres(double startMm, double lengthMm, int cells, double sideMm)
    {
        double travelMm = Math.Max(0, lengthMm - sideMm);
        int steps = Math.Max(1, (int)Math.Ceiling((cells * travelMm / lengthMm) - 1e-6));
        return [.. Enumerable.Range(0, steps + 1).Select(step => startMm + (sideMm / 2) + (travelMm * step / steps))];
    }

    /// <summary>
    /// Means along each row over a window of so many cells, at evenly spread places. A cut cell counts by its part. The result is transposed.
    /// </summary>
    private static double[] MovingMeans(double[] plane, int length, double window, int places)
    {
        int rows = plane.Length / length;
        var means = new double[places * rows];
        var sums = new double[length + 1];
        for (int row = 0; row < rows; row++)
        {
            for (int i = 0; i < length; i++)
            {
                sums[i + 1] = sums[i] + plane[(row * length) + i];
            }

            for (int place = 0; place < places; place++)
            {
                double start = Math.Max(0, length - window) * place / (places - 1);
                means[(place * rows) + row] = (SumTo(start + window) - SumTo(start)) / window;
            }
        }

        return means;

        double SumTo(double at)
        {
            int cell = Math.Min((int)at, length - 1);
            return sums[cell] + ((at - cell) * (sums[cell + 1] - sums[cell]));
        }
    }
}
