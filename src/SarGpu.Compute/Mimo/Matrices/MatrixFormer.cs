using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>Forms the matrices of tiles of cubes on several threads, and shows them to a query's searches.</summary>
internal sealed class MatrixFormer : IDisposable
{
    /// <summary>Floors are lowered by this factor, since a cube's bound and its matrix are rounded differently.</summary>
    public const double Slack = 1 - 1e-4;

    /// <summary>Before screening, the hottest few cubes of the hottest few tiles give the searches their first floors.</summary>
    private const int PilotCubes = 128, PilotTiles = 4;

    private readonly MatrixBudget budget;
    private readonly MatrixQuery query;
    private readonly MatrixUnits units;
    private readonly Lazy<MatrixWorker>[] workers;

    /// <param name="backend">Where they are formed.</param>
    /// <param name="budget">The threads and their stores.</param>
    /// <param name="query">The searches.</param>
    /// <param name="openCells">Opens one thread's reader.</param>
    /// <param name="bounds">The averages of the bounding scene.</param>
    /// <param name="cellUnitWKg">The unit of the readers, over kg/m³.</param>
    public MatrixFormer(
        IMatrixDevice backend, MatrixBudget budget, MatrixQuery query, Func<ICellMatrices> openCells, AverageFigures bounds, double cellUnitWKg)
    {
        (this.budget, this.query) = (budget, query);
        double[] peaksWKg = [.. bounds.Averages.Select(average => average.Peak is { AverageWKg: > 0 } peak ? peak.AverageWKg : 1)];
        double[] factors = [.. bounds.Averages.Zip(peaksWKg, (average, peakWKg) => cellUnitWKg / (average.MassKg * peakWKg))];
        units = new MatrixUnits(peaksWKg, factors, bounds.AbsorbedPowerW / cellUnitWKg);
        MatrixWorker Open() => new(backend.OpenMatrices(budget.Store), openCells(), budget.Store.Capacity, units);
        workers = [.. Enumerable.Range(0, query.InOrder ? 1 : budget.Workers).Select(_ => new Lazy<MatrixWorker>(Open))];
    }

    /// <summary>The largest bound of each mass.</summary>
    public double[] PeaksWKg => units.PeaksWKg;

    public long Formed => workers.Where(worker => worker.IsValueCreated).Sum(worker => worker.Value.Formed);

    public double[] Floors() => [.. query.Searches.Select(search => search.FloorWKg * Slack)];

    public void Examine(List<Cube>[][] tiles, IProgress<double>? progress) =>
        ForEach(tiles, (tile, worker) => Examine(tile, worker, pilot: false), progress);

    /// <summary>The same, forming only the cubes that a <see cref="GroupScreen"/> lets through.</summary>
    public void Screen(List<Cube>[][] tiles, Grid grid, IReadOnlyList<double> massesKg, IProgress<double>? progress)
    {
        ForEach([.. tiles.Take(PilotTiles)], (tile, worker) => Examine(tile, worker, pilot: true), null);
        var screen = new GroupScreen(grid, massesKg, [.. query.Searches.Cast<IScreenedSearch>()], budget, units);
        ForEach(screen.Parcels(tiles), (parcel, worker) => screen.Examine(parcel, worker.Value), progress, screen.Help);
    }

    public void Dispose()
    {
        foreach (Lazy<MatrixWorker> worker in workers.Where(worker => worker.IsValueCreated))
        {
            worker.Value.Dispose();
        }
    }

    private static void Rank(List<Cube> cubes, double floorWKg, bool sort)
    {
        CubeShortlist.Keep(cubes, floorWKg);
        if (sort)
        {
            CollectionsMarshal.AsSpan(cubes).Sort(default(HottestFirst));
        }
    }

    private void ForEach<T>(T[] items, Action<T, Lazy<MatrixWorker>> examine, IProgress<double>? progress, Action<Lazy<MatrixWorker>>? finish = null)
    {
        int next = -1;
        budget.Engine.For(0, workers.Length, thread =>
        {
            for (int item; (item = Interlocked.Increment(ref next)) < items.Length;)
            {
                examine(items[item], workers[thread]);
                progress?.Report((item + 1.0) / items.Length);
            }

            finish?.Invoke(workers[thread]);
        });
    }

    /// <summary>Takes a tile in batches, from the hottest cubes down. A batch holds every mass, so that they share its table.</summary>
    private void Examine(List<Cube>[] tile, Lazy<MatrixWorker> worker, bool pilot)
    {
        int[] done = new int[tile.Length];
        for (bool first = true; first || !pilot; first = false)
        {
            budget.Engine.Cancellation.ThrowIfCancellationRequested();
            double[] floorsWKg = Floors();
            for (int massIndex = 0; massIndex < tile.Length; massIndex++)
            {
                Rank(tile[massIndex], floorsWKg[massIndex], sort: first);
            }

            long left = tile.Select((cubes, massIndex) => (long)Math.Max(0, cubes.Count - done[massIndex])).Sum();
            if (left == 0)
            {
                return;
            }

            double wanted = Math.Min(budget.Store.Capacity, pilot ? PilotCubes : left);
            Fill(worker.Value, tile, done, Math.Min(1, wanted / left));
            worker.Value.Search(query.Searches, screened: false);
        }
    }

    /// <summary>Takes a share of each mass's remaining cubes.</summary>
    private static void Fill(MatrixWorker worker, List<Cube>[] tile, int[] done, double share)
    {
        for (int massIndex = 0; massIndex < tile.Length; massIndex++)
        {
            int count = Math.Clamp((int)Math.Ceiling(share * (tile[massIndex].Count - done[massIndex])), 0, worker.Room);
            for (; count > 0; count--)
            {
                worker.Add(massIndex, tile[massIndex][done[massIndex]++]);
            }
        }
    }

    private readonly struct HottestFirst : IComparer<Cube>
    {
        public int Compare(Cube x, Cube y) => x.Outranks(y) ? -1 : y.Outranks(x) ? 1 : 0;
    }
}
