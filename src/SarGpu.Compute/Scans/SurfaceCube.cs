using SarGpu.Compute.Model;
using static System.FormattableString;

namespace SarGpu.Compute.Scans;

/// <summary>A cube of liquid that stands on the phantom's surface.</summary>
/// <param name="MassKg">Its mass.</param>
/// <param name="XMm">Its centre.</param>
/// <param name="YMm">Its centre.</param>
/// <param name="SarWKg">The average inside.</param>
/// <param name="TouchesSide">Whether it lies against the side of the region searched, so that a better one may lie beyond.</param>
internal sealed record SurfaceCube(double MassKg, double XMm, double YMm, double SarWKg, bool TouchesSide)
{
    public const double LiquidDensityKgM3 = 1000;

    /// <summary>What a cube beyond the region's sides could hold; at least <see cref="SarWKg"/>.</summary>
    public double CouldBeWKg { get; init; } = SarWKg;

    public double SideMm => SideMmOf(MassKg);

    public Region Footprint => new(XMm - (SideMm / 2), XMm + (SideMm / 2), YMm - (SideMm / 2), YMm + (SideMm / 2));

    public static double SideMmOf(double massKg) => 1000 * Math.Cbrt(massKg / LiquidDensityKgM3);

    /// <summary>A warning if it touches the side of the scan with that name.</summary>
    public IEnumerable<Warning> Warnings(string name) => TouchesSide && SarWKg > 0
        ? [new Warning(
            WarningCode.PeakAtScanEdge,
            Invariant($"{name}: the best {MassKg * 1000:0.###} g cube touches the side of the scan, so the peak may lie outside. ")
                + Invariant($"Scan again around x {XMm:F0}, y {YMm:F0} mm."))]
        : [];

    /// <summary>That warning, or one that another peak may lie beyond a side.</summary>
    public IEnumerable<Doubt> Doubts(string name) => TouchesSide || CouldBeWKg <= Doubt.OrdinaryRatio * SarWKg
        ? Warnings(name).Select(warning => new Doubt(warning))
        : [new Doubt(
            WarningCode.PeakAtScanEdge,
            Invariant($"{name}: SAR rises towards a side of the scan, so a higher {MassKg * 1000:0.###} g peak may ")
                + "lie outside. Scan a wider region.",
            CouldBeWKg <= Doubt.GrossRatio * SarWKg || SarWKg < Scan.WeakWKg)];
}
