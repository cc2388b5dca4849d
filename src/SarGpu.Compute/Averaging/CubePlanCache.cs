namespace SarGpu.Compute.Averaging;

/// <summary>Remembers the cubes of the bodies seen last. A back end recognises a body by a hash of its grid, its density and the masses.</summary>
internal sealed class CubePlanCache
{
    /// <summary>No more unused cells of a body are listed, which bounds the cache at 16 MB.</summary>
    public const int MaxUnusedCells = 1 << 19;

    private const int Bodies = 4;

    private readonly List<(string Body, CubePlan Plan)> recent = [];
    private readonly Lock gate = new();

    /// <summary>How many jobs found their body here.</summary>
    public int Hits { get; private set; }

    public bool IsEmpty
    {
        get
        {
            lock (gate)
            {
                return recent.Count == 0;
            }
        }
    }

    public CubePlan? Find(string body)
    {
        lock (gate)
        {
            CubePlan? plan = recent.Find(entry => entry.Body == body).Plan;
            Hits += plan is null ? 0 : 1;
            return plan;
        }
    }

    public void Keep(string body, CubePlan plan)
    {
        lock (gate)
        {
            recent.RemoveAll(entry => entry.Body == body);
            recent.Insert(0, (body, plan));
            recent.RemoveRange(Math.Min(Bodies, recent.Count), Math.Max(recent.Count - Bodies, 0));
        }
    }
}

/// <summary>What density alone decides. With it, a search for peaks fits cubes only where the power could make one.</summary>
/// <param name="Cells">For each mass, how many cells have each status.</param>
/// <param name="UnusedCells">For each mass, the unused cells in order.</param>
internal sealed record CubePlan(CellCounts[] Cells, long[][] UnusedCells)
{
    /// <summary>False where the unused cells were too many to list.</summary>
    public bool ListsUnused => UnusedCells.Length == Cells.Length;
}
