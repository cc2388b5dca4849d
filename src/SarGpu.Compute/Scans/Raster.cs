namespace SarGpu.Compute.Scans;

/// <summary>The points of a plane at which a distribution is wanted: every x with every y, y fastest.</summary>
internal sealed record Raster(double[] XMm, double[] YMm)
{
    public int Count => XMm.Length * YMm.Length;

    /// <summary>The centres of equal cells that fill a region: at most 0.5 mm, or 1 mm for a region as large as an area scan's.</summary>
    public static Raster Over(Region region)
    {
        double stepMm = region.AreaMm2 <= 100 * 100 ? 0.5 : 1;
        return new Raster(Centres(region.X0Mm, region.WidthMm, stepMm), Centres(region.Y0Mm, region.HeightMm, stepMm));
    }

    public (double XMm, double YMm) PointOf(int index) => (XMm[index / YMm.Length], YMm[index % YMm.Length]);

    private static double[] Centres(double startMm, double lengthMm, double stepMm)
    {
        var centresMm = new double[Math.Max(1, (int)Math.Ceiling((lengthMm / stepMm) - 1e-6))];
        for (int i = 0; i < centresMm.Length; i++)
        {
            centresMm[i] = startMm + ((i + 0.5) * lengthMm / centresMm.Length);
        }

        return centresMm;
    }
}

/// <summary>SAR at the points of a raster.</summary>
internal sealed record SarMap(Raster Raster, double[] SarWKg)
{
    public int PeakIndex
    {
        get
        {
            int peak = 0;
            for (int i = 1; i < SarWKg.Length; i++)
            {
                peak = SarWKg[i] > SarWKg[peak] ? i : peak;
            }

            return peak;
        }
    }

    public double PeakWKg => SarWKg[PeakIndex];

    public (double XMm, double YMm) PeakPoint => Raster.PointOf(PeakIndex);

    /// <summary>The sum of maps on one raster: the SAR of uncorrelated sources.</summary>
    public static SarMap Sum(IReadOnlyList<SarMap> maps)
    {
        var sum = new SarMap(maps[0].Raster, new double[maps[0].SarWKg.Length]);
        foreach (SarMap map in maps)
        {
            sum.Add(map, 1);
        }

        return sum;
    }

    public void Add(SarMap other, double weight)
    {
        for (int i = 0; i < SarWKg.Length; i++)
        {
            SarWKg[i] += weight * other.SarWKg[i];
        }
    }
}
