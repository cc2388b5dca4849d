using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>What a sweep has to find, and so what its window holds.</summary>
/// <param name="Bounds">The cubes of each mass.</param>
/// <param name="FaceReach">The longest face cube to hold.</param>
/// <param name="Statuses">Whether the statuses are still to be found.</param>
/// <param name="Averages">Whether any average is wanted. If not, no SAR is read and no face cube is fitted.</param>
internal sealed record SweepGoal(CubeBounds[] Bounds, long FaceReach, bool Statuses, bool Averages)
{
    /// <summary>The cells along an axis whose centred cubes matter to the owned ones.</summary>
    public (int First, int End) Fitted(WindowAxis axis, (int First, int End) owned, int massIndex) =>
        Statuses ? axis.Around(owned.First, owned.End, Bounds[massIndex].MaxReach) : owned;
}

/// <summary>A part of the body that one sweep along x reports on, with the window of cells that its cubes need.</summary>
/// <param name="X">The axis of the sweep.</param>
/// <param name="Y">Across it.</param>
/// <param name="Z">Along the rows.</param>
/// <param name="Schedule">The steps of the sweep.</param>
/// <param name="Goal">What it has to find.</param>
internal sealed record Tile(TileAxis X, TileAxis Y, TileAxis Z, Schedule Schedule, SweepGoal Goal)
{
    /// <summary>The window holds face cubes up to this side.</summary>
    public long FaceReach => Goal.FaceReach;

    /// <summary>The cells that it reports on, counted within the window.</summary>
    public Box Owned => new(X.Owned.First, X.Owned.End, Y.Owned.First, Y.Owned.End, Z.Owned.First, Z.Owned.End);

    public Box Window => new(0, X.Cells.Count, 0, Y.Cells.Count, 0, Z.Cells.Count);

    /// <summary>A box of the window, as the grid counts it.</summary>
    public Box ToGrid(Box box) => new(
        box.X0 + X.Cells.First, box.X1 + X.Cells.First, box.Y0 + Y.Cells.First, box.Y1 + Y.Cells.First, box.Z0 + Z.Cells.First, box.Z1 + Z.Cells.First);

    public long IndexIn(Grid grid, int i, int j, int k) => grid.IndexOf(i + X.Cells.First, j + Y.Cells.First, k + Z.Cells.First);
}

/// <summary>One axis of a tile. Its ranges are counted within the window.</summary>
internal sealed class TileAxis
{
    /// <param name="axis">The grid's axis.</param>
    /// <param name="body">The part of it outside which there is no tissue.</param>
    /// <param name="owned">The cells to report on, counted within <paramref name="body"/>.</param>
    /// <param name="goal">What the sweep has to find.</param>
    /// <param name="scale">The integer units.</param>
    public TileAxis(Axis axis, WindowAxis body, (int First, int End) owned, SweepGoal goal, FixedPoint scale)
    {
        (int first, int end) = Needed(body, owned, goal);
        Cells = new WindowAxis(axis, body.First + first, body.First + end, scale);
        Owned = (owned.First - first, owned.End - first);
        Fitted = new (int, int)[goal.Bounds.Length];
        Segments = new SegmentAxis[goal.Bounds.Length];
        for (int massIndex = 0; massIndex < goal.Bounds.Length; massIndex++)
        {
            Fitted[massIndex] = goal.Fitted(Cells, Owned, massIndex);
            Segments[massIndex] = new SegmentAxis(Cells, goal.Bounds[massIndex].MinSide, Owned.First);
        }
    }

    public WindowAxis Cells { get; }

    public (int First, int End) Owned { get; }

    /// <summary>For each mass, the cells whose centred cubes are fitted.</summary>
    public (int First, int End)[] Fitted { get; }

    public SegmentAxis[] Segments { get; }

    /// <summary>The cells of an axis that the cubes over <paramref name="owned"/> read.</summary>
    public static (int First, int End) Needed(WindowAxis axis, (int First, int End) owned, SweepGoal goal)
    {
        (int first, int end) = axis.Around(owned.First, owned.End, goal.FaceReach);
        for (int massIndex = 0; massIndex < goal.Bounds.Length; massIndex++)
        {
            (int fitFirst, int fitEnd) = goal.Fitted(axis, owned, massIndex);
            (fitFirst, fitEnd) = axis.AroundCentres(fitFirst, fitEnd, goal.Bounds[massIndex].FitReach);
            (first, end) = (Math.Min(first, fitFirst), Math.Max(end, fitEnd));
        }

        return (first, end);
    }

    /// <summary>The segment after the last that the cubes of the cells below <paramref name="end"/> can paint.</summary>
    public int SegmentsPaintedBy(int massIndex, int end, CubeBounds bounds) => Segments[massIndex].EndOver[Cells.AroundCentres(end - 1, end, bounds.MaxReach).End - 1];
}
