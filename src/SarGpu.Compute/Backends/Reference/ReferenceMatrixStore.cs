using System.Numerics;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>Each cube's matrix as the sum over its cells, each by the part of its volume inside.</summary>
internal sealed class ReferenceMatrixStore(MatrixStoreSize size) : IMatrixStore
{
    private double[][] matrices = [];

    public void Form(ICellMatrices cells, ReadOnlySpan<Cube> cubes, ReadOnlySpan<double> factors, double total)
    {
        Grid grid = cells.Grid;
        Integrate(cells, [.. cubes.ToArray().Select(cube => new[] { cube.Extent(grid, 0), cube.Extent(grid, 1), cube.Extent(grid, 2) })], factors);
    }

    public void Form(ICellMatrices cells, ReadOnlySpan<Box> boxes, int step, ReadOnlySpan<double> factors, double total)
    {
        (double[] x, double[] y, double[] z) = (cells.Grid.X.EdgesM, cells.Grid.Y.EdgesM, cells.Grid.Z.EdgesM);
        Integrate(
            cells, [.. boxes.ToArray().Select(box => new[] { (x[box.X0], x[box.X1]), (y[box.Y0], y[box.Y1]), (z[box.Z0], z[box.Z1]) })], factors);
    }

    public void Load(ReadOnlySpan<float> matrices) => this.matrices = [.. matrices.ToArray().Select(value => (double)value).Chunk(size.Numbers)];

    public ReadOnlySpan<float> Read(int first, int count) =>
        matrices.Skip(first).Take(count).SelectMany(matrix => matrix).Select(value => (float)value).ToArray();

    public void FindPeaks(int first, int count, in ChosenDrives chosen, Span<float> peaks, Span<int> winners)
    {
        peaks.Fill(float.NegativeInfinity);
        for (int drive = 0; drive < peaks.Length; drive++)
        {
            for (int cube = 0; cube < count; cube++)
            {
                double value = Trace(matrices[first + cube], chosen[drive]);
                if ((float)value > peaks[drive])
                {
                    (peaks[drive], winners[drive]) = ((float)value, cube);
                }
            }
        }
    }

    public void Evaluate(int first, int count, in ChosenDrives chosen, Span<float> values)
    {
        int drives = chosen.Count;
        for (int at = 0; at < count * drives; at++)
        {
            values[at] = (float)Trace(matrices[first + (at / drives)], chosen[at % drives]);
        }
    }

    public void Dispose()
    {
    }

    private static double Trace(double[] matrix, ReadOnlySpan<float> covariance)
    {
        double value = 0;
        for (int at = 0; at < matrix.Length; at++)
        {
            value += matrix[at] * covariance[at];
        }

        return value;
    }

    private static Box CellsUnder(Grid grid, (double LowM, double HighM)[] extent) => grid.Bounds.Intersect(new Box(
        grid.X.CellAt(extent[0].LowM), grid.X.CellAt(extent[0].HighM) + 1,
        grid.Y.CellAt(extent[1].LowM), grid.Y.CellAt(extent[1].HighM) + 1,
        grid.Z.CellAt(extent[2].LowM), grid.Z.CellAt(extent[2].HighM) + 1));

    private static double InsideM(Axis axis, int cell, (double LowM, double HighM) extent) =>
        Math.Min(axis.EdgesM[cell + 1], extent.HighM) - Math.Max(axis.EdgesM[cell], extent.LowM);

    private static void Add(double[] sum, double factor, Grid grid, (double, double)[] extent, Box box, Func<int, int, int, double[]> matrixOf)
    {
        for (int i = box.X0; i < box.X1; i++)
        {
            for (int j = box.Y0; j < box.Y1; j++)
            {
                for (int k = box.Z0; k < box.Z1; k++)
                {
                    double weight = factor * InsideM(grid.X, i, extent[0]) * InsideM(grid.Y, j, extent[1]) * InsideM(grid.Z, k, extent[2]);
                    double[] matrix = matrixOf(i, j, k);
                    for (int at = 0; at < sum.Length; at++)
                    {
                        sum[at] += weight * matrix[at];
                    }
                }
            }
        }
    }

    private void Integrate(ICellMatrices cells, (double LowM, double HighM)[][] extents, ReadOnlySpan<double> factors)
    {
        Grid grid = cells.Grid;
        Box[] boxes = [.. extents.Select(extent => CellsUnder(grid, extent))];
        Box region = boxes.Aggregate((a, b) => a.Union(b));
        matrices = [.. boxes.Select(_ => new double[size.Numbers])];
        foreach (Box chunk in new BoxChunks(region, (1 << 20) / size.Numbers))
        {
            double[][] local = CellMatrices(cells, chunk);
            for (int cube = 0; cube < boxes.Length; cube++)
            {
                Add(matrices[cube], factors[cube], grid, extents[cube], boxes[cube].Intersect(chunk), (i, j, k) => local[chunk.OffsetOf(i, j, k)]);
            }
        }
    }

    private double[][] CellMatrices(ICellMatrices cells, Box box)
    {
        var values = new float[box.CellCount * cells.FloatsPerCell];
        cells.Read(box, values);
        return [.. values.Chunk(cells.FloatsPerCell).Select(cell =>
            cells.Mask.Select((mask, at) => mask * (cells.AreFields ? Product(cell, at / size.Sources, at % size.Sources) : cell[at])).ToArray())];
    }

    private double Product(float[] fields, int k, int l)
    {
        Complex Field(int source, int axis) => new(fields[(2 * axis * size.Sources) + source], fields[(((2 * axis) + 1) * size.Sources) + source]);

        Complex sum = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            sum += Complex.Conjugate(Field(k, axis)) * Field(l, axis);
        }

        return sum.Real + sum.Imaginary;
    }
}
