using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// The powers of two that turn lengths, volumes, masses and powers into 64-bit integers. Sums of integers are exact
/// and the same in any order, so no result depends on how the work is cut. Each total stays below 2⁶².
/// </summary>
/// <param name="PerM">Integer lengths in a metre.</param>
/// <param name="PerM3">Integer volumes in a cubic metre.</param>
/// <param name="PerKg">Integer masses in a kilogram.</param>
/// <param name="PerPower">Integer powers in one kilogram at a local SAR of 1, as back ends hold it.</param>
internal readonly record struct FixedPoint(double PerM, double PerM3, double PerKg, double PerPower)
{
    /// <summary>A sum beyond this has to be done again on a coarser scale.</summary>
    public const double Capacity = 1L << 62;

    // Tissue is lighter than this, so that the parts of a sharded volume agree on the scale without seeing each other.
    private const double DensityCeilingKgM3 = 4096;

    public static FixedPoint For(Grid grid, double maxDensityKgM3)
    {
        double longestM = Math.Max(grid.X.LengthM, Math.Max(grid.Y.LengthM, grid.Z.LengthM));
        double volumeM3 = grid.X.LengthM * grid.Y.LengthM * grid.Z.LengthM;
        return new FixedPoint(
            Math.ScaleB(1, 39 - Math.ILogB(longestM)),
            ScaleFor(volumeM3),
            ScaleFor(volumeM3 * Math.Max(maxDensityKgM3, DensityCeilingKgM3)),
            PerPower: 1);
    }

    /// <summary>The largest power of two that keeps <paramref name="total"/> within the capacity, with a little room for rounding.</summary>
    public static double ScaleFor(double total) => total > 0 ? Math.ScaleB(1, 61 - Math.ILogB(total * 1.001)) : 1;

    /// <summary>The local SAR, as back ends hold it, of one integer power in one integer mass.</summary>
    public double SarPerRatio => PerKg / PerPower;

    /// <summary>The integer volume of a cube is the cube of its integer side times this.</summary>
    public double VolumeSidePerLength => Math.Cbrt(PerM3) / PerM;
}
