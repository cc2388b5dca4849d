using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>Where a matrix's cube lies. It needs no grid, so it serves scans and stored matrices too.</summary>
/// <param name="PositionM">The centre of the cell that the cube belongs to.</param>
/// <param name="CornerM">The cube's lowest corner.</param>
/// <param name="SideM">Its side.</param>
internal readonly record struct CubeSite((double X, double Y, double Z) PositionM, (double X, double Y, double Z) CornerM, double SideM)
{
    /// <summary>For a matrix whose file does not say where its cube lies, its place in that file, from 1. Otherwise 0.</summary>
    public int Number { get; private init; }

    /// <summary>The position, the corner and the side, as files hold them.</summary>
    public double[] Numbers => [PositionM.X, PositionM.Y, PositionM.Z, CornerM.X, CornerM.Y, CornerM.Z, SideM];

    public double[] PositionMm => [PositionM.X * 1000, PositionM.Y * 1000, PositionM.Z * 1000];

    public static CubeSite Unknown(int number) => new() { Number = number };

    /// <summary>From its <see cref="Numbers"/>.</summary>
    public static CubeSite Of(ReadOnlySpan<double> numbers) => new((numbers[0], numbers[1], numbers[2]), (numbers[3], numbers[4], numbers[5]), numbers[6]);

    public static CubeSite Of(Cube cube, Grid grid)
    {
        (int i, int j, int k) = grid.CellOf(cube.Cell);
        return new CubeSite(
            (grid.X.CentreM(i), grid.Y.CentreM(j), grid.Z.CentreM(k)),
            (cube.Extent(grid, 0).LowM, cube.Extent(grid, 1).LowM, cube.Extent(grid, 2).LowM),
            cube.SideM);
    }

    public static double SquaredM2((double X, double Y, double Z) a, (double X, double Y, double Z) b) =>
        ((a.X - b.X) * (a.X - b.X)) + ((a.Y - b.Y) * (a.Y - b.Y)) + ((a.Z - b.Z) * (a.Z - b.Z));

    /// <summary>The order of cells, which settles ties.</summary>
    public bool Precedes(CubeSite other) => (PositionM, CornerM, Number).CompareTo((other.PositionM, other.CornerM, other.Number)) < 0;
}

/// <summary>The largest average that one drive gives, and its cube.</summary>
internal readonly record struct SitePeak(double SarWKg, CubeSite Site)
{
    public bool Outranks(SitePeak other) => SarWKg > other.SarWKg || (SarWKg == other.SarWKg && Site.Precedes(other.Site));
}
