using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Mimo;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>
/// One plane of a summed-volume table of matrices: at each corner (y, z), the integral over all cells below it in the planes added so far.
/// A point's N² numbers lie together, so every loop runs along them.
/// </summary>
internal sealed unsafe class RunningTable<T>(int sources)
    where T : struct, ISimdLanes<T>
{
    private double[] table = [], below = [];
    private float[] plane = [], products = [];
    private Box part;

    /// <summary>N², rounded up to an odd number of vectors, so that a cube's points do not share a set of the cache.</summary>
    public int Stride { get; } = ((((sources * sources) + Vector<float>.Count - 1) / Vector<float>.Count) | 1) * Vector<float>.Count;

    private int RowLength => (part.Nz + 1) * Stride;

    public void Start(Box cells, ICellMatrices source)
    {
        // Vectors run past the end of a cell's numbers, so the buffers end in spare room.
        part = cells;
        Reserve(ref table, (part.Ny + 1) * RowLength).Clear();
        Reserve(ref below, RowLength);
        Reserve(ref plane, (part.Ny * part.Nz * source.FloatsPerCell) + (2 * T.Count));
        Reserve(ref products, (part.Nz * sources * sources) + (2 * T.Count));
    }

    public void AddPlane(int i, ICellMatrices cells)
    {
        int rowFloats = part.Nz * cells.FloatsPerCell;
        cells.Read(part with { X0 = i, X1 = i + 1 }, plane.AsSpan(0, part.Ny * rowFloats));
        below.AsSpan(0, RowLength).Clear();
        fixed (float* values = plane, product = products)
        {
            for (int j = 0; j < part.Ny; j++)
            {
                float* row = values + (j * rowFloats);
                if (cells.AreFields)
                {
                    Multiply(row, product);
                }

                AddRow(j, cells.AreFields ? product : row, cells.Grid.X.WidthM(i) * cells.Grid.Y.WidthM(part.Y0 + j), cells.Grid.Z);
            }
        }
    }

    /// <summary>Adds the weight times the integral over the cube's extent in y and z: 16 points, as the table is bilinear within a cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRectangle(in CubeFaces cube, double weight, Span<double> sum)
    {
        Face lowY = cube.LowY.Within(part.Y0, part.Ny), highY = cube.HighY.Within(part.Y0, part.Ny);
        Face lowZ = cube.LowZ.Within(part.Z0, part.Nz), highZ = cube.HighZ.Within(part.Z0, part.Nz);
        if (lowY.Part == 0 && lowZ.Part == 0 && highY.Part == 1 && highZ.Part == 1)
        {
            AddCorners(lowY.Cell, highY.Cell + 1, lowZ.Cell, highZ.Cell + 1, weight, sum);
            return;
        }

        nint stride = Stride, row = RowLength, across = (highZ.Cell - lowZ.Cell) * stride;
        Vector<double> lowPartY = new(lowY.Part), highPartY = new(highY.Part), lowPartZ = new(lowZ.Part), highPartZ = new(highZ.Part), scale = new(weight);
        fixed (double* origin = table, total = sum)
        {
            double* low = origin + (lowY.Cell * row) + (lowZ.Cell * stride), high = origin + (highY.Cell * row) + (lowZ.Cell * stride);
            for (nint at = 0; at < stride; at += Vector<double>.Count)
            {
                Vector<double> upper = Between(Strip(high + at), Strip(high + row + at), highPartY);
                Vector<double> lower = Between(Strip(low + at), Strip(low + row + at), lowPartY);
                (Vector.Load(total + at) + (scale * (upper - lower))).Store(total + at);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector<double> Strip(double* point) =>
            Between(Vector.Load(point + across), Vector.Load(point + across + stride), highPartZ)
            - Between(Vector.Load(point), Vector.Load(point + stride), lowPartZ);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Between(Vector<double> from, Vector<double> to, Vector<double> part) => from + ((to - from) * part);

    private static Span<TValue> Reserve<TValue>(ref TValue[] buffer, int length)
    {
        buffer = buffer.Length >= length ? buffer : new TValue[Math.Max(length, buffer.Length * 3 / 2)];
        return buffer.AsSpan(0, length);
    }

    /// <summary>A rectangle of whole cells needs only its four corners.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCorners(nint y0, nint y1, nint z0, nint z1, double weight, Span<double> sum)
    {
        nint stride = Stride, across = (z1 - z0) * stride;
        fixed (double* origin = table, total = sum)
        {
            double* low = origin + (y0 * RowLength) + (z0 * stride), high = origin + (y1 * RowLength) + (z0 * stride);
            for (nint at = 0; at < stride; at += Vector<double>.Count)
            {
                Vector<double> upper = Vector.Load(high + across + at) - Vector.Load(high + at);
                Vector<double> lower = Vector.Load(low + across + at) - Vector.Load(low + at);
                (Vector.Load(total + at) + (weight * (upper - lower))).Store(total + at);
            }
        }
    }

    /// <summary>
    /// Each cell's matrix from its fields. What a vector writes past the end of a matrix's row is overwritten by the rows after it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(float* fields, float* matrix)
    {
        nint n = sources;
        for (int cell = part.Nz; cell > 0; cell--, fields += 6 * n, matrix += n * n)
        {
            for (nint l = (n - 1) / T.Count * T.Count; l >= 0; l -= T.Count)
            {
                T reX = T.Load(fields + l), imX = T.Load(fields + n + l), reY = T.Load(fields + (2 * n) + l), imY = T.Load(fields + (3 * n) + l);
                T reZ = T.Load(fields + (4 * n) + l), imZ = T.Load(fields + (5 * n) + l);
                for (nint k = 0; k < n; k++)
                {
                    float* own = fields + k;
                    (MatrixFormulas.Packed(T.Of(own[0]), T.Of(own[n]), reX, imX)
                        + MatrixFormulas.Packed(T.Of(own[2 * n]), T.Of(own[3 * n]), reY, imY)
                        + MatrixFormulas.Packed(T.Of(own[4 * n]), T.Of(own[5 * n]), reZ, imZ)).Store(matrix + (k * n) + l);
                }
            }
        }
    }

    /// <summary>Sums a row along z, adds that to this plane's sum over the rows below, and that to the table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int j, float* matrix, double areaM2, Axis z)
    {
        nint stride = Stride, half = Vector<double>.Count;
        double* along = stackalloc double[Stride];
        new Span<double>(along, Stride).Clear();
        fixed (double* rows = below, origin = table)
        {
            double* under = rows + stride, point = origin + ((nint)(j + 1) * RowLength) + stride;
            for (int k = part.Z0; k < part.Z1; k++, matrix += sources * sources, under += stride, point += stride)
            {
                var volumeM3 = new Vector<double>(areaM2 * z.WidthM(k));
                for (nint at = 0; at < stride; at += 2 * half)
                {
                    Vector.Widen(Vector.Load(matrix + at), out Vector<double> first, out Vector<double> second);
                    Accumulate(Accumulate(Accumulate(first * volumeM3, along + at), under + at), point + at);
                    Accumulate(Accumulate(Accumulate(second * volumeM3, along + at + half), under + at + half), point + at + half);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Accumulate(Vector<double> value, double* sum)
    {
        value += Vector.Load(sum);
        value.Store(sum);
        return value;
    }
}
