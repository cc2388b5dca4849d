namespace SarGpu.Compute.Averaging.Sweeping;

internal enum StepKind
{
    /// <summary>Resample and sum the planes, and extend the tables over them.</summary>
    Load,

    /// <summary>Fit the centred cubes of one mass, and paint the valid ones.</summary>
    Fit,

    /// <summary>Give the cells their status, and fit the face cubes of the unused ones, for every mass.</summary>
    Finish,
}

internal readonly record struct Step(StepKind Kind, int First, int End, int Mass = 0);

/// <summary>The order in which a sweep along x does its steps, each as late as it can, and so how many planes each ring must hold.</summary>
internal sealed class Schedule
{
    private readonly List<Step> steps = [];
    private readonly TileAxis x;
    private int loaded;

    public Schedule(TileAxis x, CubeBounds[] bounds, long faceReach, int slabPlanes)
    {
        (this.x, SlabPlanes) = (x, slabPlanes);
        (ValidPlanes, SegmentPlanes) = (new int[bounds.Length], new int[bounds.Length]);
        int[] fitted = Array.ConvertAll(x.Fitted, range => range.First);
        TablePlanes = TissuePlanes = slabPlanes + 1;
        for (int first = x.Owned.First; first < x.Owned.End; first += slabPlanes)
        {
            int end = Math.Min(first + slabPlanes, x.Owned.End);
            while (Laggard(bounds, fitted, first, end) is (int massIndex, int needed))
            {
                int to = Math.Min(fitted[massIndex] + slabPlanes, needed);
                int lowest = Load(x.Cells.AroundCentres(fitted[massIndex], to, bounds[massIndex].FitReach));
                TissuePlanes = Math.Max(TissuePlanes, loaded - lowest + 1);
                ValidPlanes[massIndex] = Math.Max(ValidPlanes[massIndex], to - first);
                SegmentPlanes[massIndex] = Math.Max(SegmentPlanes[massIndex], x.SegmentsPaintedBy(massIndex, to, bounds[massIndex]) - x.Segments[massIndex].FirstOver[first]);
                steps.Add(new Step(StepKind.Fit, fitted[massIndex], to, massIndex));
                fitted[massIndex] = to;
            }

            Load(x.Cells.Around(first, end, faceReach));
            steps.Add(new Step(StepKind.Finish, first, end));
        }
    }

    public IReadOnlyList<Step> Steps => steps;

    /// <summary>The most planes in a step.</summary>
    public int SlabPlanes { get; }

    /// <summary>The planes of the tables of mass and power that are in use at once.</summary>
    public int TablePlanes { get; private set; }

    /// <summary>The same for the table of tissue volume, which face cubes do not need.</summary>
    public int TissuePlanes { get; }

    /// <summary>For each mass, the planes that are fitted and not yet finished.</summary>
    public int[] ValidPlanes { get; }

    /// <summary>For each mass, the planes of segments that hold paint at once.</summary>
    public int[] SegmentPlanes { get; }

    // Of the masses with cubes still to paint over [first, end), the one furthest behind.
    private (int Mass, int Needed)? Laggard(CubeBounds[] bounds, int[] fitted, int first, int end)
    {
        (int Mass, int Needed)? laggard = null;
        for (int massIndex = 0; massIndex < bounds.Length; massIndex++)
        {
            int needed = Math.Min(x.Cells.Around(first, end, bounds[massIndex].MaxReach).End, x.Fitted[massIndex].End);
            if (fitted[massIndex] < needed && (laggard is null || fitted[massIndex] < fitted[laggard.Value.Mass]))
            {
                laggard = (massIndex, needed);
            }
        }

        return laggard;
    }

    private int Load((int First, int End) needed)
    {
        for (; loaded < needed.End; loaded = steps[^1].End)
        {
            steps.Add(new Step(StepKind.Load, loaded, Math.Min(loaded + SlabPlanes, needed.End)));
        }

        TablePlanes = Math.Max(TablePlanes, loaded - needed.First + 1);
        return needed.First;
    }
}
