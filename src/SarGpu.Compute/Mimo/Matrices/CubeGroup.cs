using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>
/// Neighbouring cubes of one mass, and their envelope: a box of whole cells that holds them all. No cell absorbs negative power,
/// so at any drive the envelope's power over the mass bounds every one of their averages.
/// </summary>
internal sealed class CubeGroup(int massIndex)
{
    /// <summary>A group spans about this share of its cubes' side. A wider one has a looser bound, and a narrower one saves less.</summary>
    private const double ShareOfSide = 0.3;

    public int MassIndex => massIndex;

    public List<Cube> Cubes { get; } = [];

    public Box Envelope { get; private set; }

    /// <summary>The largest of the cubes' own bounds.</summary>
    public double BoundWKg { get; private set; }

    /// <summary>What the envelope left open; null is everything.</summary>
    public Claim[]? Claims { get; set; }

    /// <summary>About how many cells a group of such cubes spans along an axis.</summary>
    public static double CellsAcross(Grid grid, double massKg) => ShareOfSide * MatrixBudget.CellsAcrossCube(grid, massKg);

    /// <summary>
    /// Groups cubes by the block of cells that holds their lowest corner. Envelopes end on multiples of the step,
    /// which divides the side of a block. Where the two are equal, a group has exactly the cubes with one envelope.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<CubeGroup> Of(Grid grid, int massIndex, List<Cube> cubes, int blockCells, int step)
    {
        var groups = new Dictionary<(long, long), CubeGroup>();
        foreach (Cube cube in cubes)
        {
            (int x0, int x1) = Cells(grid.X, cube.Extent(grid, 0), step);
            (int y0, int y1) = Cells(grid.Y, cube.Extent(grid, 1), step);
            (int z0, int z1) = Cells(grid.Z, cube.Extent(grid, 2), step);
            long low = grid.IndexOf(x0 / blockCells, y0 / blockCells, z0 / blockCells);
            long high = blockCells > step ? (int)cube.Anchor : grid.IndexOf((x1 - 1) / blockCells, (y1 - 1) / blockCells, (z1 - 1) / blockCells);
            CubeGroup group = CollectionsMarshal.GetValueRefOrAddDefault(groups, (low, high), out _) ??= new CubeGroup(massIndex);
            group.Cubes.Add(cube);
            group.Envelope = group.Envelope.Union(grid.Bounds.Intersect(new Box(x0, x1, y0, y1, z0, z1)));
            group.BoundWKg = Math.Max(group.BoundWKg, cube.AverageWKg);
        }

        return [.. groups.Values];
    }

    /// <summary>
    /// Halves a set of groups across its longest side until each part weighs no more than so much, or is one group.
    /// Neighbours stay together. A side along z counts for less, since files are read in rows along it.
    /// </summary>
    public static IEnumerable<ArraySegment<CubeGroup>> Split(ArraySegment<CubeGroup> groups, Func<CubeGroup, int> weight, int most)
    {
        long total = groups.Sum(group => (long)weight(group));
        if (total <= most || groups.Count == 1)
        {
            return groups.Count == 0 ? [] : [groups];
        }

        Box region = groups.Aggregate(default(Box), (box, group) => box.Union(group.Envelope));
        int longest = Math.Max(Math.Max(region.Nx, region.Ny), region.Nz / 2);
        int[] places = [.. groups.Select(group => group.Envelope)
            .Select(box => longest == region.Nx ? box.X0 + box.X1 : longest == region.Ny ? box.Y0 + box.Y1 : box.Z0 + box.Z1)];
        places.AsSpan().Sort(groups.AsSpan());
        int half = groups.Count / 2;
        return [.. Split(groups[..half], weight, most), .. Split(groups[half..], weight, most)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int First, int End) Cells(Axis axis, (double LowM, double HighM) extent, int step) =>
        (Math.Clamp(axis.CellAt(extent.LowM), 0, axis.Count - 1) / step * step, ((axis.CellAt(extent.HighM) / step) + 1) * step);
}
