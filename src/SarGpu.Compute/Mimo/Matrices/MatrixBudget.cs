using System.Numerics;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>How a scan shares the memory between the averaging engine, the shortlist of cubes and the stores of matrices.</summary>
/// <param name="Engine">What is left for the averaging.</param>
/// <param name="ShortlistCubes">The most cubes held at once.</param>
/// <param name="Workers">The threads that form matrices.</param>
/// <param name="Store">The size of each one's store.</param>
/// <param name="TileCells">The side of the tiles by which cubes are batched.</param>
internal sealed record MatrixBudget(Resources Engine, long ShortlistCubes, int Workers, MatrixStoreSize Store, int TileCells)
{
    private const long LeastShortlistBytes = 4L << 20, MostShortlistBytes = 1L << 30, LeastWorkerBytes = 8L << 20, MostWorkerBytes = 256L << 20;
    private const int MostBatch = 1 << 15, BytesBesideMatrix = 256, LeastTileCells = 24;

    /// <summary>With fewer sources, a cube's own matrix costs too little for screening to pay.</summary>
    private const int LeastScreenedSources = 12;

    /// <summary>Whether cubes are screened by their groups' envelopes, where the search allows it.</summary>
    public bool Screens { get; init; } = Store.Sources >= LeastScreenedSources;

    /// <summary>A worker takes about a second to read so many numbers and add them to its tables.</summary>
    public double NoticeableNumbers { get; init; } = 5e8;

    /// <summary>The claims that a worker may hold, in the room that its table leaves.</summary>
    public long MostClaims => Store.TableBytes / 4 / (sizeof(int) + sizeof(float));

    /// <summary>The side of a cube of water, in cells of the mean volume.</summary>
    public static double CellsAcrossCube(Grid grid, double massKg) =>
        Math.Cbrt(massKg / 1000 * grid.CellCount / (grid.X.LengthM * grid.Y.LengthM * grid.Z.LengthM));

    public static MatrixBudget For(Resources resources, int sources, Grid grid, IReadOnlyList<double> massesKg, long? deviceBytes = null)
    {
        long freeBytes = resources.MemoryBytes - resources.ReservedBytes;

        // On a device, the stores leave as much again for their readers, and the other half for a second averaging pass.
        long storesBytes = Math.Min(freeBytes, deviceBytes ?? long.MaxValue) / 4;
        int workers = (int)Math.Clamp(storesBytes / (2 * LeastWorkerBytes), 1, resources.Threads);
        return Of(
            resources,
            sources,
            Math.Clamp(freeBytes / 6, LeastShortlistBytes, MostShortlistBytes),
            workers,
            Math.Clamp(storesBytes / workers, LeastWorkerBytes, MostWorkerBytes),
            Math.Max(LeastTileCells, 2 * CellsAcrossCube(grid, massesKg.Max())));
    }

    /// <summary>It does not depend on the memory, so the least <c>--memory</c> that the engine then names is right.</summary>
    public static MatrixBudget Least(Resources resources, int sources) => Of(resources, sources, LeastShortlistBytes, 1, LeastWorkerBytes, LeastTileCells);

    /// <summary>If small batches or few workers have more than doubled the time for so many cubes, a budget within the machine that would not have.</summary>
    /// <param name="cubes">The matrices that were formed.</param>
    /// <param name="sideCells">The side of the largest.</param>
    /// <param name="within">The budget that a number of bytes would give.</param>
    public long? QuickMemoryBytes(long cubes, double sideCells, Func<long, MatrixBudget> within)
    {
        // A batch's table reaches half a side beyond it all round, and the workers share those cells.
        double CellsPerCube(MatrixBudget budget) =>
            Math.Pow(1 + (sideCells / Math.Cbrt(Math.Clamp(cubes, 1, budget.Store.Capacity))), 3) / budget.Workers;

        double fewest = CellsPerCube(within(ProcessMemory.MachineBytes));
        if (CellsPerCube(this) <= 2 * fewest || cubes * CellsPerCube(this) * Store.Numbers < NoticeableNumbers)
        {
            return null;
        }

        long bytes = (long)BitOperations.RoundUpToPowerOf2((ulong)Engine.MemoryBytes + 1);
        while (bytes < ProcessMemory.MachineBytes && CellsPerCube(within(bytes)) > 1.5 * fewest)
        {
            bytes *= 2;
        }

        return Math.Min(bytes, ProcessMemory.MachineBytes);
    }

    // A tile's cubes overlap its neighbours by half a side, so a tile should be wider than a cube; but its cubes should fit one batch.
    private static MatrixBudget Of(Resources resources, int sources, long shortlistBytes, int workers, long workerBytes, double tileCells)
    {
        int batch = (int)Math.Min(workerBytes / 2 / (new MatrixStoreSize(sources, 1, 0).BytesPerMatrix + BytesBesideMatrix), MostBatch);
        return new MatrixBudget(
            resources with { ReservedBytes = resources.ReservedBytes + shortlistBytes + (workers * workerBytes) },
            shortlistBytes / CubeShortlist.BytesPerCube,
            workers,
            new MatrixStoreSize(sources, batch, workerBytes / 2),
            (int)Math.Min(tileCells, Math.Cbrt(batch)));
    }
}
