using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>How some cells are to be swept.</summary>
/// <param name="Owned">The cells to report on.</param>
/// <param name="Window">A box that holds the cells that the tiles read.</param>
/// <param name="Reachable">A box outside which there is no tissue.</param>
/// <param name="Scale">The integer units, but for that of power.</param>
/// <param name="Planner">What cut the tiles.</param>
/// <param name="Tiles">The cells, cut to fit the memory.</param>
internal sealed record Layout(Box Owned, Box Window, Box Reachable, FixedPoint Scale, TilePlanner Planner, Tile[] Tiles)
{
    public SweepGoal Goal => Tiles[0].Goal;
}

/// <summary>Lays out sweeps of the planes that were asked for, or of regions in them.</summary>
/// <param name="readers">The scene, for the density around those planes.</param>
/// <param name="request">The masses and the sinks.</param>
/// <param name="budget">The memory.</param>
/// <param name="asked">The planes.</param>
/// <param name="own">Their tissue.</param>
/// <param name="coarse">Where the light tissue lies, if the whole body was surveyed.</param>
internal sealed class Layouts(
    SceneReaders readers, AveragingPass request, MemoryBudget budget, Box asked, BodyExtent own, CoarseBody? coarse)
{
    private readonly Grid grid = readers.Grid;
    private readonly (int First, int End) planes = (own.Tissue.X0, own.Tissue.X1);
    private readonly bool isWhole = asked == readers.Grid.Bounds;
    private BodyExtent body = own;
    private Box surveyed = asked;

    private FixedPoint Scale => FixedPoint.For(grid, body.MaxDensityKgM3);

    // Volumes are written in whole planes.
    private Box Window => request.Volumes is null ? body.Tissue : grid.Bounds with { X0 = body.Tissue.X0, X1 = body.Tissue.X1 };

    private Box AllOwned => Window with { X0 = planes.First, X1 = planes.End };

    /// <summary>One sweep that finds everything in the planes that were asked for.</summary>
    /// <exception cref="MachineException">Not even the smallest window fits the memory.</exception>
    public Layout Everything()
    {
        SweepGoal goal = SurveyMargins(0);
        if (LayOut(AllOwned, goal, mayHoldAll: isWhole) is { } layout)
        {
            return layout;
        }

        // The least memory is named without the coarse body, whose blocks depend on the memory.
        throw budget.TooSmall(new TilePlanner(grid, Window, AllOwned, GoalFor(AllOwned, null, 0), Scale));
    }

    /// <summary>The statuses in a region; null if that does not fit.</summary>
    public Layout? Statuses(Box cells) =>
        LayOut(cells, GoalFor(cells, coarse, 0) with { FaceReach = 0, Averages = false }, mayHoldAll: false);

    /// <summary>The cubes in a region; null if that does not fit.</summary>
    /// <param name="cells">The region.</param>
    /// <param name="statusesKnown">Whether its unused cells are known.</param>
    /// <param name="faceReach">The longest face cube to hold, given the usual one there.</param>
    public Layout? Cubes(Box cells, bool statusesKnown, Func<long, long> faceReach)
    {
        SweepGoal goal = GoalFor(cells, coarse, 0);
        return LayOut(cells, goal with { FaceReach = faceReach(goal.FaceReach), Statuses = !statusesKnown }, mayHoldAll: false);
    }

    /// <summary>A layout that holds face cubes twice as long; null if that does not fit or cannot help.</summary>
    public Layout? Wider(Layout layout)
    {
        if (layout.Goal.FaceReach is 0 or >= CubeBounds.LongestSide)
        {
            return null;
        }

        long reach = Math.Min(2 * layout.Goal.FaceReach, CubeBounds.LongestSide);
        SweepGoal goal = isWhole ? layout.Goal with { FaceReach = reach } : SurveyMargins(reach);
        return LayOut(isWhole ? layout.Owned : AllOwned, goal, mayHoldAll: false) is { Goal.FaceReach: > 0 } wider ? wider : null;
    }

    // A part of a volume needs the planes around it too. Lighter tissue there makes the cubes, and so those margins, larger.
    private SweepGoal SurveyMargins(long leastFaceReach)
    {
        while (true)
        {
            SweepGoal goal = GoalFor(AllOwned, coarse, leastFaceReach);
            (int first, int end) = TileAxis.Needed(new WindowAxis(grid.X, 0, grid.X.Count, Scale), planes, goal);
            Box needed = surveyed.Union(surveyed with { X0 = first, X1 = end });
            if (needed == surveyed)
            {
                return goal;
            }

            var survey = new Survey(readers, withPower: false);
            body = body.Union(survey.Of(needed with { X1 = surveyed.X0 })).Union(survey.Of(needed with { X0 = surveyed.X1 }));
            surveyed = needed;
        }
    }

    private Layout? LayOut(Box owned, SweepGoal goal, bool mayHoldAll)
    {
        var planner = new TilePlanner(grid, Window, owned, goal, Scale);
        Box reachable = isWhole ? body.Tissue : grid.Bounds;
        return budget.Plan(planner, mayHoldAll) is { } tiles ? new Layout(owned, Window, reachable, Scale, planner, tiles) : null;
    }

    private SweepGoal GoalFor(Box owned, CoarseBody? blocks, long leastFaceReach)
    {
        Box box = body.Tissue;
        WindowAxis x = new(grid.X, box.X0, box.X1, Scale), y = new(grid.Y, box.Y0, box.Y1, Scale), z = new(grid.Z, box.Z0, box.Z1, Scale);
        long narrowest = Math.Min(x.Narrowest, Math.Min(y.Narrowest, z.Narrowest));
        long widest = Math.Max(x.Widest, Math.Max(y.Widest, z.Widest));
        var bounds = new CubeBounds[request.MassesKg.Count];
        for (int massIndex = 0; massIndex < bounds.Length; massIndex++)
        {
            double massKg = request.MassesKg[massIndex];

            double lightest = blocks?.LightestMeanKgM3(body, massKg, owned) ?? body.LightestMeanKgM3(massKg);
            (double, double) densities = (Math.Min(lightest, body.MaxDensityKgM3), body.MaxDensityKgM3);
            bounds[massIndex] = CubeBounds.For(massKg, densities, Scale, (narrowest, widest), everyCube: request.Volumes is not null);
        }

        return new SweepGoal(bounds, Math.Max(TilePlanner.UsualFaceReach(bounds), leastFaceReach), Statuses: true, Averages: true);
    }
}
