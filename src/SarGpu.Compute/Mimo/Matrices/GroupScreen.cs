using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>
/// With many sources a cube's bound is far above what most drives give there. So the matrix of each group's envelope is formed first,
/// and the cubes' own only where some drive could still peak.
/// </summary>
internal sealed class GroupScreen(Grid grid, IReadOnlyList<double> massesKg, IScreenedSearch[] searches, MatrixBudget budget, MatrixUnits units)
{
    private readonly int step = Math.Max(1, (int)Math.Round(CubeGroup.CellsAcross(grid, massesKg.Min())));

    /// <summary>Moves the cubes that reach their floors into groups, and deals the groups into parcels of one batch each, the hottest first.</summary>
    public ArraySegment<CubeGroup>[] Parcels(List<Cube>[][] tiles)
    {
        var groups = new CubeGroup[tiles.Length][];
        budget.Engine.For(0, tiles.Length, tile => groups[tile] = [.. tiles[tile].SelectMany((cubes, massIndex) => Group(massIndex, cubes))]);
        CubeGroup[] all = [.. groups.SelectMany(tile => tile)];
        int most = Math.Min(budget.Store.Capacity, (all.Length / budget.Workers) + 1);
        return HottestFirst(CubeGroup.Split(all, _ => 1, most));
    }

    public void Examine(ArraySegment<CubeGroup> parcel, MatrixWorker worker)
    {
        CubeGroup[] groups = [.. parcel.Where(IsOpen)];
        if (groups.Length > 0)
        {
            worker.Screen(groups, step, searches, budget.MostClaims);
        }

        foreach (ArraySegment<CubeGroup> batch in HottestFirst(CubeGroup.Split(Array.FindAll(groups, IsOpen), group => group.Cubes.Count, worker.Room)))
        {
            budget.Engine.Cancellation.ThrowIfCancellationRequested();

            // Neighbours leave the same few drives open, so they are kept together.
            IEnumerable<CubeGroup> nearby = CubeGroup.Split(batch.Where(IsOpen).ToArray(), _ => 1, most: 16).SelectMany(part => part);
            foreach (CubeGroup group in nearby.OrderBy(group => group.MassIndex))
            {
                Add(group, worker);
            }

            worker.Search(searches, screened: true);
        }

        Array.ForEach(groups, group => group.Claims = null);
    }

    private List<CubeGroup> Group(int massIndex, List<Cube> cubes)
    {
        double floorWKg = FloorWKg(massIndex);
        cubes.RemoveAll(cube => cube.AverageWKg < floorWKg);
        int steps = (int)Math.Round(CubeGroup.CellsAcross(grid, massesKg[massIndex]) / step);
        List<CubeGroup> groups = CubeGroup.Of(grid, massIndex, cubes, Math.Max(2, steps * step), step);
        cubes.Clear();
        cubes.TrimExcess();
        return groups;
    }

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

    private bool IsOpen(CubeGroup group) => group.BoundWKg >= FloorWKg(group.MassIndex)
        && (group.Claims is not { } claims
            || Array.Exists(claims, claim => claim.Reaches(searches[group.MassIndex].FloorOf(claim.Target), units.PeaksWKg[group.MassIndex])));

    private ArraySegment<CubeGroup>[] HottestFirst(IEnumerable<ArraySegment<CubeGroup>> parts) =>
        [.. parts.OrderByDescending(part => part.Max(group => group.BoundWKg / units.PeaksWKg[group.MassIndex]))];
}
