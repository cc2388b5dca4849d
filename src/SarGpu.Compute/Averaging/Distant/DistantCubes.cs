using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Volumes;

namespace SarGpu.Compute.Averaging.Distant;

/// <summary>The unused cells whose face cubes outgrew the window, such as a sliver far from the body. They wait, and are solved in groups of neighbours.</summary>
/// <param name="job">The sweep that they come from.</param>
/// <param name="body">A box outside which there is no tissue.</param>
/// <param name="groupCells">The most cells in a group.</param>
internal sealed class DistantCubes(SweepJob job, Box body, int groupCells)
{
    /// <summary>Six searches with their boxes, their places in the lists of a pass, and four waiting cells.</summary>
    public const int BytesPerCell = 4096;

    private const int WaitingGroups = 4;

    public void SolveIfMany()
    {
        for (int mass = 0; mass < job.Bounds.Length; mass++)
        {
            if (job.Tally.Distant(mass).Count > WaitingGroups * groupCells)
            {
                Solve(mass);
            }
        }
    }

    public void Solve()
    {
        for (int mass = 0; mass < job.Bounds.Length; mass++)
        {
            if (job.Tally.Distant(mass).Count > 0)
            {
                Solve(mass);
            }
        }
    }

    private void Solve(int mass)
    {
        Grid grid = job.Scene.Grid;
        var search = new DistantSearch(job, body, mass);
        Span<long> cells = CollectionsMarshal.AsSpan(job.Tally.Distant(mass));

        // A group reads the box around all its cubes, so the two hands of a body are better kept apart.
        double blockM = 8 * job.Bounds[mass].MaxSide / job.Scale.PerM;
        long Block(Axis axis, int cell) => Math.Min((long)((axis.EdgesM[cell] - axis.EdgesM[0]) / blockM), (1 << 20) - 1);
        var keys = new (long Block, long Cell)[cells.Length];
        for (int at = 0; at < cells.Length; at++)
        {
            (int i, int j, int k) = grid.CellOf(cells[at]);
            keys[at] = ((Block(grid.X, i) << 40) | (Block(grid.Y, j) << 20) | Block(grid.Z, k), cells[at]);
        }

        keys.AsSpan().Sort(cells);
        for (int first = 0, end = 1; first < cells.Length; end++)
        {
            if (end == cells.Length || end - first == groupCells || keys[end].Block != keys[first].Block)
            {
                search.Solve(cells[first..end]);
                first = end;
            }
        }

        job.Tally.Distant(mass).Clear();
    }
}
