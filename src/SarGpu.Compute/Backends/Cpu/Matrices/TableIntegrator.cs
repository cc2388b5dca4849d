using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Mimo;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>
/// Integrates the cells' matrices over cubes by sweeping one plane of a summed-volume table along x, so memory does not grow with a cube's side.
/// It reads a slab of planes, and takes one slice of the matrices after another through it.
/// </summary>
internal sealed unsafe class TableIntegrator(MatrixStoreSize size) : IDisposable
{
    private const int SlabBytes = 4 << 20, SpareBytes = 256 << 10, VisitsAhead = 4;

    private readonly MatrixSlice[] blocks = MatrixSlice.Blocks(size.Sources), runs = MatrixSlice.Runs(size.Numbers);
    private readonly CubeVisits visits = new(size.Capacity);
    private readonly Arena arena = new();

    /// <summary>Writes each cube's matrix, times its factor. <paramref name="region"/> holds all of their cells.</summary>
    public void Integrate(ICellMatrices cells, ReadOnlySpan<CubeFaces> faces, Box region, ReadOnlySpan<double> factors, float* matrices)
    {
        // A point takes its place in the tables, in one row of scratch, in a plane as it is read, and in the slab.
        MatrixSlice[] slices = cells.AreFields ? blocks : runs;
        long slabBytes = sizeof(float) * CellSlab.FloatsPerCell(cells), pointBytes = 2 * slabBytes;
        foreach (MatrixSlice slice in (ReadOnlySpan<MatrixSlice>)[slices[0], .. slices])
        {
            pointBytes += sizeof(double) * RunningTable.Stride(slice);
        }

        Box[] parts = [.. CubeRegion.Parts(region, size.TableBytes / 2 / pointBytes, planar: true)];
        if (parts.Length > 1)
        {
            new Span<float>(matrices, faces.Length * size.Numbers).Clear();
        }

        // The arena is as large as any part can need, so that its pages are touched once.
        long moreSlabBytes = Math.Min(SlabBytes, size.TableBytes / 8);
        arena.Reset(Math.Max(size.TableBytes / 2, 4 * pointBytes) + moreSlabBytes + (size.Capacity * size.SumBytes) + SpareBytes);
        foreach (Box part in parts)
        {
            arena.Reset(0);
            visits.Plan(faces, part);
            int planes = 1 + (int)(moreSlabBytes / (slabBytes * part.Ny * part.Nz));
            Sweep(cells, part, Math.Min(planes, part.Nx), slices, new Output(matrices, factors, cells.Mask, adds: parts.Length > 1));
        }
    }

    public void Dispose() => arena.Dispose();

    private void Sweep(ICellMatrices cells, Box part, int planes, MatrixSlice[] slices, in Output output)
    {
        var slab = new CellSlab(cells, part, planes, arena);
        double* scratch = arena.Take<double>((part.Nz + 1L) * RunningTable.Stride(slices[0]));
        double* zeros = arena.TakeZeroed<double>(RunningTable.Stride(slices[0]));
        double[] widthsZM = [.. Enumerable.Range(part.Z0, part.Nz).Select(cells.Grid.Z.WidthM)];
        var tables = new RunningTable[slices.Length];
        var sums = new double*[slices.Length];
        for (int s = 0; s < slices.Length; s++)
        {
            tables[s] = new RunningTable(slices[s], cells.Grid, part, widthsZM, arena);
            sums[s] = arena.Take<double>((long)visits.Sums * slices[s].Vectors * MatrixSlice.Width);
            Visit(0, tables[s], slices[s], sums[s], zeros, output);
        }

        for (int first = 0; first < visits.LastEdge; first += planes)
        {
            int end = Math.Min(first + planes, visits.LastEdge);
            for (int i = first; i < end; i++)
            {
                slab.Read(i - first, visits.NeededIn(i));
            }

            for (int s = 0; s < slices.Length; s++)
            {
                for (int i = first; i < end; i++)
                {
                    tables[s].AddPlane(slab, i - first, visits.NeededIn(i), scratch);
                    Visit(i + 1, tables[s], slices[s], sums[s], zeros, output);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(int edge, RunningTable table, MatrixSlice slice, double* sums, double* zeros, in Output output)
    {
        ReadOnlySpan<int> due = visits.At(edge);
        nint length = slice.Vectors * MatrixSlice.Width;
        for (int at = 0; at < due.Length; at++)
        {
            CacheLines.Prefetch(sums + (visits.SumOf(due[Math.Min(at + VisitsAhead, due.Length - 1)] / CubeVisits.PerCube) * length), length);
            (int place, int turn) = Math.DivRem(due[at], CubeVisits.PerCube);
            ref readonly CubeFaces cube = ref visits.FacesOf(place);
            double* sum = sums + (visits.SumOf(place) * length);
            double part = turn < 2 ? cube.LowX.Part : cube.HighX.Part, weight = (turn < 2 ? -1 : 1) * ((turn & 1) == 0 ? 1 - part : part);
            if (weight != 0 || turn == 0)
            {
                table.AddRectangle(cube, weight, turn == 0 ? zeros : sum, sum);
            }

            if (turn == CubeVisits.PerCube - 1)
            {
                output.Put(visits.CubeOf(place), slice, sum);
            }
        }
    }

    /// <param name="matrices">The batch.</param>
    /// <param name="factors">One for each cube.</param>
    /// <param name="mask">One for each number.</param>
    /// <param name="adds">Whether a cube may lie in several parts.</param>
    private readonly ref struct Output(float* matrices, ReadOnlySpan<double> factors, float[] mask, bool adds)
    {
        private readonly ReadOnlySpan<double> factors = factors;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Put(int cube, in MatrixSlice slice, double* sum)
        {
            double factor = factors[cube];
            float* matrix = matrices + ((nint)cube * mask.Length);
            for (int left = slice.Vectors, at = slice.First; left > 0; left--, at += slice.Step, sum += MatrixSlice.Width)
            {
                if (slice.Lanes == MatrixSlice.Width)
                {
                    Vector<float> values = Vector.Narrow(Vector.Load(sum) * factor, Vector.Load(sum + Vector<double>.Count) * factor) * new Vector<float>(mask, at);
                    (adds ? values + Vector.Load(matrix + at) : values).Store(matrix + at);
                    continue;
                }

                for (int lane = 0; lane < slice.Lanes; lane++)
                {
                    matrix[at + lane] = ((float)(sum[lane] * factor) * mask[at + lane]) + (adds ? matrix[at + lane] : 0);
                }
            }
        }
    }
}
