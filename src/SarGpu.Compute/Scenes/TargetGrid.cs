using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>The grid that a scene is computed on.</summary>
internal static class TargetGrid
{
    public const int MaxCellsPerAxis = 32768;
    public const long MaxCells = 1L << 40;

    /// <summary>The most pieces behind one row of cells, which a reader holds at once.</summary>
    private const int MaxRowPieces = 1 << 22;

    /// <summary>Mesh lines are often float32, so lengths that agree to this share of a cell are the same.</summary>
    private const double Rounding = 1e-3;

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

        double Cells(Axis axis) => Math.Max(1, Math.Ceiling((axis.LengthM / stepM) - Rounding));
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

    /// <summary>How many new cells an old one spans along an axis. Below 1, it is the smaller.</summary>
    public static double Children(Axis old, int cell, Axis made)
    {
        double children = old.WidthM(cell) / made.WidthM(Math.Clamp(made.CellAt(old.CentreM(cell)), 0, made.Count - 1));

        // Along an axis that is nowhere refined, cells of the new size count as smaller, so that all of the mass is kept.
        bool coarsened = old.MaxWidthM < (1 + Rounding) * made.MinWidthM && old.MinWidthM < (1 - Rounding) * made.MinWidthM;
        return children < 1 - Rounding || coarsened ? Math.Min(children, 1 - Rounding) : Math.Max(children, 1);
    }

    /// <summary>The grid with its cells cut at the edges of every smaller cell of an input; the grid itself if there is none.</summary>
    public static Grid Pieces(Grid grid, Material body, IEnumerable<SceneSource> sources)
    {
        Grid[] inputs = [.. sources.Select(source => source.Grid).Prepend(body.Grid).Distinct().Where(input => input != grid)];
        Axis Along(int axis) => Cut(grid[axis], inputs.Select(input => input[axis]));
        Grid pieces = inputs.Length == 0 ? grid : new Grid(Along(0), Along(1), Along(2));
        if (pieces == grid)
        {
            return grid;
        }

        if ((long)AxisTable.Mean(pieces.X, grid.X).Taps * AxisTable.Mean(pieces.Y, grid.Y).Taps * pieces.Z.Count > MaxRowPieces)
        {
            throw new InputException($"{body.Name}: the new cells are too large against its own. Give a finer --resolution.");
        }

        return pieces.Matches(body.Grid) ? body.Grid : pieces;
    }

    /// <summary>Warns where a conservative remap will distort local SAR.</summary>
    public static void CheckRemap(Material from, Grid to, List<Warning> warnings)
    {
        if (!(Subdivides(to.X, from.Grid.X) && Subdivides(to.Y, from.Grid.Y) && Subdivides(to.Z, from.Grid.Z)))
        {
            warnings.Add(new Warning(
                WarningCode.RemapNotAligned,
                $"The new cells do not subdivide those of {from.Name}, so the conservative remap puts the power of some cells " +
                    "into less or more tissue. Local SAR at surfaces, and its peak, can be off by a factor of two or more; " +
                    "the absorbed power is kept. Leave out --interpolation, or give a --resolution that divides the input's cells."));
        }
    }

    private static Axis Cut(Axis made, IEnumerable<Axis> inputs)
    {
        List<double> edgesM = [.. made.EdgesM];
        foreach (Axis old in inputs)
        {
            for (int cell = 0; cell < old.Count; cell++)
            {
                if (Children(old, cell, made) < 1)
                {
                    Insert(edgesM, old.EdgesM[cell], Rounding * old.WidthM(cell));
                    Insert(edgesM, old.EdgesM[cell + 1], Rounding * old.WidthM(cell));
                }
            }
        }

        return edgesM.Count == made.EdgesM.Length ? made : new Axis([.. edgesM]);
    }

    private static void Insert(List<double> edgesM, double edgeM, double apartM)
    {
        int at = ~edgesM.BinarySearch(edgeM);
        if (at > 0 && at < edgesM.Count && edgeM - edgesM[at - 1] > apartM && edgesM[at] - edgeM > apartM)
        {
            edgesM.Insert(at, edgeM);
        }
    }

    private static bool Subdivides(Axis made, Axis old) => old.EdgesM.All(edgeM =>
    {
        int cell = Math.Clamp(made.CellAt(edgeM), 0, made.Count - 1);
        return Math.Min(edgeM - made.EdgesM[cell], made.EdgesM[cell + 1] - edgeM) < Rounding * made.MaxWidthM;
    });
}
