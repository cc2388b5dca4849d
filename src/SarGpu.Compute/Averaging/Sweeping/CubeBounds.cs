using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>What the range of densities says about the centred cubes of one mass, in integer units.</summary>
/// <param name="Target">The averaging mass.</param>
/// <param name="MinSide">No cube is smaller.</param>
/// <param name="MaxSide">No valid cube is larger. It is a probe.</param>
/// <param name="DeepReach">A cell with no background within this distance is deep; 0 where no cell may be taken as deep.</param>
/// <param name="SolidFraction">A box around a cube with this much tissue has no layer of background; above 1 where layers are too thin to tell.</param>
/// <remarks>
/// A deep cell's cube is valid, and no status depends on it. For take a cell p in that cube that is not valid itself, and walk towards p
/// until even the smallest cube would hold it. That is at most half the spread of the sides and one cell, so the cube there has no background either.
/// Walk on while the cells are deep: the first that is not has a valid cube, which holds p and is painted.
/// Among equal cubic cells the spread does not count: a step towards p moves a cube by one cell, and so shrinks it by at most one cell on each side.
/// </remarks>
internal readonly record struct CubeBounds(double Target, long MinSide, long MaxSide, long DeepReach, double SolidFraction)
{
    /// <summary>A probe beyond the whole grid, from any cell.</summary>
    public const long LongestSide = (1L << 42) + 2;

    // Room for the mass tolerance and for rounding.
    private const double Slack = 1e-5;

    // Equal cells may differ by this much as integers.
    private const long EdgeRounding = 16;

    // More than single precision loses in the volume of a box.
    private const double Rounding = 2e-6;

    /// <summary>The side of every cell, where all are equal cubes and smaller than any cube; otherwise 0.</summary>
    public long CellSide { get; init; }

    /// <summary>The mass at which a cube is complete.</summary>
    public double Enough => Target * (1 - CubeRules.MassTolerance);

    /// <summary>How far a valid cube reaches from its cell's centre.</summary>
    public long MaxReach => (MaxSide / 2) + 1;

    /// <summary>How far from a cell's centre the tables are read to decide whether it is valid.</summary>
    public long FitReach => Math.Max(MaxReach, DeepReach);

    /// <param name="massKg">The averaging mass.</param>
    /// <param name="densitiesKgM3">The range of the mean density of the tissue in a valid cube.</param>
    /// <param name="scale">The integer units.</param>
    /// <param name="cells">The narrowest and the widest cell in the body. The walk needs the smallest cube to hold the widest.</param>
    /// <param name="everyCube">Whether the averages of deep cells are wanted too.</param>
    public static CubeBounds For(
        double massKg, (double Least, double Most) densitiesKgM3, FixedPoint scale, (long Narrowest, long Widest) cells, bool everyCube)
    {
        long SideAt(double densityKgM3, double slack) =>
            (long)Math.Min(Math.Cbrt(massKg / densityKgM3) * (1 + slack) * scale.PerM, LongestSide);

        long minSide = SideAt(densitiesKgM3.Most, -Slack);
        long maxSide = AxisPiece.ProbeAt(SideAt(CubeRules.MinTissueFraction * densitiesKgM3.Least, Slack));
        long solidSide = SideAt(densitiesKgM3.Least, Slack);
        bool equalCells = cells.Widest - cells.Narrowest <= EdgeRounding, spansCells = cells.Widest < minSide;
        long spread = equalCells ? 0 : solidSide - minSide;
        long deepReach = ((solidSide + spread) / 2) + cells.Widest + (cells.Widest / 64);
        double largestBox = Math.Pow(2.0 * (Math.Max(deepReach, maxSide / 2) + cells.Widest), 3);
        double thinnestLayer = (double)cells.Narrowest * minSide * minSide / largestBox;
        double solidFraction = thinnestLayer > 4 * Rounding ? 1 - Rounding : 2;
        return new CubeBounds(massKg * scale.PerKg, minSide, maxSide, spansCells && !everyCube ? deepReach : 0, solidFraction)
        {
            CellSide = equalCells && spansCells ? cells.Widest : 0,
        };
    }
}
