using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>A part of the body that one sweep along x reports on, with the window of cells that its cubes need.</summary>
/// <param name="X">The axis of the sweep.</param>
/// <param name="Y">Across it.</param>
/// <param name="Z">Along the rows.</param>
/// <param name="Schedule">The steps of the sweep.</param>
/// <param name="FaceReach">The window holds face cubes up to this side.</param>
internal sealed record Tile(TileAxis X, TileAxis Y, TileAxis Z, Schedule Schedule, long FaceReach)
{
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
    /// <param name="bounds">The cubes of each mass.</param>
    /// <param name="faceReach">The longest face cube to hold.</param>
    /// <param name="scale">The integer units.</param>
    public TileAxis(Axis axis, WindowAxis body, (int First, int End) owned, CubeBounds[] bounds, long faceReach, FixedPoint scale)
    {
        (int first, int end) = Needed(body, owned, bounds, faceReach);
        Cells = new WindowAxis(axis, body.First + first, body.First + end, scale);
        Owned = (owned.First - first, owned.End - first);
        Fitted = Array.ConvertAll(bounds, cubes => Cells.Around(Owned.First, Owned.End, cubes.MaxReach));
        Segments = Array.ConvertAll(bounds, cubes => new SegmentAxis(Cells, cubes.MinSide, Owned.First));
    }

    public WindowAxis Cells { get; }

    public (int First, int End) Owned { get; }

    /// <summary>For each mass, the cells whose cubes may hold an owned cell.</summary>
    public (int First, int End)[] Fitted { get; }

    public SegmentAxis[] Segments { get; }

    /// <summary>The cells of an axis that the cubes over <paramref name="owned"/> read.</summary>
    public static (int First, int End) Needed(WindowAxis axis, (int First, int End) owned, CubeBounds[] bounds, long faceReach)
    {
        (int first, int end) = axis.Around(owned.First, owned.End, faceReach);
        foreach (CubeBounds cubes in bounds)
        {
            (int fitFirst, int fitEnd) = axis.Around(owned.First, owned.End, cubes.MaxReach);
            (fitFirst, fitEnd) = axis.AroundCentres(fitFirst, fitEnd, cubes.FitReach);
            (first, end) = (Math.Min(first, fitFirst), Math.Max(end, fitEnd));
        }

        return (first, end);
    }

    /// <summary>The segment after the last that the cubes of the cells below <paramref name="end"/> can paint.</summary>
    public int SegmentsPaintedBy(int massIndex, int end, CubeBounds bounds) => Segments[massIndex].EndOver[Cells.AroundCentres(end - 1, end, bounds.MaxReach).End - 1];
}
