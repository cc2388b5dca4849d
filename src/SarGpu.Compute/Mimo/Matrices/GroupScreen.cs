using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>
/// With many sources a cube's bound is far above what most drives give there. So the matrix of each group's envelope is tried first,
/// then those of its parts on the drives that are left, and the cubes' own are formed only where some drive could still peak.
/// </summary>
internal sealed class GroupScreen(Grid grid, IReadOnlyList<double> massesKg, IScreenedSearch[] searches, MatrixBudget budget, MatrixUnits units)
{
    private readonly CubeGrouping grouping = new(grid, massesKg);

    // Screened batches are any worker's, so that none is left alone with the last parcel.
    private readonly Queue<ArraySegment<CubeGroup>> batches = new();
    private int screening;

    /// <summary>Puts the cubes that reach their floors into groups, and deals the groups into parcels of one batch each, the hottest first.</summary>
    public ArraySegment<CubeGroup>[] Parcels(List<Cube>[][] tiles)
    {
        var groups = new CubeGroup[tiles.Length][];
        budget.Engine.For(0, tiles.Length, tile => groups[tile] = [.. tiles[tile].SelectMany((cubes, massIndex) => Group(massIndex, cubes))]);
        CubeGroup[] all = [.. groups.SelectMany(tile => tile)];
        int most = Math.Min(budget.Store.Capacity, (int)(1.05 * all.Sum(Envelopes) / budget.Workers) + 1);
        return HottestFirst(CubeGroup.Split(all, Envelopes, most));
    }

    public void Examine(ArraySegment<CubeGroup> parcel, MatrixWorker worker)
    {
        ArraySegment<CubeGroup>[] found = [];
        Interlocked.Increment(ref screening);
        try
        {
            CubeGroup[] groups = Screened([.. parcel.Where(IsOpen)], worker);
            found = HottestFirst(CubeGroup.Split(Array.FindAll(groups, StaysOpen), group => group.Count, worker.Room));
        }
        finally
        {
            lock (batches)
            {
                Array.ForEach(found, batches.Enqueue);
                Interlocked.Decrement(ref screening);
                Monitor.PulseAll(batches);
            }
        }

        while (Next(waits: false) is { } batch)
        {
            Search(batch, worker);
        }
    }

    /// <summary>Shares in the batches of the parcels that others are still screening.</summary>
    public void Help(Lazy<MatrixWorker> worker)
    {
        while (Next(waits: true) is { } batch)
        {
            Search(batch, worker.Value);
        }
    }

    private static int Envelopes(CubeGroup group) => 1 + group.Parts.Length;

    private ArraySegment<CubeGroup>? Next(bool waits)
    {
        lock (batches)
        {
            while (waits && batches.Count == 0 && screening > 0)
            {
                Monitor.Wait(batches);
            }

            return batches.Count > 0 ? batches.Dequeue() : default(ArraySegment<CubeGroup>?);
        }
    }

    private void Search(ArraySegment<CubeGroup> batch, MatrixWorker worker)
    {
        budget.Engine.Cancellation.ThrowIfCancellationRequested();

        // Neighbours leave the same few drives open, so they are kept together.
        CubeGroup.Sort(batch, group => group.Order);
        foreach (CubeGroup group in batch)
        {
            if (IsOpen(group))
            {
                Add(group, worker);
            }

            group.Claims = null;
        }

        worker.Search(searches, screened: true);
    }

    private List<CubeGroup> Group(int massIndex, List<Cube> cubes)
    {
        CubeShortlist.Keep(cubes, FloorWKg(massIndex));
        return grouping.Of(massIndex, cubes);
    }

    /// <summary>The parts of the groups, or a group itself if it has none, with their claims.</summary>
    private CubeGroup[] Screened(CubeGroup[] groups, MatrixWorker worker)
    {
        if (groups.Length == 0)
        {
            return [];
        }

        // Only in a tiny store can one group have more parts than fit.
        if (groups.Sum(Envelopes) > worker.Room)
        {
            Array.ForEach(groups, group => group.Parts = []);
        }

        CubeGroup.Sort(groups, group => group.Order);
        CubeGroup[] parts = [.. groups.SelectMany(group => group.Parts)];
        CubeGroup.Sort(groups, group => ((long)group.MassIndex << 32) - BitConverter.SingleToInt32Bits((float)Heat(group)));
        worker.FormEnvelopes([.. groups, .. parts], grouping.Step);
        long room = worker.Screen(groups, 0, searches, inherited: false, budget.MostClaims);
        foreach (CubeGroup group in groups)
        {
            Array.ForEach(group.Parts, part => part.Claims = group.Claims);
            group.Claims = group.Parts.Length == 0 ? group.Claims : null;
        }

        worker.Screen(parts, groups.Length, searches, inherited: true, room);
        return [.. groups.Where(group => group.Parts.Length == 0), .. parts];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(CubeGroup group, MatrixWorker worker)
    {
        double floorWKg = FloorWKg(group.MassIndex);
        foreach (Cube cube in group.Cubes)
        {
            if (worker.Room == 0)
            {
                worker.Search(searches, screened: true);
            }

            if (cube.AverageWKg >= floorWKg)
            {
                worker.Add(group.MassIndex, cube, group.Claims);
            }
        }
    }

    private double FloorWKg(int massIndex) => searches[massIndex].FloorWKg * MatrixFormer.Slack;

    private double Heat(CubeGroup group) => group.BoundWKg / units.PeaksWKg[group.MassIndex];

    /// <summary>A group that is ruled out lets go of its claims.</summary>
    private bool StaysOpen(CubeGroup group)
    {
        bool isOpen = IsOpen(group);
        group.Claims = isOpen ? group.Claims : [];
        return isOpen;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsOpen(CubeGroup group)
    {
        if (group.BoundWKg < FloorWKg(group.MassIndex))
        {
            return false;
        }

        foreach (Claim claim in group.Claims ?? [])
        {
            if (claim.Reaches(searches[group.MassIndex].FloorOf(claim.Target), units.PeaksWKg[group.MassIndex]))
            {
                return true;
            }
        }

        return group.Claims is null;
    }

    private ArraySegment<CubeGroup>[] HottestFirst(IEnumerable<ArraySegment<CubeGroup>> parts) => [.. parts.OrderByDescending(part => part.Max(Heat))];
}
