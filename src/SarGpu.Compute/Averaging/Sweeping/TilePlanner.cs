using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Cuts a body into as few tiles as the memory allows.</summary>
/// <param name="grid">The grid.</param>
/// <param name="body">A box around the tissue.</param>
/// <param name="owned">The cells to report on, within that box.</param>
/// <param name="wanted">What to find. Its face cubes are held if memory allows.</param>
/// <param name="scale">The integer units.</param>
internal sealed class TilePlanner(Grid grid, Box body, Box owned, SweepGoal wanted, FixedPoint scale)
{
    // Narrower tiles save little memory, since their margins stay, and cost much time.
    private const int MinTileCells = 16;

    // Margins may be swept this many times over before face cubes are left out of the window to save memory.
    private const double MaxRework = 3;

    private readonly WindowAxis x = new(grid.X, body.X0, body.X1, scale);
    private readonly WindowAxis y = new(grid.Y, body.Y0, body.Y1, scale);
    private readonly WindowAxis z = new(grid.Z, body.Z0, body.Z1, scale);

    /// <summary>The longest face cube that was asked for.</summary>
    public long WantedFaceReach => wanted.FaceReach;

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

    /// <summary>One tile that holds face cubes up to some side, whatever memory it takes.</summary>
    public Tile Uncut(long faceReach, int slabPlanes) => Cut(owned, 1, 1, wanted with { FaceReach = faceReach }, slabPlanes)[0];

    /// <summary>A small tile that reports on the centred cubes around one cell of the body.</summary>
    public Tile Around((int I, int J, int K) cell, int slabPlanes)
    {
        long reach = UsualFaceReach(wanted.Bounds) * 2 / 5;
        (int First, int End) Near(WindowAxis axis, int at)
        {
            (int first, int end) = axis.Around(at - axis.First, at - axis.First + 1, reach);
            return (axis.First + first, axis.First + end);
        }

        (int x0, int x1) = Near(x, Math.Clamp(cell.I, owned.X0, owned.X1 - 1));
        (int y0, int y1) = Near(y, cell.J);
        (int z0, int z1) = Near(z, cell.K);
        Box near = owned.Intersect(new Box(x0, x1, y0, y1, z0, z1));
        return Cut(near, 1, 1, wanted with { FaceReach = 0, Statuses = false }, slabPlanes)[0];
    }

    /// <summary>How many times over some tiles sweep the cells that one tile would.</summary>
    public double Rework(Tile[] tiles)
    {
        double cells = 0;
        foreach (Tile tile in tiles)
        {
            cells += (double)tile.Y.Cells.Count * tile.Z.Cells.Count;
        }

        (int y0, int y1) = TileAxis.Needed(y, (owned.Y0 - body.Y0, owned.Y1 - body.Y0), tiles[0].Goal);
        (int z0, int z1) = TileAxis.Needed(z, (owned.Z0 - body.Z0, owned.Z1 - body.Z0), tiles[0].Goal);
        return cells / (y1 - y0) / (z1 - z0);
    }

    /// <summary>The quickest tiles that fit; or if none do, the smallest.</summary>
    public Tile[] Within(long budgetBytes, int slabPlanes, Func<Tile[], long> bytesFor)
    {
        Tile[] smallest = [];
        long leastBytes = long.MaxValue;
        for (int attempt = 0; attempt < 2; attempt++)
        {
            bool lean = attempt > 0;
            SweepGoal goal = lean ? wanted with { FaceReach = 0 } : wanted;
            for ((int Y, int Z) parts = (1, 1); parts.Y > 0; parts = Finer(parts.Y, parts.Z))
            {
                Tile[] tiles = Cut(owned, parts.Y, parts.Z, goal, lean ? Math.Min(slabPlanes, 4) : slabPlanes);
                long bytes = bytesFor(tiles);
                double rework = Rework(tiles);
                if (bytes <= budgetBytes && (lean || rework <= MaxRework))
                {
                    return tiles;
                }

                (smallest, leastBytes) = bytes < leastBytes ? (tiles, bytes) : (smallest, leastBytes);
                if (rework > (lean ? MaxRework * MaxRework * MaxRework : MaxRework))
                {
                    break;
                }
            }
        }

        return smallest;
    }

    // Rows are read and written whole where they can be, so y is cut first. No finer cut is (0, 0).
    private (int Y, int Z) Finer(int partsY, int partsZ)
    {
        int moreY = partsY + Math.Max(1, partsY / 4), moreZ = partsZ + Math.Max(1, partsZ / 4);
        bool cutY = owned.Ny / moreY >= MinTileCells, cutZ = owned.Nz / moreZ >= MinTileCells;
        bool preferY = 2L * owned.Ny * partsZ >= (long)owned.Nz * partsY;
        return cutY && (!cutZ || preferY) ? (moreY, partsZ) : cutZ ? (partsY, moreZ) : (0, 0);
    }

    private Tile[] Cut(Box cells, int partsY, int partsZ, SweepGoal goal, int slabPlanes)
    {
        TileAxis[] Split(Axis axis, WindowAxis within, int first, int count, int parts)
        {
            int Start(int part) => first - within.First + (int)((long)count * part / parts);
            var split = new TileAxis[parts];
            for (int part = 0; part < parts; part++)
            {
                split[part] = new TileAxis(axis, within, (Start(part), Start(part + 1)), goal, scale);
            }

            return split;
        }

        TileAxis along = Split(grid.X, x, cells.X0, cells.Nx, 1)[0];
        TileAxis[] across = Split(grid.Y, y, cells.Y0, cells.Ny, partsY), rows = Split(grid.Z, z, cells.Z0, cells.Nz, partsZ);
        var schedule = new Schedule(along, goal.Bounds, goal.FaceReach, slabPlanes);
        var tiles = new Tile[partsY * partsZ];
        for (int tile = 0; tile < tiles.Length; tile++)
        {
            tiles[tile] = new Tile(along, across[tile / partsZ], rows[tile % partsZ], schedule, goal);
        }

        return tiles;
    }
}
