using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>The grid that a scene is computed on.</summary>
internal static class TargetGrid
{
    public const int MaxCellsPerAxis = 32768;
    public const long MaxCells = 1L << 40;
    private const int MaxRemapCells = 1 << 23;

    /// <summary>Cells of one size from the body's lower corner that cover it; the body's own grid where that is the same.</summary>
    public static Grid For(Material body, double? resolutionM)
    {
        if (resolutionM is not { } stepM)
        {
            return body.Grid;
        }

        if (!(stepM > 0 && double.IsFinite(stepM)))
        {
            throw new InputException($"--resolution {stepM * 1e3:G6} is not a cell size. Give a positive number of millimetres.");
        }

        // Mesh lines are often float32, so an overhang of less than a thousandth of a cell adds no cell.
        double Cells(Axis axis) => Math.Max(1, Math.Ceiling((axis.LengthM / stepM) - 1e-3));
        (double nx, double ny, double nz) = (Cells(body.Grid.X), Cells(body.Grid.Y), Cells(body.Grid.Z));
        if (Math.Max(nx, Math.Max(ny, nz)) > MaxCellsPerAxis || nx * ny * nz > MaxCells)
        {
            throw new InputException(
                $"{body.Name}: --resolution {stepM * 1e3:G6} makes {nx:G6} x {ny:G6} x {nz:G6} cells, past the limit of {MaxCellsPerAxis} along an axis " +
                $"and {MaxCells:0.0e0} in all. Give a larger cell size, in millimetres.");
        }

        Axis Cover(Axis axis) => Axis.Uniform(axis.EdgesM[0], stepM, (int)Cells(axis));
        var grid = new Grid(Cover(body.Grid.X), Cover(body.Grid.Y), Cover(body.Grid.Z));
        return grid.Matches(body.Grid) ? body.Grid : grid;
    }

    /// <summary>Checks that a conservative remap can be done, and warns where it will distort local SAR.</summary>
    public static void CheckRemap(Material from, Grid to, List<Warning> warnings)
    {
        // It holds the old cells behind a row of new ones, some five rows and planes of them, at once.
        static double Behind(Axis old, Axis made) => Math.Min(old.Count, 5.0 * old.Count / made.Count);
        if (Behind(from.Grid.X, to.X) * Behind(from.Grid.Y, to.Y) * from.Grid.Z.Count > MaxRemapCells)
        {
            throw new InputException($"{from.Name}: the new cells are too large against its own for a conservative remap. Give a finer --resolution.");
        }

        if (!(Subdivides(to.X, from.Grid.X) && Subdivides(to.Y, from.Grid.Y) && Subdivides(to.Z, from.Grid.Z)))
        {
            warnings.Add(new Warning(
                WarningCode.RemapNotAligned,
                $"The new cells do not subdivide those of {from.Name}, so the conservative remap puts the power of some cells into less or more tissue. " +
                    "Local SAR at surfaces, and its peak, can be off by a factor of two or more; the absorbed power is kept."));
        }
    }

    private static bool Subdivides(Axis uniform, Axis old) =>
        old.EdgesM.All(edgeM => Math.Abs(Math.IEEERemainder((edgeM - uniform.EdgesM[0]) / uniform.MaxWidthM, 1)) < 1e-3);
}
