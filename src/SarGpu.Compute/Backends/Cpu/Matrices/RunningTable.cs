using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Mimo;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>
/// One plane of a summed-volume table of one slice of the matrices: at each corner (y, z), the integral over all cells below it
/// in the planes added so far. Only differences along x are read, so a plane need only be added where it crosses a cube. A point's
/// numbers lie together, so every loop runs along them.
/// </summary>
internal sealed unsafe class RunningTable
{
    private const int CellsAhead = 6;

    private readonly MatrixSlice slice;
    private readonly Grid grid;
    private readonly Box part;
    private readonly nint length, stride, rowLength;
    private readonly double* table;
    private readonly double[] widthsZM;

    public RunningTable(MatrixSlice slice, Grid grid, Box part, double[] widthsZM, Arena arena)
    {
        (this.slice, this.grid, this.part, this.widthsZM) = (slice, grid, part, widthsZM);
        (length, stride) = (slice.Vectors * MatrixSlice.Width, Stride(slice));
        rowLength = (part.Nz + 1) * stride;
        table = arena.TakeZeroed<double>((part.Ny + 1L) * rowLength);
    }

    /// <summary>The doubles of a point: an odd number of vectors, so that a cube's points do not share a set of the cache.</summary>
    public static int Stride(MatrixSlice slice) => (slice.Vectors | 1) * MatrixSlice.Width;

    /// <summary>Sums each row along z, adds that to this plane's sum over the rows below, and that to the table.</summary>
    /// <param name="slab">The cells.</param>
    /// <param name="held">The plane's place in the slab.</param>
    /// <param name="cells">What the slab holds of it, counted within the part.</param>
    /// <param name="scratch">Room for one row of the table. Its first point, which would always be 0, holds the sum along the row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddPlane(CellSlab slab, int held, Box cells, double* scratch)
    {
        float* rows = slab.Rows(slice, held), columns = slab.Columns(slice, held);
        ReadOnlySpan<double> widthsM = widthsZM.AsSpan(cells.Z0, cells.Nz);
        new Span<double>(scratch, (cells.Nz + 1) * (int)stride).Clear();
        for (int j = cells.Y0; j < cells.Y1; j++)
        {
            new Span<double>(scratch, (int)length).Clear();
            nint cell = (nint)(j - cells.Y0) * cells.Nz * slab.CellStep;
            double areaM2 = grid.X.WidthM(part.X0 + cells.X0) * grid.Y.WidthM(part.Y0 + j);
            double* point = table + ((j + 1) * rowLength) + (cells.Z0 * stride);
            if (slab.HoldsFields)
            {
                AddProducts(rows + cell, columns + cell, areaM2, widthsM, scratch, point);
            }
            else
            {
                AddMatrices(rows + cell, slab.CellStep, areaM2, widthsM, scratch, point);
            }
        }
    }

