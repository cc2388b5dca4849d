using SarGpu.Compute.Backends;
using SarGpu.Compute.Volumes;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>How a scan shares the memory between the averaging engine, the shortlist of cubes and the stores of matrices.</summary>
/// <param name="Engine">What is left for the averaging.</param>
/// <param name="ShortlistCubes">The most cubes held at once.</param>
/// <param name="Workers">The threads that form matrices.</param>
/// <param name="Store">The size of each one's store.</param>
/// <param name="TileCells">The side of the tiles by which cubes are batched.</param>
internal sealed record MatrixBudget(Resources Engine, long ShortlistCubes, int Workers, MatrixStoreSize Store, int TileCells)
{
    private const long MostShortlistBytes = 1L << 30, MostWorkerBytes = 256L << 20;
    private const int LeastBatch = 64, MostBatch = 1 << 15, BytesBesideMatrix = 192;

    public static MatrixBudget For(Resources resources, int sources, Grid grid, IReadOnlyList<double> massesKg)
    {
        long freeBytes = Math.Max(0, resources.MemoryBytes - resources.ReservedBytes);
        long bytesPerCube = (MatrixStoreSize.BytesPerNumber * sources * sources) + BytesBesideMatrix;
        long leastWorkerBytes = 4 * LeastBatch * bytesPerCube;
        int workers = (int)Math.Clamp(freeBytes / 4 / (8 * leastWorkerBytes), 1, resources.Threads);
        long workerBytes = Math.Clamp(freeBytes / 4 / workers, leastWorkerBytes, MostWorkerBytes);
        long shortlistBytes = Math.Min(freeBytes / 6, MostShortlistBytes);
        int batch = (int)Math.Min(workerBytes / 2 / bytesPerCube, MostBatch);

        // A tile's cubes overlap its neighbours by half a side, so a tile should be wider than a cube, but its cubes should fit one batch.
        double cellM = Math.Cbrt(grid.X.LengthM * grid.Y.LengthM * grid.Z.LengthM / grid.CellCount), sideM = Math.Cbrt(massesKg.Max() / 1000);
        int tileCells = (int)Math.Min(Math.Max(24, 2 * sideM / cellM), Math.Cbrt(batch));
        return new MatrixBudget(
            resources with { ReservedBytes = resources.ReservedBytes + shortlistBytes + (workers * workerBytes) },
            Math.Max(shortlistBytes / CubeShortlist.BytesPerCube, LeastBatch),
            workers,
            new MatrixStoreSize(sources, batch, workerBytes / 2),
            tileCells);
    }
}
