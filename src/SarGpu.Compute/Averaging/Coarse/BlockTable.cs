using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Coarse;

/// <summary>
/// A summed-volume table over a box of blocks, with nothing outside it. Add the blocks' values, accumulate each plane
/// and then the planes, and read any box in eight steps.
/// </summary>
internal sealed class BlockTable(Box extent)
{
    /// <summary>More than rounding changes a sum by, as a share of the table's total.</summary>
    public const double Noise = 1e-11;

    private readonly int rowLength = extent.Nz + 1, planeLength = (extent.Ny + 1) * (extent.Nz + 1);
    private readonly double[] entries = new double[(extent.Nx + 1) * (extent.Ny + 1) * (extent.Nz + 1)];

    public double Total => entries[^1];

    /// <summary>The values of a row of blocks, until they are accumulated.</summary>
    public Span<double> Row(int i, int j) =>
        entries.AsSpan(((i - extent.X0 + 1) * planeLength) + ((j - extent.Y0 + 1) * rowLength) + 1, extent.Nz);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AccumulatePlane(int i)
    {
        for (int j = extent.Y0; j < extent.Y1; j++)
        {
            Span<double> row = Row(i, j), before = Row(i, j - 1);
            double run = 0;
            for (int k = 0; k < row.Length; k++)
            {
                run += row[k];
                row[k] = run + before[k];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AccumulatePlanes()
    {
        Span<double> before = entries, after = before[planeLength..];
        for (int at = 0; at < after.Length; at++)
        {
            after[at] += before[at];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sum(in Box blocks)
    {
        int x0 = Math.Max(blocks.X0 - extent.X0, 0), x1 = Math.Min(blocks.X1, extent.X1) - extent.X0;
        int y0 = Math.Max(blocks.Y0 - extent.Y0, 0), y1 = Math.Min(blocks.Y1, extent.Y1) - extent.Y0;
        int z0 = Math.Max(blocks.Z0 - extent.Z0, 0), z1 = Math.Min(blocks.Z1, extent.Z1) - extent.Z0;
        if (x0 >= x1 || y0 >= y1 || z0 >= z1)
        {
            return 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        double Along(int i, int j)
        {
            int row = (i * planeLength) + (j * rowLength);
            return entries[row + z1] - entries[row + z0];
        }

        return Along(x1, y1) - Along(x1, y0) - (Along(x0, y1) - Along(x0, y0));
    }
}