    /// <summary>
    /// Adds the weight times the integral over a cube's extent in y and z to a sum, or starts the sum with it.
    /// That takes 16 points, as the table is bilinear within a cell, or 4 for whole cells.
    /// </summary>
    /// <param name="cube">Its faces, counted within the part.</param>
    /// <param name="weight">The share of this edge along x.</param>
    /// <param name="before">The sum so far.</param>
    /// <param name="sum">Where the new sum goes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRectangle(in CubeFaces cube, double weight, double* before, double* sum)
    {
        nint next = stride, row = rowLength, across = (cube.HighZ.Cell - cube.LowZ.Cell) * next, count = length;
        double* low = table + (cube.LowY.Cell * row) + (cube.LowZ.Cell * next), high = low + ((cube.HighY.Cell - cube.LowY.Cell) * row);
        if (cube.LowY.Part == 0 && cube.LowZ.Part == 0 && cube.HighY.Part == 1 && cube.HighZ.Part == 1)
        {
            AddCorners(low, high + row, across + next, weight, before, sum);
            return;
        }

        Vector<double> z0 = new(cube.LowZ.Part - 1.0), z1 = new(-cube.LowZ.Part), z2 = new(1.0 - cube.HighZ.Part), z3 = new(cube.HighZ.Part);
        Vector<double> y0 = new(weight * (cube.LowY.Part - 1.0)), y1 = new(weight * -cube.LowY.Part);
        Vector<double> y2 = new(weight * (1.0 - cube.HighY.Part)), y3 = new(weight * cube.HighY.Part);
        nint last = across + next;
        double* low1 = low + row, high1 = high + row;
        for (double* end = sum + count; sum < end; sum += Vector<double>.Count, before += Vector<double>.Count)
        {
            Vector<double> total = Vector.MultiplyAddEstimate(Strip(low, next, across, last, z0, z1, z2, z3), y0, Vector.Load(before));
            total = Vector.MultiplyAddEstimate(Strip(low1, next, across, last, z0, z1, z2, z3), y1, total);
            total = Vector.MultiplyAddEstimate(Strip(high, next, across, last, z0, z1, z2, z3), y2, total);
            Vector.MultiplyAddEstimate(Strip(high1, next, across, last, z0, z1, z2, z3), y3, total).Store(sum);
            low += Vector<double>.Count;
            low1 += Vector<double>.Count;
            high += Vector<double>.Count;
            high1 += Vector<double>.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Strip(
        double* point, nint second, nint third, nint fourth, Vector<double> z0, Vector<double> z1, Vector<double> z2, Vector<double> z3)
    {
        Vector<double> sum = Vector.MultiplyAddEstimate(Vector.Load(point + second), z1, Vector.Load(point) * z0);
        return Vector.MultiplyAddEstimate(Vector.Load(point + fourth), z3, Vector.MultiplyAddEstimate(Vector.Load(point + third), z2, sum));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Term(float factor, Vector<float> values, Vector<float> sum) => Vector.MultiplyAddEstimate(new Vector<float>(factor), values, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(Vector<float> values, Vector<double> volumeM3, double* along, double* under, double* point)
    {
        nint half = Vector<double>.Count;
        Accumulate(Vector.WidenLower(values), volumeM3, along, under, point);
        Accumulate(Vector.WidenUpper(values), volumeM3, along + half, under + half, point + half);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(Vector<double> values, Vector<double> volumeM3, double* along, double* under, double* point)
    {
        Vector<double> sum = Vector.MultiplyAddEstimate(values, volumeM3, Vector.Load(along));
        sum.Store(along);
        sum += Vector.Load(under);
        sum.Store(under);
        (sum + Vector.Load(point)).Store(point);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddCorners(double* low, double* high, nint across, double weight, double* before, double* sum)
    {
        for (nint at = 0; at < length; at += Vector<double>.Count)
        {
            Vector<double> upper = Vector.Load(high + across + at) - Vector.Load(high + at), lower = Vector.Load(low + across + at) - Vector.Load(low + at);
            (Vector.Load(before + at) + (weight * (upper - lower))).Store(sum + at);
        }
    }

    // This is MatrixFormulas.Packed, with its brackets taken once for all rows.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(float* rows, float* columns, double areaM2, ReadOnlySpan<double> widthsM, double* along, double* point)
    {
        nint width = MatrixSlice.Width, next = stride, vectors = slice.Vectors;
        double* under = along;
        foreach (double widthM in widthsM)
        {
            under += next;
            point += next;
            var volumeM3 = new Vector<double>(areaM2 * widthM);
            Vector<float> reX = Vector.Load(columns), imX = Vector.Load(columns + width);
            Vector<float> reY = Vector.Load(columns + (2 * width)), imY = Vector.Load(columns + (3 * width));
            Vector<float> reZ = Vector.Load(columns + (4 * width)), imZ = Vector.Load(columns + (5 * width));
            Vector<float> sumX = reX + imX, differenceX = imX - reX, sumY = reY + imY, differenceY = imY - reY, sumZ = reZ + imZ, differenceZ = imZ - reZ;
            nint at = 0;
            for (float* own = rows, end = rows + vectors; own < end; own++, at += width)
            {
                Vector<float> packed = Term(own[width], differenceX, own[0] * sumX);
                packed = Term(own[3 * width], differenceY, Term(own[2 * width], sumY, packed));
                packed = Term(own[5 * width], differenceZ, Term(own[4 * width], sumZ, packed));
                Accumulate(packed, volumeM3, along + at, under + at, point + at);
            }

            rows += 6 * width;
            columns += 6 * width;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMatrices(float* numbers, nint cellStep, double areaM2, ReadOnlySpan<double> widthsM, double* along, double* point)
    {
        nint next = stride, count = length;
        double* under = along;
        foreach (double widthM in widthsM)
        {
            under += next;
            point += next;
            var volumeM3 = new Vector<double>(areaM2 * widthM);
            CacheLines.Prefetch(numbers + (CellsAhead * cellStep), count);
            for (nint at = 0; at < count; at += MatrixSlice.Width)
            {
                Accumulate(Vector.Load(numbers + at), volumeM3, along + at, under + at, point + at);
            }

            numbers += cellStep;
        }
    }
}
