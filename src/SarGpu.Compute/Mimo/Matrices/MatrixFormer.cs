using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>Forms the matrices of tiles of cubes on several threads, and shows them to a query's searches.</summary>
/// <param name="backend">Where they are formed.</param>
/// <param name="budget">The threads and their stores.</param>
/// <param name="query">The searches.</param>
/// <param name="openCells">Opens one thread's reader.</param>
/// <param name="bounds">The averages of the bounding scene.</param>
/// <param name="cellUnitWKg">The unit of the readers, over kg/m³.</param>
internal sealed class MatrixFormer(
    IMatrixDevice backend, MatrixBudget budget, MatrixQuery query, Func<ICellMatrices> openCells, AverageFigures bounds, double cellUnitWKg) : IDisposable
{
    /// <summary>Floors are lowered by this factor, since a cube's bound and its matrix are rounded differently.</summary>
    public const double Slack = 1 - 1e-4;

    private readonly Worker?[] workers = new Worker?[query.InOrder ? 1 : budget.Workers];
    private long formed;

    /// <summary>The largest bound of each mass, which is the unit of its matrices.</summary>
    public double[] PeaksWKg { get; } = [.. bounds.Averages.Select(average => average.Peak is { AverageWKg: > 0 } peak ? peak.AverageWKg : 1)];

    public long Formed => formed;

    public double[] Floors() => [.. query.Searches.Select(search => search.FloorWKg * Slack)];

    public void Examine(List<Cube>[][] tiles, IProgress<double>? progress)
    {
        int next = -1;
        budget.Engine.For(0, workers.Length, thread =>
        {
            for (int tile; (tile = Interlocked.Increment(ref next)) < tiles.Length;)
            {
                Examine(tiles[tile], thread);
                progress?.Report((tile + 1.0) / tiles.Length);
            }
        });
    }

    public void Dispose()
    {
        foreach (Worker? worker in workers)
        {
            worker?.Store.Dispose();
            worker?.Cells.Dispose();
        }
    }

    /// <summary>Takes a tile in batches, from the hottest cubes down. A batch holds every mass, so that they share its table.</summary>
    private void Examine(List<Cube>[] tile, int thread)
    {
        int[] done = new int[tile.Length];
        for (bool first = true; ; first = false)
        {
            budget.Engine.Cancellation.ThrowIfCancellationRequested();
            double[] floorsWKg = Floors();
            for (int mass = 0; mass < tile.Length; mass++)
            {
                Rank(tile[mass], floorsWKg[mass], sort: first);
            }

            long left = tile.Select((cubes, mass) => (long)Math.Max(0, cubes.Count - done[mass])).Sum();
            if (left == 0)
            {
                return;
            }

            Worker worker = workers[thread] ??= new Worker(backend.OpenMatrices(budget.Store), openCells(), budget.Store.Capacity);
            Search(worker, Fill(worker, tile, done, Math.Min(1, (double)budget.Store.Capacity / left)));
        }
    }

    private static void Rank(List<Cube> cubes, double floorWKg, bool sort)
    {
        cubes.RemoveAll(cube => cube.AverageWKg < floorWKg);
        if (sort)
        {
            CollectionsMarshal.AsSpan(cubes).Sort(default(HottestFirst));
        }
    }

    /// <summary>Takes a share of each mass's remaining cubes, and returns where each mass ends in the batch.</summary>
    private int[] Fill(Worker worker, List<Cube>[] tile, int[] done, double share)
    {
        int[] ends = new int[tile.Length];
        for (int mass = 0, at = 0; mass < tile.Length; mass++)
        {
            int count = Math.Clamp((int)Math.Ceiling(share * (tile[mass].Count - done[mass])), 0, worker.Cubes.Length - at);
            tile[mass].CopyTo(count > 0 ? done[mass] : 0, worker.Cubes, at, count);
            Array.Fill(worker.Factors, cellUnitWKg / (bounds.Averages[mass].MassKg * PeaksWKg[mass]), at, count);
            done[mass] += count;
            ends[mass] = at += count;
        }

        return ends;
    }

    private void Search(Worker worker, int[] ends)
    {
        worker.Store.Form(worker.Cells, worker.Cubes.AsSpan(0, ends[^1]), worker.Factors.AsSpan(0, ends[^1]), bounds.AbsorbedPowerW / cellUnitWKg);
        Interlocked.Add(ref formed, ends[^1]);
        for (int mass = 0; mass < ends.Length; mass++)
        {
            int first = mass == 0 ? 0 : ends[mass - 1];
            if (ends[mass] > first)
            {
                query.Searches[mass].Examine(new MatrixBatch(
                    worker.Store,
                    first,
                    ends[mass] - first,
                    PeaksWKg[mass],
                    i => worker.Cubes[first + i].AverageWKg / Slack,
                    i => CubeSite.Of(worker.Cubes[first + i], worker.Cells.Grid)));
            }
        }
    }

    private sealed record Worker(IMatrixStore Store, ICellMatrices Cells, int Capacity)
    {
        public Cube[] Cubes { get; } = new Cube[Capacity];

        public double[] Factors { get; } = new double[Capacity];
    }

    private readonly struct HottestFirst : IComparer<Cube>
    {
        public int Compare(Cube x, Cube y) => x.Outranks(y) ? -1 : y.Outranks(x) ? 1 : 0;
    }
}
