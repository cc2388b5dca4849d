using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Coarse;

/// <summary>Gathers boxes of blocks into a few regions to sweep, which do not overlap.</summary>
/// <param name="grid">The blocks.</param>
/// <param name="tissue">The cells outside which nothing is swept.</param>
/// <param name="margin">How far beyond a region its sweep reads.</param>
internal sealed class Regions(BlockGrid grid, Box tissue, long margin)
{
    // Starting a sweep takes about as long as this many cells.
    private const long StartCells = 1 << 14;

    /// <summary>About how many cells the sweep of some regions reads.</summary>
    public long CostOf(List<Box> regions)
    {
        long cells = 0;
        foreach (Box region in regions)
        {
            cells += CostOf(region);
        }

        return cells;
    }

    /// <param name="boxes">Each within a group of its own.</param>
    public List<Box> Around(ReadOnlySpan<Box> boxes)
    {
        var regions = new List<Box>();
        Split(boxes.ToArray(), regions);
        return regions;
    }

    private static int SlabOf(in Box box, int axis) => (axis == 0 ? box.X0 : axis == 1 ? box.Y0 : box.Z0) / BlockGrid.GroupSide;

    private long CostOf(Box blocks) =>
        blocks.IsEmpty ? 0 : StartCells + grid.CellsOf(grid.Around(blocks, margin)).Intersect(tissue).CellCount;

    // Cuts between groups wherever that saves the most, for as long as it saves a tenth.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(Span<Box> boxes, List<Box> regions)
    {
        Box all = default;
        foreach (Box box in boxes)
        {
            all = all.Union(box);
        }

        (long Cost, int Axis, int Slab) best = (CostOf(all) * 9 / 10, -1, 0);
        for (int axis = 0; axis < 3; axis++)
        {
            (long cost, int slab) = CheapestCut(boxes, axis);
            best = cost < best.Cost ? (cost, axis, slab) : best;
        }

        if (best.Axis < 0)
        {
            if (!all.IsEmpty)
            {
                regions.Add(all);
            }

            return;
        }

        int below = 0;
        for (int at = 0; at < boxes.Length; at++)
        {
            if (SlabOf(boxes[at], best.Axis) < best.Slab)
            {
                (boxes[below], boxes[at]) = (boxes[at], boxes[below]);
                below++;
            }
        }

        Split(boxes[..below], regions);
        Split(boxes[below..], regions);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (long Cost, int Slab) CheapestCut(ReadOnlySpan<Box> boxes, int axis)
    {
        var slabs = new Box[(grid.Grid[axis].Count / grid.Side / BlockGrid.GroupSide) + 1];
        foreach (Box box in boxes)
        {
            slabs[SlabOf(box, axis)] = slabs[SlabOf(box, axis)].Union(box);
        }

        var onwards = new Box[slabs.Length + 1];
        for (int slab = slabs.Length - 1; slab >= 0; slab--)
        {
            onwards[slab] = onwards[slab + 1].Union(slabs[slab]);
        }

        (long Cost, int Slab) best = (long.MaxValue, 0);
        Box before = default;
        for (int slab = 1; slab < slabs.Length; slab++)
        {
            before = before.Union(slabs[slab - 1]);
            long cost = CostOf(before) + CostOf(onwards[slab]);
            best = cost < best.Cost ? (cost, slab) : best;
        }

        return best;
    }
}
