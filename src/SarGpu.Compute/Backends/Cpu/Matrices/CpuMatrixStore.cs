using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Mimo;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>
/// Forms matrices by sweeping one plane of a summed-volume table along x. A cube is the difference of the table across its two x faces,
/// so it is visited at the two edges on either side of each. Memory does not grow with a cube's side, and the plane stays in the cache.
/// </summary>
internal sealed class CpuMatrixStore<T>(MatrixStoreSize size) : IMatrixStore
    where T : struct, ISimdLanes<T>
{
    private const int VisitsPerCube = 4, ReadBytes = 2 << 20;

    private readonly float[] matrices = GC.AllocateUninitializedArray<float>(size.Capacity * size.Numbers);
    private readonly PeakFinder<T> finder = new(size.Numbers);
    private readonly CubeFaces[] faces = new CubeFaces[size.Capacity];
    private readonly int[] visits = new int[VisitsPerCube * size.Capacity];
    private readonly int[] sumOf = new int[size.Capacity];
    private readonly Stack<int> freeSums = new();
    private readonly RunningTable<T> table = new(size.Sources);

    // Only the cubes that the plane is crossing hold a sum, so most of this is never touched.
    private double[]? sums;
    private int sumsUsed;
    private CoarseCells<T>? coarse;

    public void Form(ICellMatrices cells, ReadOnlySpan<Cube> cubes, ReadOnlySpan<double> factors, double total) =>
        Integrate(cells, CubeRegion.Locate(cells.Grid, cubes, faces), factors);

    public void Form(ICellMatrices cells, ReadOnlySpan<Box> boxes, int step, ReadOnlySpan<double> factors, double total)
    {
        step = cells.AreFields ? step : 1;
        if (step > 1 && coarse?.Serves(cells, step) != true)
        {
            coarse = new CoarseCells<T>(cells, size.Sources, step, Math.Min(size.TableBytes / 8, ReadBytes));
        }

        Integrate(step > 1 ? coarse! : cells, CubeRegion.Locate(boxes, step, faces), factors);
    }

    public void Load(ReadOnlySpan<float> matrices) => matrices.CopyTo(this.matrices);

    public ReadOnlySpan<float> Read(int first, int count) => matrices.AsSpan(first * size.Numbers, count * size.Numbers);

    public void FindPeaks(int first, int count, ReadOnlySpan<float> covariances, Span<float> peaks, Span<int> winners) =>
        finder.Find(Read(first, count), covariances, peaks, winners);

    public void Evaluate(int first, int count, ReadOnlySpan<float> covariances, Span<float> values) =>
        finder.Evaluate(Read(first, count), covariances, values);

    public void Dispose()
    {
    }

    private static int EdgeOf(in CubeFaces cube, int visit) => (visit < 2 ? cube.LowX.Cell : cube.HighX.Cell) + (visit & 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTo(Span<float> matrix, ReadOnlySpan<double> sum, double factor, float[] mask)
    {
        int at = 0;
        for (; at <= matrix.Length - Vector<float>.Count; at += Vector<float>.Count)
        {
            Vector<double> low = new(sum[at..]), high = new(sum[(at + Vector<double>.Count)..]);
            (new Vector<float>(matrix[at..]) + (Vector.Narrow(low * factor, high * factor) * new Vector<float>(mask, at))).CopyTo(matrix[at..]);
        }

        for (; at < matrix.Length; at++)
        {
            matrix[at] += (float)(sum[at] * factor) * mask[at];
        }
    }

    /// <summary>Forms the matrices within the faces that were located, one for each factor.</summary>
    private void Integrate(ICellMatrices cells, Box region, ReadOnlySpan<double> factors)
    {
        sums ??= GC.AllocateUninitializedArray<double>(size.Capacity * table.Stride);
        matrices.AsSpan(0, factors.Length * size.Numbers).Clear();
        long bytesPerPoint = (sizeof(double) * table.Stride) + (sizeof(float) * cells.FloatsPerCell);
        foreach (Box part in CubeRegion.Parts(region, size.TableBytes / 2 / bytesPerPoint, planar: true))
        {
            int[] ends = ScheduleVisits(part, CubesIn(part, factors.Length));
            table.Start(part, cells);
            for (int edge = 0, at = 0; at < ends[^1]; edge++)
            {
                if (edge > 0)
                {
                    table.AddPlane(part.X0 + edge - 1, cells);
                }

                for (; at < ends[edge]; at++)
                {
                    Visit(visits[at] / VisitsPerCube, visits[at] % VisitsPerCube, factors, cells.Mask);
                }
            }
        }
    }

    /// <summary>The cubes that overlap a part, row by row, so that each finds most of its points in the cache.</summary>
    private int[] CubesIn(Box part, int count)
    {
        int[] cubes = [.. Enumerable.Range(0, count).Where(cube => !faces[cube].Cells().Intersect(part).IsEmpty)];
        Array.Sort(Array.ConvertAll(cubes, cube => ((long)faces[cube].LowY.Cell << 32) + faces[cube].LowZ.Cell), cubes);
        return cubes;
    }

    /// <summary>A counting sort of the cubes' visits by x edge. Returns where each edge's visits end.</summary>
    private int[] ScheduleVisits(Box part, int[] cubes)
    {
        int[] ends = new int[part.Nx + 2];
        for (int at = 0; at < VisitsPerCube * cubes.Length; at++)
        {
            ends[EdgeOf(faces[cubes[at / VisitsPerCube]], at % VisitsPerCube) - part.X0 + 1]++;
        }

        for (int edge = 1; edge < ends.Length; edge++)
        {
            ends[edge] += ends[edge - 1];
        }

        for (int at = 0; at < VisitsPerCube * cubes.Length; at++)
        {
            (int cube, int visit) = (cubes[at / VisitsPerCube], at % VisitsPerCube);
            visits[ends[EdgeOf(faces[cube], visit) - part.X0]++] = (cube * VisitsPerCube) + visit;
        }

        return ends;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(int cube, int visit, ReadOnlySpan<double> factors, float[] mask)
    {
        ref readonly CubeFaces cut = ref faces[cube];
        if (visit == 0)
        {
            sumOf[cube] = freeSums.TryPop(out int free) ? free : table.Stride * sumsUsed++;
            sums.AsSpan(sumOf[cube], table.Stride).Clear();
        }

        Span<double> sum = sums.AsSpan(sumOf[cube], table.Stride);
        double part = visit < 2 ? cut.LowX.Part : cut.HighX.Part;
        double weight = (visit < 2 ? -1 : 1) * ((visit & 1) == 0 ? 1 - part : part);
        if (weight != 0)
        {
            table.AddRectangle(cut, weight, sum);
        }

        if (visit == VisitsPerCube - 1)
        {
            AddTo(matrices.AsSpan(cube * size.Numbers, size.Numbers), sum, factors[cube], mask);
            freeSums.Push(sumOf[cube]);
        }
    }
}
