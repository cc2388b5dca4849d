using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Distant;

/// <summary>The unused cells whose face cubes outgrew the window, such as a sliver far from the body. They wait, and are solved in groups of neighbours.</summary>
/// <param name="job">The sweep that they come from.</param>
/// <param name="body">A box outside which there is no tissue.</param>
/// <param name="groupCells">The most cells in a group.</param>
internal sealed class DistantCubes(SweepJob job, Box body, int groupCells)
{
    /// <summary>Six searches with their boxes, their places in the lists of a pass, and four waiting cells.</summary>
    public const int BytesPerCell = 4096;

    /// <summary>One cell's distant cubes take about as long as sweeping this many cells.</summary>
    public const int CellsOfSweep = 500;

    private const int WaitingGroups = 4;

    private DistantSearch? search;
    private long solved;

    /// <summary>The cells so far, solved or waiting.</summary>
    public long Count
    {
        get
        {
            long count = solved;
            for (int massIndex = 0; massIndex < job.Bounds.Length; massIndex++)
            {
                count += job.Results.Distant(massIndex).Count;
            }

            return count;
        }
    }

    /// <summary>The least doubling of a reach that would have left no more than some of the solved cells distant.</summary>
    public long ReachLeaving(long reach, long cells)
    {
        while (reach is > 0 and < CubeBounds.LongestSide && search?.CellsBeyond(reach) > cells)
        {
            reach *= 2;
        }

        return Math.Min(reach, CubeBounds.LongestSide);
    }

    public void SolveIfMany()
    {
        for (int massIndex = 0; massIndex < job.Bounds.Length; massIndex++)
        {
            if (job.Results.Distant(massIndex).Count > WaitingGroups * groupCells)
            {
                Solve(massIndex);
            }
        }
    }

    public void Solve()
    {
        for (int massIndex = 0; massIndex < job.Bounds.Length; massIndex++)
        {
            if (job.Results.Distant(massIndex).Count > 0)
            {
                Solve(massIndex);
            }
        }
    }

    private void Solve(int massIndex)
    {
        Grid grid = job.Scene.Grid;
        search ??= new DistantSearch(job, body, groupCells);
        Span<long> cells = CollectionsMarshal.AsSpan(job.Results.Distant(massIndex));

        // A group reads the box around all its cubes, so the two hands of a body are better kept apart.
        double blockM = 8 * job.Bounds[massIndex].MaxSide / job.Scale.PerM;
        long Block(Axis axis, int cell) => Math.Min((long)((axis.EdgesM[cell] - axis.EdgesM[0]) / blockM), (1 << 20) - 1);
        var keys = new long[cells.Length];
        for (int at = 0; at < cells.Length; at++)
        {
            (int i, int j, int k) = grid.CellOf(cells[at]);
            keys[at] = (Block(grid.X, i) << 40) | (Block(grid.Y, j) << 20) | Block(grid.Z, k);
        }

        keys.AsSpan().Sort(cells);
        for (int first = 0, end; first < cells.Length; first = end)
        {
            end = keys.AsSpan().LastIndexOf(keys[first]) + 1;
            cells[first..end].Sort();
            for (int group = first; group < end; group += groupCells)
            {
                search.Solve(massIndex, cells[group..Math.Min(group + groupCells, end)]);
            }
        }

        solved += cells.Length;
        job.Results.Distant(massIndex).Clear();
    }
}
