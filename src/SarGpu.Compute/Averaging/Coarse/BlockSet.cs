using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Coarse;

/// <summary>Some of the blocks of a grid.</summary>
internal sealed class BlockSet(BlockGrid grid)
{
    private readonly bool[] members = new bool[grid.Bounds.CellCount];

    /// <summary>The blocks that hold these cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static BlockSet Holding(BlockGrid grid, long[] cells)
    {
        var set = new BlockSet(grid);
        foreach (long cell in cells)
        {
            (int i, int j, int k) = grid.Grid.CellOf(cell);
            set.Row(i / grid.Side, j / grid.Side)[k / grid.Side] = true;
        }

        return set;
    }

    public Span<bool> Row(int i, int j) => members.AsSpan(grid.IndexOf(i, j, 0), grid.Bounds.Z1);

    /// <summary>The smallest box around the members in <paramref name="blocks"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Box Within(in Box blocks)
    {
        int x0 = int.MaxValue, y0 = int.MaxValue, z0 = int.MaxValue, x1 = 0, y1 = 0, z1 = 0;
        for (int i = blocks.X0; i < blocks.X1; i++)
        {
            for (int j = blocks.Y0; j < blocks.Y1; j++)
            {
                Span<bool> row = Row(i, j);
                int first = blocks.Z0, end = blocks.Z1;
                while (first < end && !row[first])
                {
                    first++;
                }

                while (first < end && !row[end - 1])
                {
                    end--;
                }

                if (first < end)
                {
                    (x0, x1) = (Math.Min(x0, i), i + 1);
                    (y0, y1) = (Math.Min(y0, j), Math.Max(y1, j + 1));
                    (z0, z1) = (Math.Min(z0, first), Math.Max(z1, end));
                }
            }
        }

        return x1 > 0 ? new Box(x0, x1, y0, y1, z0, z1) : default;
    }
}
