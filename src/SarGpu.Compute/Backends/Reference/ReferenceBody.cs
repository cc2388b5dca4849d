using MathNet.Numerics.RootFinding;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>A whole body in memory, which fits cubes to a mass and says what they hold.</summary>
internal sealed class ReferenceBody
{
    public const double MassTolerance = 1e-6;
    private const double MostBackground = 0.1;

    /// <summary>Far above the rounding of doubles and far below anything physical: it settles exact ties.</summary>
    private const double Tie = 1e-9;

    private readonly double[] densityKgM3;
    private readonly SummedVolume mass, tissueVolume, tissueCells, coarsePower, finePower;

    public ReferenceBody(Grid grid, double[] densityKgM3, double[] sarWKg)
    {
        (Grid, this.densityKgM3) = (grid, densityKgM3);
        double Mass(int i, int j, int k) => densityKgM3[grid.IndexOf(i, j, k)] * grid.VolumeM3(i, j, k);
        double Power(int i, int j, int k) => Mass(i, j, k) * sarWKg[grid.IndexOf(i, j, k)];
        mass = new SummedVolume(grid, Mass);
        tissueVolume = new SummedVolume(grid, (i, j, k) => Mass(i, j, k) > 0 ? grid.VolumeM3(i, j, k) : 0);
        tissueCells = new SummedVolume(grid, (i, j, k) => Mass(i, j, k) > 0 ? 1 : 0);

        // Running sums of power would cancel in cold regions. Whole multiples of a quantum add exactly, and the rest is tiny.
        double quantumW = Math.ScaleB(1, Math.ILogB(Math.Max(sarWKg.Max() * mass.Total, 1e-280)) - 50);
        double Coarse(int i, int j, int k) => Math.Floor(Power(i, j, k) / quantumW) * quantumW;
        coarsePower = new SummedVolume(grid, Coarse);
        finePower = new SummedVolume(grid, (i, j, k) => Power(i, j, k) - Coarse(i, j, k));
    }

    public Grid Grid { get; }

    public double MassKg => mass.Total;

    public bool IsTissue(long cell) => densityKgM3[cell] > 0;

    /// <summary>The smallest cube on a cell that holds the mass; null if none does, however far it grows.</summary>
    public Cube? Fit(long cell, CubeAnchor anchor, double massKg)
    {
        double MassAt(double sideM) => sideM > 0 ? Inside(mass, new Cube(cell, anchor, sideM, 0)) : 0;
        double leastKg = massKg * (1 - MassTolerance), longestM = Math.Max(Grid.X.LengthM, Math.Max(Grid.Y.LengthM, Grid.Z.LengthM));
        double lowM = 0, highM = 1.1 * Math.Cbrt(massKg / densityKgM3[cell]);
        while (MassAt(highM) < leastKg)
        {
            if (highM > 2 * longestM)
            {
                return null;
            }

            (lowM, highM) = (highM, 2 * highM);
        }

        // A face that reaches a cell boundary within the tolerance stops there.
        double Solve(double targetKg, double fromM, double toM) => Brent.FindRoot(side => Math.Cbrt(MassAt(side) / targetKg) - 1, fromM, toM, 1e-14, 500);
        double shortestM = Solve(leastKg, lowM, highM), boundaryM = NextBoundarySideM(new Cube(cell, anchor, shortestM * (1 - 1e-10), 0));
        var cube = new Cube(cell, anchor, MassAt(boundaryM) <= massKg ? boundaryM : Solve(massKg, shortestM, boundaryM), 0);
        return cube with { AverageWKg = Math.Max(0, Inside(coarsePower, cube) + Inside(finePower, cube)) / Inside(mass, cube) };
    }

    /// <summary>At most a tenth of the cube is background, and each of its faces meets tissue.</summary>
    public bool IsValid(Cube cube)
    {
        if (Inside(tissueVolume, cube) < (1 - MostBackground - Tie) * Math.Pow(cube.SideM, 3))
        {
            return false;
        }

        (int x0, int x1) = Overlapped(cube, 0);
        (int y0, int y1) = Overlapped(cube, 1);
        (int z0, int z1) = Overlapped(cube, 2);
        var cells = new Box(x0, x1, y0, y1, z0, z1);
        ReadOnlySpan<Box> layers =
        [
            cells with { X1 = x0 + 1 }, cells with { X0 = x1 - 1 },
            cells with { Y1 = y0 + 1 }, cells with { Y0 = y1 - 1 },
            cells with { Z1 = z0 + 1 }, cells with { Z0 = z1 - 1 },
        ];
        foreach (Box layer in layers)
        {
            Box inGrid = layer.Intersect(Grid.Bounds);
            if (inGrid.IsEmpty || tissueCells.Sum(inGrid) == 0)
            {
                return false;
            }
        }

        return true;
    }

    // Half-open, with -1 and Count for the background outside the grid.
    private (int First, int End) Overlapped(Cube cube, int axis)
    {
        (double lowM, double highM) = cube.Extent(Grid, axis);
        return (Grid[axis].CellAt(lowM + (Tie * cube.SideM)), Grid[axis].CellAt(highM - (Tie * cube.SideM)) + 1);
    }

    // The side at which the first of the moving faces next meets a cell boundary.
    private double NextBoundarySideM(Cube cube)
    {
        double growthM = double.PositiveInfinity;
        for (int axis = 0; axis < 3; axis++)
        {
            (double lowM, double highM) = cube.Extent(Grid, axis);
            int anchored = (int)cube.Anchor - (2 * axis), below = Grid[axis].CellAt(lowM), above = Grid[axis].CellAt(highM) + 1;
            double sidePerStep = anchored is 1 or 2 ? 1 : 2;
            if (anchored != 1 && below >= 0)
            {
                growthM = Math.Min(growthM, sidePerStep * (lowM - Grid[axis].EdgesM[below]));
            }

            if (anchored != 2 && above <= Grid[axis].Count)
            {
                growthM = Math.Min(growthM, sidePerStep * (Grid[axis].EdgesM[above] - highM));
            }
        }

        return cube.SideM + (double.IsFinite(growthM) ? growthM : 0);
    }

    private double Inside(SummedVolume table, Cube cube)
    {
        Stretch Along(int axis)
        {
            (double lowM, double highM) = cube.Extent(Grid, axis);
            return Stretch.Of(Grid[axis], lowM, highM);
        }

        return table.Sum(Along(0), Along(1), Along(2));
    }
}
