using System.Runtime.CompilerServices;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Mimo;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>
/// When a table that runs along x is read for each cube. A cube is the difference of the table across its two x faces,
/// so it is visited at the two edges on either side of each. Only the cubes that the table is crossing hold a sum.
/// </summary>
internal sealed class CubeVisits(int capacity)
{
    public const int PerCube = 4;

    private readonly int[] cubes = new int[capacity], visits = new int[PerCube * capacity], sums = new int[capacity];
    private readonly long[] keys = new long[capacity];
    private readonly CubeFaces[] within = new CubeFaces[capacity];
    private int[] ends = [];
    private Box[] needed = [];

    /// <summary>How many sums are held at once.</summary>
    public int Sums { get; private set; }

    /// <summary>The last edge at which a cube is visited.</summary>
    public int LastEdge { get; private set; }

    /// <summary>The visits at an edge of the part. Each is a cube's place in this plan times <see cref="PerCube"/>, plus its turn.</summary>
    public ReadOnlySpan<int> At(int edge) => visits.AsSpan(ends[edge], ends[edge + 1] - ends[edge]);

    /// <summary>The cells of one of the part's planes that lie under its cubes, counted within the part. The others would cancel.</summary>
    public Box NeededIn(int plane) => needed[plane].IsEmpty ? default : needed[plane] with { X0 = plane, X1 = plane + 1 };

    /// <summary>A cube's place in its batch.</summary>
    public int CubeOf(int place) => cubes[place];

    public int SumOf(int place) => sums[place];

    /// <summary>A cube's faces, counted within the part.</summary>
    public ref readonly CubeFaces FacesOf(int place) => ref within[place];

    /// <summary>Plans the visits to the cubes that overlap a part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Plan(ReadOnlySpan<CubeFaces> faces, Box part)
    {
        int count = Choose(faces, part);
        ends = new int[part.Nx + 3];
        for (int visit = 0; visit < PerCube * count; visit++)
        {
            ends[EdgeOf(visit) + 2]++;
        }

        for (int edge = 0; edge <= part.Nx; edge++)
        {
            LastEdge = edge == 0 || ends[edge + 2] > 0 ? edge : LastEdge;
            ends[edge + 2] += ends[edge + 1];
        }

        for (int visit = 0; visit < PerCube * count; visit++)
        {
            visits[ends[EdgeOf(visit) + 1]++] = visit;
        }

        ShareSums();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int EdgeOf(int visit) => ((visit & 2) == 0 ? within[visit / PerCube].LowX.Cell : within[visit / PerCube].HighX.Cell) + (visit & 1);

    /// <summary>Takes the cubes row by row, so that each finds most of its points in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Choose(ReadOnlySpan<CubeFaces> faces, Box part)
    {
        int count = 0;
        for (int cube = 0; cube < faces.Length; cube++)
        {
            if (!faces[cube].Cells().Intersect(part).IsEmpty)
            {
                keys[count++] = ((long)faces[cube].LowY.Cell << 42) + ((long)faces[cube].LowZ.Cell << 21) + cube;
            }
        }

        Array.Sort(keys, 0, count);
        needed = new Box[part.Nx];
        for (int place = 0; place < count; place++)
        {
            ref readonly CubeFaces cube = ref faces[cubes[place] = (int)(keys[place] & ((1 << 21) - 1))];
            ref CubeFaces cut = ref within[place];
            (cut.LowX, cut.HighX) = (cube.LowX.Within(part.X0, part.Nx), cube.HighX.Within(part.X0, part.Nx));
            (cut.LowY, cut.HighY) = (cube.LowY.Within(part.Y0, part.Ny), cube.HighY.Within(part.Y0, part.Ny));
            (cut.LowZ, cut.HighZ) = (cube.LowZ.Within(part.Z0, part.Nz), cube.HighZ.Within(part.Z0, part.Nz));
            Box cells = cut.Cells();
            foreach (ref Box plane in needed.AsSpan(cells.X0, cells.Nx))
            {
                plane = plane.Union(cells);
            }
        }

        return count;
    }

    // Each slice has sums of its own, and sees the visits in this order. So a sum is free again as soon as its cube is done.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShareSums()
    {
        var free = new Stack<int>();
        Sums = 0;
        foreach (int visit in visits.AsSpan(0, ends[^1]))
        {
            if (visit % PerCube == 0)
            {
                sums[visit / PerCube] = free.TryPop(out int sum) ? sum : Sums++;
            }
            else if (visit % PerCube == PerCube - 1)
            {
                free.Push(sums[visit / PerCube]);
            }
        }
    }
}
