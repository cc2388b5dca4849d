using SarGpu.Compute.Scans;

namespace SarGpu.Compute.Multiband;

/// <summary>A volume from an area scan alone, by the decay of a plane wave: SAR(z) = SAR(z₀) exp(−2(z − z₀)/δ).</summary>
internal sealed class FastSar(InterpolatedScan area, Liquid liquid) : IDistribution
{
    /// <summary>Screening allows for the true value to be this many times the estimate.</summary>
    public const double Allowance = 1.2;

    public string Name => area.Name;

    public Region Region => area.Region;

    public double DepthMm => double.PositiveInfinity;

    public SarMap Plane(Raster raster, double depthMm)
    {
        double decay = Math.Exp(-2 * (depthMm - area.DepthMm) / liquid.PenetrationDepthMm);
        return new SarMap(raster, Array.ConvertAll(area.Plane(raster, 0).SarWKg, sar => sar * decay));
    }
}
