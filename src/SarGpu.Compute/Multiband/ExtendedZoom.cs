using SarGpu.Compute.Scans;

namespace SarGpu.Compute.Multiband;

/// <summary>
/// Method 3's estimate of one band over its whole area scan: the zoom scan where there is one, and beyond it the depth profile of the
/// nearest zoom edge, scaled by the area scan.
/// </summary>
internal sealed class ExtendedZoom(InterpolatedScan area, IReadOnlyList<InterpolatedScan> zooms) : IDistribution
{
    /// <summary>
    /// Where the area scan at a zoom's edge is below this share of its peak, the edge says little and the zoom's mean profile takes over.
    /// </summary>
    private const double FaintShare = 0.02;

    private readonly double faintWKg = FaintShare * area.Scan.SarWKg.Max();

    public string Name => zooms.MinBy(zoom => zoom.DepthMm)!.Name;

    public Region Region { get; } = Region.Around(zooms.Append(area).Select(scan => scan.Region));

    public double DepthMm => zooms.Min(zoom => zoom.DepthMm);

    public SarMap Plane(Raster raster, double depthMm)
    {
        double[] areaWKg = area.Plane(raster, 0).SarWKg, sarWKg = new double[raster.Count], nearestMm = new double[raster.Count];
        Array.Fill(nearestMm, double.PositiveInfinity);
        foreach (InterpolatedScan zoom in zooms)
        {
            Region box = zoom.Region;
            var edge = new Raster(Clamped(raster.XMm, box.X0Mm, box.X1Mm), Clamped(raster.YMm, box.Y0Mm, box.Y1Mm));
            double[] zoomWKg = zoom.Plane(edge, depthMm).SarWKg, edgeWKg = area.Plane(edge, 0).SarWKg;
            double meanProfile = Ratio(zoom.Plane(zoom.Scan.Raster, depthMm).SarWKg.Sum(), area.Plane(zoom.Scan.Raster, 0).SarWKg.Sum());
            for (int i = 0; i < sarWKg.Length; i++)
            {
                (double xMm, double yMm) = raster.PointOf(i);
                double distanceMm = box.DistanceMm(xMm, yMm);
                if (distanceMm < nearestMm[i])
                {
                    nearestMm[i] = distanceMm;
                    sarWKg[i] = distanceMm == 0 ? zoomWKg[i] : areaWKg[i] * Ratio(zoomWKg[i] + (faintWKg * meanProfile), edgeWKg[i] + faintWKg);
                }
            }
        }

        return new SarMap(raster, sarWKg);
    }

    /// <summary>
    /// How far the area scan differs from the zoom scans where both are known, as a relative rms. It shows drift and a coarse area scan.
    /// </summary>
    public double Mismatch() => zooms.Max(zoom =>
    {
        double[] zoomWKg = zoom.Plane(zoom.Scan.Raster, area.DepthMm).SarWKg, areaWKg = area.Plane(zoom.Scan.Raster, 0).SarWKg;
        return Math.Sqrt(Ratio(zoomWKg.Select((sar, i) => Math.Pow(sar - areaWKg[i], 2)).Sum(), zoomWKg.Sum(sar => sar * sar)));
    });

    private static double[] Clamped(double[] positionsMm, double lowMm, double highMm) =>
        Array.ConvertAll(positionsMm, mm => Math.Clamp(mm, lowMm, highMm));

    private static double Ratio(double above, double below) => below > 0 ? above / below : 0;
}
