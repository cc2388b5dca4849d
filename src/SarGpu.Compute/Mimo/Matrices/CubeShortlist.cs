using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>Keeps the cubes of an averaging pass that a search may need, by the tile of their cell, and no more than fit in memory.</summary>
internal abstract class CubeShortlist(Grid grid, int masses, MatrixBudget budget) : ICubeSink
{
    /// <summary>A cube, and the slack and garbage of a growing list.</summary>
    public const int BytesPerCube = 96;

    private readonly Dictionary<long, List<Cube>[]> tiles = [];
    private long count;

    // Cubes come along rows, so most belong to the tile of the one before. These are the cells of that row in it.
    private (long First, long End, List<Cube>[] Tile) lastRun;

    protected long Capacity => budget.ShortlistCubes;

    public abstract double FloorWKg(int massIndex);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accept(int massIndex, ReadOnlySpan<Cube> cubes)
    {
        lock (tiles)
        {
            Observe(massIndex, cubes);
            (double floorWKg, double ceilingWKg) = (FloorWKg(massIndex), CeilingWKg(massIndex));
            foreach (Cube cube in cubes)
            {
                if (cube.AverageWKg >= floorWKg && cube.AverageWKg <= ceilingWKg)
                {
                    TileOf(cube.Cell)[massIndex].Add(cube);
                    count++;
                }
            }

            if (count > Capacity)
            {
                Overflow();
            }
        }
    }

    /// <summary>Each tile's cubes by mass. The hottest tiles come first, since they raise a search's floor the most.</summary>
    public List<Cube>[][] TakeTiles(IReadOnlyList<double> peaksWKg)
    {
        double Heat(List<Cube>[] tile) => tile.Select((cubes, massIndex) => Largest(CollectionsMarshal.AsSpan(cubes)) / peaksWKg[massIndex]).Max();

        Prune();
        List<Cube>[][] taken = [.. tiles.OrderByDescending(tile => Heat(tile.Value)).ThenBy(tile => tile.Key).Select(tile => tile.Value)];
        tiles.Clear();
        lastRun = default;
        return taken;
    }

    /// <summary>Drops the cubes below a floor, and returns how many those were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Keep(List<Cube> list, double floorWKg)
    {
        Span<Cube> cubes = CollectionsMarshal.AsSpan(list);
        int kept = 0;
        foreach (Cube cube in cubes)
        {
            cubes[kept] = cube;
            kept += cube.AverageWKg >= floorWKg ? 1 : 0;
        }

        CollectionsMarshal.SetCount(list, kept);
        return cubes.Length - kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static double Largest(ReadOnlySpan<Cube> cubes)
    {
        double largestWKg = 0;
        foreach (Cube cube in cubes)
        {
            largestWKg = Math.Max(largestWKg, cube.AverageWKg);
        }

        return largestWKg;
    }

    protected virtual double CeilingWKg(int massIndex) => double.PositiveInfinity;

    protected virtual void Observe(int massIndex, ReadOnlySpan<Cube> cubes)
    {
    }

    /// <summary>Wants fewer cubes from now on, and prunes.</summary>
    protected abstract void Overflow();

    /// <summary>Drops the cubes that are no longer wanted, and returns how many are left.</summary>
    protected long Prune()
    {
        foreach (List<Cube>[] tile in tiles.Values)
        {
            for (int massIndex = 0; massIndex < masses; massIndex++)
            {
                count -= Keep(tile[massIndex], FloorWKg(massIndex));
                tile[massIndex].Capacity = tile[massIndex].Count < tile[massIndex].Capacity / 4 ? tile[massIndex].Count : tile[massIndex].Capacity;
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Cube>[] TileOf(long cell)
    {
        if (cell < lastRun.First || cell >= lastRun.End)
        {
            (int i, int j, int k) = grid.CellOf(cell);
            int side = budget.TileCells, firstK = k / side * side;
            List<Cube>[] tile = CollectionsMarshal.GetValueRefOrAddDefault(tiles, grid.IndexOf(i / side, j / side, k / side), out _)
                ??= [.. Enumerable.Range(0, masses).Select(_ => new List<Cube>())];
            lastRun = (grid.IndexOf(i, j, firstK), grid.IndexOf(i, j, Math.Min(firstK + side, grid.Z.Count)), tile);
        }

        return lastRun.Tile;
    }
}

/// <summary>The cubes within a share of the largest. The share is raised if they do not fit.</summary>
internal sealed class HottestCubes(Grid grid, int masses, MatrixBudget budget, double share) : CubeShortlist(grid, masses, budget)
{
    private readonly double[] largestWKg = new double[masses];

    public override double FloorWKg(int massIndex) => Volatile.Read(ref share) * Volatile.Read(ref largestWKg[massIndex]);

    protected override void Observe(int massIndex, ReadOnlySpan<Cube> cubes) =>
        largestWKg[massIndex] = Math.Max(largestWKg[massIndex], Math.Max(Largest(cubes), 1e-280));

    protected override void Overflow()
    {
        while (Prune() > Capacity * 3 / 4)
        {
            share = Math.Max(1.25 * share, 1e-3);
        }
    }
}

/// <summary>The cubes between two levels. It gives up if they do not fit.</summary>
internal sealed class CubesBetween(Grid grid, MatrixBudget budget, double[] floorsWKg, double[] ceilingsWKg) : CubeShortlist(grid, floorsWKg.Length, budget)
{
    private volatile bool overflowed;

    public bool Overflowed => overflowed;

    public override double FloorWKg(int massIndex) => overflowed ? double.PositiveInfinity : floorsWKg[massIndex];

    protected override double CeilingWKg(int massIndex) => ceilingsWKg[massIndex];

    protected override void Overflow()
    {
        overflowed = true;
        Prune();
    }
}
