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
    private const int MostBatch = 1 << 15, BytesBesideMatrix = 192, LeastTileCells = 24;

    public static MatrixBudget For(Resources resources, int sources, Grid grid, IReadOnlyList<double> massesKg)
    {
        long freeBytes = resources.MemoryBytes - resources.ReservedBytes;
        int workers = (int)Math.Clamp(freeBytes / 4 / (2 * LeastWorkerBytes), 1, resources.Threads);
        double cellM = Math.Cbrt(grid.X.LengthM * grid.Y.LengthM * grid.Z.LengthM / grid.CellCount), sideM = Math.Cbrt(massesKg.Max() / 1000);
        return Of(
            resources,
            sources,
            Math.Clamp(freeBytes / 6, LeastShortlistBytes, MostShortlistBytes),
            workers,
            Math.Clamp(freeBytes / 4 / workers, LeastWorkerBytes, MostWorkerBytes),
            Math.Max(LeastTileCells, 2 * sideM / cellM));
    }

    /// <summary>It does not depend on the memory, so the least <c>--memory</c> that the engine then names is right.</summary>
    public static MatrixBudget Least(Resources resources, int sources) => Of(resources, sources, LeastShortlistBytes, 1, LeastWorkerBytes, LeastTileCells);

    // A tile's cubes overlap its neighbours by half a side, so a tile should be wider than a cube; but its cubes should fit one batch.
    private static MatrixBudget Of(Resources resources, int sources, long shortlistBytes, int workers, long workerBytes, double tileCells)
    {
        int batch = (int)Math.Min(workerBytes / 2 / ((MatrixStoreSize.BytesPerNumber * sources * sources) + BytesBesideMatrix), MostBatch);
        return new MatrixBudget(
            resources with { ReservedBytes = resources.ReservedBytes + shortlistBytes + (workers * workerBytes) },
            shortlistBytes / CubeShortlist.BytesPerCube,
            workers,
            new MatrixStoreSize(sources, batch, workerBytes / 2),
            (int)Math.Min(tileCells, Math.Cbrt(batch)));
    }
}
