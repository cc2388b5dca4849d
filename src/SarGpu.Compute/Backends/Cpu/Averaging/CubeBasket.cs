using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>One worker's cubes on their way to the tally, which takes a lock.</summary>
internal sealed unsafe class CubeBasket(Tile tile, SweepJob job, int mass)
{
    private readonly Cube[] cubes = new Cube[256];
    private int count;

    /// <summary>The tally's floor, as of the last <see cref="Flush"/>.</summary>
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
            job.Tally.Offer(mass, cubes.AsSpan(0, count));
        }

        (count, FloorWKg) = (0, job.Tally.FloorWKg(mass));
    }
}
