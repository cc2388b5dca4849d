using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>One worker's cubes on their way to the results, which take a lock.</summary>
internal sealed unsafe class CubeBuffer(Tile tile, SweepJob job, int massIndex)
{
    private readonly Cube[] cubes = new Cube[256];
    private int count;

    /// <summary>The job's floor, as of the last <see cref="Flush"/>.</summary>
    public double FloorWKg { get; private set; }

    /// <summary>Takes those of the lanes' cubes that reach the floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(uint lanes, int i, int j, int k, int anchor, double* sides, double* averagesWKg)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            if (averagesWKg[lane] >= FloorWKg)
            {
                cubes[count++] = new Cube(tile.IndexIn(job.Scene.Grid, i, j, k + lane), (CubeAnchor)anchor, sides[lane] / job.Scale.PerM, averagesWKg[lane]);
                if (count == cubes.Length)
                {
                    Flush();
                }
            }
        }
    }

    public void Flush()
    {
        if (count > 0)
        {
            job.Results.Offer(massIndex, cubes.AsSpan(0, count));
        }

        (count, FloorWKg) = (0, job.Results.FloorWKg(massIndex));
    }
}
