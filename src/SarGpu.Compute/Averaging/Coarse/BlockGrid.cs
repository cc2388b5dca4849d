using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Averaging.Coarse;

/// <summary>A grid seen in blocks of a few cells each way, and in groups of a few blocks each way.</summary>
internal sealed class BlockGrid
{
    /// <summary>The blocks along each side of a group.</summary>
    public const int GroupSide = 8;

    private const int LeastSide = 4;

    private readonly WindowAxis x, y, z;

    /// <param name="grid">The cells.</param>
    /// <param name="mostBlocks">Blocks are made larger until there are no more than this.</param>
    public BlockGrid(Grid grid, long mostBlocks)
    {
        Grid = grid;
        Side = LeastSide;
        while (Coarsen(grid.Bounds, Side).CellCount > mostBlocks)
        {
            Side++;
        }

        Bounds = BlocksOf(grid.Bounds);
        var scale = FixedPoint.For(grid, 0);
        PerM = scale.PerM;
        x = AxisOf(grid.X, scale);
        y = AxisOf(grid.Y, scale);
        z = AxisOf(grid.Z, scale);
    }

    public Grid Grid { get; }

    /// <summary>The cells along each side of a block.</summary>
    public int Side { get; }

    /// <summary>All the blocks.</summary>
    public Box Bounds { get; }

    /// <summary>Integer lengths in a metre.</summary>
    public double PerM { get; }

    /// <summary>A cube of this side holds all that it ever will, from any cell.</summary>
    public long LongestSide => 2 * Math.Max(x.Edge(x.Count), Math.Max(y.Edge(y.Count), z.Edge(z.Count)));

    /// <summary>The larger units, <paramref name="side"/> each way, that a box touches.</summary>
    public static Box Coarsen(Box box, int side) => new(
        box.X0 / side, (box.X1 + side - 1) / side,
        box.Y0 / side, (box.Y1 + side - 1) / side,
        box.Z0 / side, (box.Z1 + side - 1) / side);

    public Box BlocksOf(Box cells) => Coarsen(cells, Side);

    public Box CellsOf(Box blocks) => Grid.Bounds.Intersect(new Box(
        blocks.X0 * Side, blocks.X1 * Side, blocks.Y0 * Side, blocks.Y1 * Side, blocks.Z0 * Side, blocks.Z1 * Side));

    public int IndexOf(int i, int j, int k) => (((i * Bounds.Y1) + j) * Bounds.Z1) + k;

    /// <summary>The blocks that hold every cube of this side and anchor on a cell of <paramref name="blocks"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Box Outer(in Box blocks, int anchor, long side)
    {
        (int x0, int x1) = Outer(x, blocks.X0, blocks.X1, AxisPiece.LowRateOf(anchor, 0), side);
        (int y0, int y1) = Outer(y, blocks.Y0, blocks.Y1, AxisPiece.LowRateOf(anchor, 1), side);
        (int z0, int z1) = Outer(z, blocks.Z0, blocks.Z1, AxisPiece.LowRateOf(anchor, 2), side);
        return new Box(x0, x1, y0, y1, z0, z1);
    }

    /// <summary>The blocks that lie within every one of those cubes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Box Inner(in Box blocks, int anchor, long side)
    {
        (int x0, int x1) = Inner(x, blocks.X0, blocks.X1, AxisPiece.LowRateOf(anchor, 0), side);
        (int y0, int y1) = Inner(y, blocks.Y0, blocks.Y1, AxisPiece.LowRateOf(anchor, 1), side);
        (int z0, int z1) = Inner(z, blocks.Z0, blocks.Z1, AxisPiece.LowRateOf(anchor, 2), side);
        return new Box(x0, x1, y0, y1, z0, z1);
    }

    /// <summary>The blocks within some distance of these.</summary>
    public Box Around(Box blocks, long distance) => Outer(blocks, CubeRules.Centred, 2 * distance);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static (int First, int End) Outer(in WindowAxis axis, int first, int end, int lowRate, long side)
    {
        long below = (side * lowRate) >> 1;
        int low = axis.CellAt(axis.Edge(first) - below), high = axis.CellAt(axis.Edge(end) + side - below - 1);
        return (Math.Max(low, 0), Math.Min(high + 1, axis.Count));
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static (int First, int End) Inner(in WindowAxis axis, int first, int end, int lowRate, long side)
    {
        long below = (side * lowRate) >> 1;
        return (axis.CellAt(axis.Edge(end) - below - 1) + 1, axis.CellAt(axis.Edge(first) + side - below));
    }

    private WindowAxis AxisOf(Axis cells, FixedPoint scale)
    {
        var edgesM = new double[((cells.Count + Side - 1) / Side) + 1];
        for (int edge = 0; edge < edgesM.Length; edge++)
        {
            edgesM[edge] = cells.EdgesM[Math.Min(edge * Side, cells.Count)];
        }

        return new WindowAxis(new Axis(edgesM), 0, edgesM.Length - 1, scale);
    }
}
