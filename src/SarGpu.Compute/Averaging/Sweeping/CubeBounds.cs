using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>What the range of densities says about the centred cubes of one mass, in integer units.</summary>
/// <param name="Target">The averaging mass.</param>
/// <param name="MinSide">No cube is smaller.</param>
/// <param name="MaxSide">No valid cube is larger. It is a probe.</param>
/// <param name="DeepReach">A cell with no background within this distance is deep; 0 where no cell may be taken as deep.</param>
/// <remarks>
/// A deep cell's cube is valid, and no status depends on it. For take a cell p in that cube that is not valid itself, and walk towards p
/// until even the smallest cube would hold it. That is at most half the spread of the sides and one cell, so the cube there has no background either.
/// Walk on while the cells are deep: the first that is not has a valid cube, which holds p and is painted.
/// </remarks>
internal readonly record struct CubeBounds(double Target, long MinSide, long MaxSide, long DeepReach)
{
    /// <summary>A probe beyond the whole grid, from any cell.</summary>
    public const long LongestSide = (1L << 42) + 2;

    // Room for the mass tolerance and for rounding.
    private const double Slack = 1e-5;

    /// <summary>The mass at which a cube is complete.</summary>
    public double Enough => Target * (1 - CubeRules.MassTolerance);

    /// <summary>How far a valid cube reaches from its cell's centre.</summary>
    public long MaxReach => (MaxSide / 2) + 1;

    /// <summary>How far from a cell's centre the tables are read to decide whether it is valid.</summary>
    public long FitReach => Math.Max(MaxReach, DeepReach);

    /// <param name="massKg">The averaging mass.</param>
    /// <param name="body">Its range of densities.</param>
    /// <param name="scale">The integer units.</param>
    /// <param name="widestCell">The widest cell in the body, or null if every cube is wanted. The walk needs the smallest cube to hold that cell.</param>
    public static CubeBounds For(double massKg, BodyExtent body, FixedPoint scale, long? widestCell)
    {
        long SideAt(double densityKgM3, double slack) => (long)Math.Min(Math.Cbrt(massKg / densityKgM3) * (1 + slack) * scale.PerM, LongestSide);
        long minSide = SideAt(body.MaxDensityKgM3, -Slack), solidSide = SideAt(body.MinDensityKgM3, Slack);
        return new CubeBounds(
            massKg * scale.PerKg,
            minSide,
            AxisPiece.ProbeAt(SideAt(CubeRules.MinTissueFraction * body.MinDensityKgM3, Slack)),
            widestCell is long widest && widest < minSide ? solidSide - (minSide / 2) + widest + (widest / 64) : 0);
    }
}
