using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>Sorts cubes into groups by the block of cells that holds their lowest corner, and each group into parts by the eighths of its block.</summary>
internal sealed class CubeGrouping(Grid grid, IReadOnlyList<double> massesKg)
{
    /// <summary>A group spans about this share of its cubes' side. A wider one has a looser bound, and a narrower one saves less.</summary>
    private const double ShareOfSide = 0.3;

    // A cube's key holds its eighth in Morton's order, then its shape, then its place in the list. Keys wrap around, which only joins groups.
    private const int AxisBits = 9, ShapeBits = 6, PlaceBits = 30;

    /// <summary>Envelopes end on multiples of so many cells.</summary>
    public int Step { get; } = Math.Max(1, (int)Math.Round(ShareOfSide * MatrixBudget.CellsAcrossCube(grid, massesKg.Min())));

    /// <summary>Reorders the list, which the groups then share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<CubeGroup> Of(int massIndex, List<Cube> list)
    {
        Span<Cube> cubes = CollectionsMarshal.AsSpan(list);
        (Cube Cube, Box Envelope)[] found = ArrayPool<(Cube, Box)>.Shared.Rent(cubes.Length);
        long[] keys = ArrayPool<long>.Shared.Rent(cubes.Length);
        int partCells = Math.Max(2, Step * Math.Max(1, (int)Math.Round(ShareOfSide / 2 * MatrixBudget.CellsAcrossCube(grid, massesKg[massIndex]) / Step)));
        for (int at = 0; at < cubes.Length; at++)
        {
            found[at] = (cubes[at], EnvelopeOf(cubes[at]));
            keys[at] = (KeyOf(cubes[at], found[at].Envelope, partCells) << PlaceBits) + at;
        }

        Array.Sort(keys, 0, cubes.Length);
        List<CubeGroup> groups = [], parts = [];
        for (int at = 0; at < cubes.Length;)
        {
            long block = keys[at] >> (PlaceBits + ShapeBits + 3);
            var group = new CubeGroup(massIndex, list, at, (int)(block << 3));
            for (long lastKey = -1; at < cubes.Length && keys[at] >> (PlaceBits + ShapeBits + 3) == block; lastKey = keys[at++] >> PlaceBits)
            {
                if (keys[at] >> PlaceBits != lastKey)
                {
                    parts.Add(new CubeGroup(massIndex, list, at, (int)(keys[at] >> (PlaceBits + ShapeBits))));
                }

                (cubes[at], Box envelope) = found[keys[at] & ((1 << PlaceBits) - 1)];
                group.Grow(envelope, cubes[at].AverageWKg);
                parts[^1].Grow(envelope, cubes[at].AverageWKg);
            }

            group.Parts = parts.Count > 1 ? [.. parts] : [];
            groups.Add(group);
            parts.Clear();
        }

        ArrayPool<(Cube, Box)>.Shared.Return(found);
        ArrayPool<long>.Shared.Return(keys);
        return groups;
    }

    /// <summary>Puts two zeros after each of a coordinate's bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Spread(int coordinate)
    {
        int bits = coordinate & ((1 << AxisBits) - 1);
        bits = (bits | (bits << 16)) & 0x30000FF;
        bits = (bits | (bits << 8)) & 0x300F00F;
        bits = (bits | (bits << 4)) & 0x30C30C3;
        return (bits | (bits << 2)) & 0x9249249;
    }

    // Where a part is one step wide, it has exactly the cubes with one envelope.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long KeyOf(in Cube cube, in Box envelope, int partCells)
    {
        long corner = (Spread(envelope.X0 / partCells) << 2) + (Spread(envelope.Y0 / partCells) << 1) + Spread(envelope.Z0 / partCells);
        int shape = partCells > Step ? (int)cube.Anchor : ((envelope.Nx / Step & 3) << 4) + ((envelope.Ny / Step & 3) << 2) + (envelope.Nz / Step & 3);
        return (corner << ShapeBits) + shape;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Box EnvelopeOf(in Cube cube)
    {
        (int i, int j, int k) = grid.CellOf(cube.Cell);
        (int x0, int x1) = Cells(grid.X, cube.Extent(grid.X, 0, i));
        (int y0, int y1) = Cells(grid.Y, cube.Extent(grid.Y, 1, j));
        (int z0, int z1) = Cells(grid.Z, cube.Extent(grid.Z, 2, k));
        return new Box(x0, x1, y0, y1, z0, z1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int First, int End) Cells(Axis axis, (double LowM, double HighM) extent) =>
        (Math.Clamp(axis.CellAt(extent.LowM), 0, axis.Count - 1) / Step * Step, Math.Min(((axis.CellAt(extent.HighM) / Step) + 1) * Step, axis.Count));
}
