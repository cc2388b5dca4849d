using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Cuts a body into as few tiles as the memory allows.</summary>
/// <param name="grid">The grid.</param>
/// <param name="body">A box around the tissue.</param>
/// <param name="planes">The x planes to report on, within that box.</param>
/// <param name="bounds">The cubes of each mass.</param>
/// <param name="wantedFaceReach">The longest face cube to hold, if memory allows.</param>
/// <param name="scale">The integer units.</param>
internal sealed class TilePlanner(Grid grid, Box body, (int First, int End) planes, CubeBounds[] bounds, long wantedFaceReach, FixedPoint scale)
{
    // Narrower tiles save little memory, since their margins stay, and cost much time.
    private const int MinTileCells = 16;

    // Margins may be swept this many times over before face cubes are left out of the window to save memory.
    private const double MaxRework = 3;

    private readonly WindowAxis x = new(grid.X, body.X0, body.X1, scale), y = new(grid.Y, body.Y0, body.Y1, scale), z = new(grid.Z, body.Z0, body.Z1, scale);

    /// <summary>The side up to which face cubes are worth a place in the window. Those of a head, its ears included, are shorter.</summary>
    public static long UsualFaceReach(CubeBounds[] bounds)
    {
        long longest = 0;
        foreach (CubeBounds cubes in bounds)
        {
            longest = Math.Max(longest, cubes.MaxSide);
        }

        return Math.Min(longest + (longest / 4), CubeBounds.LongestSide);
    }

    /// <summary>One tile with the whole body in its window, so that no cube outgrows it.</summary>
    public Tile Whole(int slabPlanes) => Cut(1, 1, CubeBounds.LongestSide, slabPlanes)[0];

    /// <summary>A small tile that reports on the centred cubes around one cell of the body.</summary>
    public Tile Around((int I, int J, int K) cell, int slabPlanes)
    {
        long reach = bounds.Max(cubes => cubes.MaxReach);
        int i = Math.Clamp(cell.I, planes.First, planes.End - 1) - body.X0, j = cell.J - body.Y0, k = cell.K - body.Z0;
        (int first, int end) = x.Around(i, i + 1, reach);
        var along = new TileAxis(grid.X, x, (Math.Max(first, planes.First - body.X0), Math.Min(end, planes.End - body.X0)), bounds, 0, scale);
        return new Tile(
            along,
            new TileAxis(grid.Y, y, y.Around(j, j + 1, reach), bounds, 0, scale),
            new TileAxis(grid.Z, z, z.Around(k, k + 1, reach), bounds, 0, scale),
            new Schedule(along, bounds, 0, slabPlanes),
            0);
    }

    /// <summary>The quickest tiles that fit; or if none do, the smallest.</summary>
    public Tile[] Within(long budgetBytes, int slabPlanes, Func<Tile, long> bytesFor)
    {
        Tile[] smallest = [];
        long leastBytes = long.MaxValue;
        foreach ((long faceReach, int slab) in (ReadOnlySpan<(long, int)>)[(wantedFaceReach, slabPlanes), (0, Math.Min(slabPlanes, 4))])
        {
            for ((int Y, int Z)? parts = (1, 1); parts is (int partsY, int partsZ); parts = Finer(partsY, partsZ))
            {
                Tile[] tiles = Cut(partsY, partsZ, faceReach, slab);
                long bytes = 0;
                double rework = 0;
                foreach (Tile tile in tiles)
                {
                    bytes = Math.Max(bytes, bytesFor(tile));
                    rework += (double)tile.Y.Cells.Count * tile.Z.Cells.Count / body.Ny / body.Nz;
                }

                (smallest, leastBytes) = bytes < leastBytes ? (tiles, bytes) : (smallest, leastBytes);
                if (bytes <= budgetBytes && (faceReach == 0 || rework <= MaxRework))
                {
                    return tiles;
                }

                if (rework > (faceReach == 0 ? MaxRework * MaxRework * MaxRework : MaxRework))
                {
                    break;
                }
            }
        }

        return smallest;
    }

    // Rows are read and written whole where they can be, so y is cut first.
    private (int Y, int Z)? Finer(int partsY, int partsZ)
    {
        int moreY = partsY + Math.Max(1, partsY / 4), moreZ = partsZ + Math.Max(1, partsZ / 4);
        bool cutY = body.Ny / moreY >= MinTileCells, cutZ = body.Nz / moreZ >= MinTileCells;
        return cutY && (!cutZ || 2L * body.Ny * partsZ >= (long)body.Nz * partsY) ? (moreY, partsZ) : cutZ ? (partsY, moreZ) : null;
    }

    private Tile[] Cut(int partsY, int partsZ, long faceReach, int slabPlanes)
    {
        TileAxis[] Split(Axis axis, WindowAxis cells, int parts)
        {
            var split = new TileAxis[parts];
            for (int part = 0; part < parts; part++)
            {
                (int, int) owned = ((int)((long)cells.Count * part / parts), (int)((long)cells.Count * (part + 1) / parts));
                split[part] = new TileAxis(axis, cells, owned, bounds, faceReach, scale);
            }

            return split;
        }

        var along = new TileAxis(grid.X, x, (planes.First - body.X0, planes.End - body.X0), bounds, faceReach, scale);
        var schedule = new Schedule(along, bounds, faceReach, slabPlanes);
        TileAxis[] across = Split(grid.Y, y, partsY), rows = Split(grid.Z, z, partsZ);
        var tiles = new Tile[partsY * partsZ];
        for (int tile = 0; tile < tiles.Length; tile++)
        {
            tiles[tile] = new Tile(along, across[tile / partsZ], rows[tile % partsZ], schedule, faceReach);
        }

        return tiles;
    }
}
