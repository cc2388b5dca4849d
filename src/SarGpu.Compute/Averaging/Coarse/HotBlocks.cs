using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Compute.Averaging.Coarse;

/// <summary>
/// Finds the blocks in which a cube of one mass may reach a floor. It may keep a block in vain, and never drops one.
/// </summary>
/// <remarks>
/// The cubes of a box of blocks all hold some inner box and all lie in some outer one. One that reaches the floor t
/// has Σ m (SAR − t) ≥ 0. The inner blocks give their part of that sum exactly. Any part of another block, with power P
/// and largest local SAR S, gives at most P (1 − t / S), its excess.
/// </remarks>
internal sealed class HotBlocks
{
    // Room for single precision on a device, and for the mass tolerance.
    private const double Slack = 1e-4;

    private readonly CoarseBody body;
    private readonly BlockGrid grid;
    private readonly CubeBounds bounds;
    private readonly BlockTable excess;
    private readonly double massKg, floor, noise;

    /// <param name="body">With its power.</param>
    /// <param name="massKg">The averaging mass.</param>
    /// <param name="bounds">Its cubes, anywhere in the body.</param>
    /// <param name="floor">The average to reach, as back ends hold SAR.</param>
    public HotBlocks(CoarseBody body, double massKg, CubeBounds bounds, double floor)
    {
        this.body = body;
        this.massKg = massKg;
        this.bounds = bounds;
        this.floor = Math.Min(floor * (1 - (2 * Slack)), float.MaxValue);
        grid = body.Grid;
        noise = BlockTable.Noise * (body.Power.Total + (this.floor * body.MassKg.Total));
        excess = ExcessTable();
    }

    /// <summary>Widens <paramref name="found"/> over the blocks here whose centred cubes may be valid and hot.</summary>
    public void AddCentred(Box blocks, ref Box found) => Search(blocks, body.Tissue, faces: false, ref found);

    /// <summary>The same for the face cubes of cells that lie in <paramref name="mayBeUnused"/>.</summary>
    public void AddFaces(Box blocks, BlockSet mayBeUnused, ref Box found) =>
        Search(blocks, mayBeUnused, faces: true, ref found);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Search(Box blocks, BlockSet among, bool faces, ref Box found)
    {
        blocks = found.Contains(blocks) ? default : among.Within(blocks);
        if (blocks.IsEmpty || found.Contains(blocks) || !(faces ? FacesMayBeHot(blocks) : CentredMayBeHot(blocks)))
        {
            return;
        }

        if (blocks.CellCount == 1)
        {
            found = found.Union(blocks);
            return;
        }

        // Opposite corners come first: once both are found, all between them is.
        int x = (blocks.X0 + blocks.X1) / 2, y = (blocks.Y0 + blocks.Y1) / 2, z = (blocks.Z0 + blocks.Z1) / 2;
        foreach (int corner in (ReadOnlySpan<int>)[0, 7, 1, 6, 2, 5, 3, 4])
        {
            Box part = (corner & 1) == 0 ? blocks with { X1 = x } : blocks with { X0 = x };
            part = (corner & 2) == 0 ? part with { Y1 = y } : part with { Y0 = y };
            part = (corner & 4) == 0 ? part with { Z1 = z } : part with { Z0 = z };
            Search(part, among, faces, ref found);
        }
    }

    private bool CentredMayBeHot(in Box blocks) =>
        MayBeHot(blocks, CubeRules.Centred, bounds.MaxSide)
        && MayBeHot(blocks, CubeRules.Centred, body.HeavySide(blocks, (0, 1), massKg, bounds.MinSide, bounds.MaxSide));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FacesMayBeHot(in Box blocks)
    {
        long smallest = body.HeavySide(blocks, (1, 1 + CubeRules.FaceAnchors), massKg, bounds.MinSide, grid.LongestSide);
        Eligibility<Real64> eligibility = Eligibility<Real64>.Open;
        eligibility.See(new Real64(smallest * (1 + Slack)));
        for (int anchor = 1; anchor <= CubeRules.FaceAnchors; anchor++)
        {
            if (MayBeHot(blocks, anchor, (long)eligibility.Longest.Value))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MayBeHot(in Box blocks, int anchor, long longestSide)
    {
        Box outer = grid.Outer(blocks, anchor, longestSide);
        double needed = (Slack * floor * massKg) - noise, most = excess.Sum(outer);
        if (most < needed
            || body.Power.Sum(outer) + noise < floor * massKg
            || body.MassKg.Sum(outer) + (BlockTable.Noise * body.MassKg.Total) < massKg * (1 - Slack))
        {
            return false;
        }

        Box inner = grid.Inner(blocks, anchor, bounds.MinSide);
        return most - excess.Sum(inner) + body.Power.Sum(inner) - (floor * body.MassKg.Sum(inner)) >= needed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private BlockTable ExcessTable()
    {
        Box extent = body.Above(floor);
        var table = new BlockTable(extent);
        for (int i = extent.X0; i < extent.X1; i++)
        {
            for (int j = extent.Y0; j < extent.Y1; j++)
            {
                Span<float> peaks = body.PeakSar(i, j);
                Span<double> row = table.Row(i, j);
                for (int k = extent.Z0; k < extent.Z1; k++)
                {
                    if (peaks[k] > floor)
                    {
                        double power = body.Power.Sum(new Box(i, i + 1, j, j + 1, k, k + 1));
                        row[k - extent.Z0] = Math.Max(power, 0) * (1 - (floor / peaks[k]));
                    }
                }
            }

            table.AccumulatePlane(i);
        }

        table.AccumulatePlanes();
        return table;
    }
}
