using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>How a body is to be swept.</summary>
/// <param name="Window">The cells that the tiles read.</param>
/// <param name="Reachable">A box outside which there is no tissue.</param>
/// <param name="Scale">The integer units, but for that of power.</param>
/// <param name="Bounds">The cubes of each mass.</param>
/// <param name="Planner">What cut the tiles.</param>
/// <param name="Tiles">The body, cut to fit the memory.</param>
internal sealed record Layout(Box Window, Box Reachable, FixedPoint Scale, CubeBounds[] Bounds, TilePlanner Planner, Tile[] Tiles);

/// <summary>Lays out the sweep of the planes that were asked for, first with the usual window and then, if need be, with deeper ones.</summary>
/// <param name="readers">The scene, for the density around those planes.</param>
/// <param name="request">The masses and the sinks.</param>
/// <param name="budget">The memory.</param>
/// <param name="asked">The planes.</param>
/// <param name="own">Their tissue.</param>
internal sealed class Layouts(SceneReaders readers, AveragingPass request, MemoryBudget budget, Box asked, BodyExtent own)
{
    private readonly Grid grid = readers.Grid;
    private readonly (int First, int End) planes = (own.Tissue.X0, own.Tissue.X1);
    private readonly bool isWhole = asked == readers.Grid.Bounds;
    private BodyExtent body = own;
    private Box surveyed = asked;

    /// <exception cref="MachineException">Not even the smallest window fits the memory.</exception>
    public Layout First() => LayOut(0, planner => budget.Plan(planner, isWhole))!;

    /// <summary>A layout that holds face cubes twice as long; null if that does not fit or cannot help.</summary>
    public Layout? Wider(Layout layout) =>
        layout.Tiles[0].FaceReach is > 0 and < CubeBounds.LongestSide and long reach ? LayOut(Math.Min(2 * reach, CubeBounds.LongestSide), budget.WithFaceCubes) : null;

    // A part of a volume needs the planes around it too. Lighter tissue there makes the cubes, and so those margins, larger.
    private Layout? LayOut(long leastFaceReach, Func<TilePlanner, Tile[]?> cut)
    {
        FixedPoint scale = FixedPoint.For(grid, body.MaxDensityKgM3);
        CubeBounds[] bounds = BoundsFor(scale);
        long faceReach = Math.Max(TilePlanner.UsualFaceReach(bounds), leastFaceReach);
        (int first, int end) = TileAxis.Needed(new WindowAxis(grid.X, 0, grid.X.Count, scale), planes, bounds, faceReach);
        Box needed = surveyed.Union(surveyed with { X0 = first, X1 = end });
        if (needed != surveyed)
        {
            body = body.Union(Survey.Body(readers, needed with { X1 = surveyed.X0 }, null)).Union(Survey.Body(readers, needed with { X0 = surveyed.X1 }, null));
            surveyed = needed;
            return LayOut(leastFaceReach, cut);
        }

        // Volumes are written in whole planes.
        Box window = request.Volumes is null ? body.Tissue : grid.Bounds with { X0 = body.Tissue.X0, X1 = body.Tissue.X1 };
        var planner = new TilePlanner(grid, window, planes, bounds, faceReach, scale);
        return cut(planner) is { } tiles ? new Layout(window, isWhole ? body.Tissue : grid.Bounds, scale, bounds, planner, tiles) : null;
    }

    private CubeBounds[] BoundsFor(FixedPoint scale)
    {
        Box box = body.Tissue;
        WindowAxis x = new(grid.X, box.X0, box.X1, scale), y = new(grid.Y, box.Y0, box.Y1, scale), z = new(grid.Z, box.Z0, box.Z1, scale);
        (long, long) cells = (Math.Min(x.Narrowest, Math.Min(y.Narrowest, z.Narrowest)), Math.Max(x.Widest, Math.Max(y.Widest, z.Widest)));
        var bounds = new CubeBounds[request.MassesKg.Count];
        for (int massIndex = 0; massIndex < bounds.Length; massIndex++)
        {
            bounds[massIndex] = CubeBounds.For(request.MassesKg[massIndex], body, scale, cells, everyCube: request.Volumes is not null);
        }

        return bounds;
    }
}
