using ILGPU;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Mimo;

/// <summary>
/// A summed-volume table of matrices over a brick of cells, in 64-bit fixed point. It has a point at every corner, z fastest,
/// and a point's N² numbers lie together, so that threads which differ in the number read neighbouring memory.
/// </summary>
internal struct MatrixTable
{
    public ArrayView<long> Sums;
    public int X0, Y0, Z0, Nx, Ny, Nz, Sources;

    public readonly int Numbers => Sources * Sources;

    public readonly int At(int i, int j, int k) => ((((i * (Ny + 1)) + j) * (Nz + 1)) + k) * Numbers;
}

internal struct MatrixCells
{
    public MatrixTable Table;

    /// <summary>For each source six bricks of field and one of conductivity; or, if <see cref="AreFields"/> is 0, each cell's packed matrix.</summary>
    public ArrayView<float> Values;

    /// <summary>Each number's factor: the two sources' amplitudes, or 0 across frequencies.</summary>
    public ArrayView<float> Gains;

    /// <summary>The widths along x, then y, then z, scaled so that their product is the cell's volume in the table's unit.</summary>
    public ArrayView<float> Widths;

    public int AreFields;
}

/// <summary>Lines of <see cref="Length"/> table entries, <see cref="Step"/> apart.</summary>
internal struct MatrixLines
{
    public ArrayView<long> Sums;
    public int Length, Step;
}

internal struct MatrixCubes
{
    public MatrixTable Table;
    public ArrayView<CubeFaces> Faces;
    public ArrayView<float> Factors, Matrices;

    /// <summary>The number at which this launch starts.</summary>
    public int First;
}

internal struct MatrixPeaks
{
    public ArrayView<float> Matrices;

    /// <summary>Number by number, with the drives side by side.</summary>
    public ArrayView<float> Covariances;

    /// <summary>For each slice of matrices, each drive's best.</summary>
    public ArrayView<float> Peaks;

    public ArrayView<int> Winners;
    public int Count, Numbers, Drives, SliceLength;

    /// <summary>The drive and slice at which this launch starts.</summary>
    public int First;
}

internal static class MatrixKernels
{
    private const int PartBits = 24;

    /// <summary>One thread for each number of each row of cells: forms the cells' values and sums them along z.</summary>
    public static void SumRows(Index1D index, MatrixCells cells)
    {
        MatrixTable table = cells.Table;
        int number = index % table.Numbers, row = index / table.Numbers, i = row / table.Ny, j = row % table.Ny;
        int at = table.At(i + 1, j + 1, 1) + number;
        float area = cells.Widths[i] * cells.Widths[table.Nx + j];
        long sum = 0;
        for (int k = 0; k < table.Nz; k++, at += table.Numbers)
        {
            int cell = (row * table.Nz) + k;
            float value = cells.AreFields != 0 ? Product(cells, cell, number) : cells.Values[(cell * table.Numbers) + number];
            sum += (long)(value * cells.Gains[number] * (area * cells.Widths[table.Nx + table.Ny + k]));
            table.Sums[at] = sum;
        }
    }

    /// <summary>One thread for each line: a running sum along y or x.</summary>
    public static void SumLines(Index1D index, MatrixLines lines)
    {
        int at = (index / lines.Step * lines.Step * lines.Length) + (index % lines.Step);
        long sum = 0;
        for (int n = 0; n < lines.Length; n++, at += lines.Step)
        {
            sum += lines.Sums[at];
            lines.Sums[at] = sum;
        }
    }

    /// <summary>One thread for each number of each cube: adds the integral over the cube's part of the brick.</summary>
    public static void AddCubes(Index1D thread, MatrixCubes cubes)
    {
        int index = cubes.First + thread;
        MatrixTable table = cubes.Table;
        int cube = index / table.Numbers, number = index % table.Numbers;
        CubeFaces faces = cubes.Faces[cube];
        Face low = faces.LowX.Within(table.X0, table.Nx), high = faces.HighX.Within(table.X0, table.Nx);
        long sum = Between(Rectangle(table, faces, high.Cell, number), Rectangle(table, faces, high.Cell + 1, number), high.Part)
            - Between(Rectangle(table, faces, low.Cell, number), Rectangle(table, faces, low.Cell + 1, number), low.Part);
        cubes.Matrices[index] += sum * cubes.Factors[cube];
    }

    /// <summary>One thread for each drive and slice of matrices. Neighbouring threads share the matrix and read neighbouring drives.</summary>
    public static void FindPeaks(Index1D thread, MatrixPeaks search)
    {
        int index = search.First + thread;
        int drive = index % search.Drives, first = index / search.Drives * search.SliceLength;
        int end = Math.Min(first + search.SliceLength, search.Count), winner = first;
        float peak = float.MinValue;
        for (int cube = first; cube < end; cube++)
        {
            float value = 0;
            for (int number = 0; number < search.Numbers; number++)
            {
                value += search.Matrices[(cube * search.Numbers) + number] * search.Covariances[(number * search.Drives) + drive];
            }

            winner = value > peak ? cube : winner;
            peak = value > peak ? value : peak;
        }

        search.Peaks[index] = peak;
        search.Winners[index] = winner;
    }

    private static float Product(in MatrixCells cells, int cell, int number)
    {
        int count = cells.Table.Nx * cells.Table.Ny * cells.Table.Nz;
        int k = (number / cells.Table.Sources * 7 * count) + cell, l = (number % cells.Table.Sources * 7 * count) + cell;
        float sum = 0;
        for (int re = 0; re < 6 * count; re += 2 * count)
        {
            sum += MatrixFormulas.Packed<OneLane>(
                new(cells.Values[k + re]), new(cells.Values[k + re + count]), new(cells.Values[l + re]), new(cells.Values[l + re + count])).Value;
        }

        return sum * cells.Values[k + (6 * count)];
    }

    private static long Rectangle(in MatrixTable table, in CubeFaces faces, int i, int number)
    {
        Face low = faces.LowY.Within(table.Y0, table.Ny), high = faces.HighY.Within(table.Y0, table.Ny);
        return Between(Strip(table, faces, i, high.Cell, number), Strip(table, faces, i, high.Cell + 1, number), high.Part)
            - Between(Strip(table, faces, i, low.Cell, number), Strip(table, faces, i, low.Cell + 1, number), low.Part);
    }

    private static long Strip(in MatrixTable table, in CubeFaces faces, int i, int j, int number)
    {
        Face low = faces.LowZ.Within(table.Z0, table.Nz), high = faces.HighZ.Within(table.Z0, table.Nz);
        int below = table.At(i, j, low.Cell) + number, above = table.At(i, j, high.Cell) + number;
        return Between(table.Sums[above], table.Sums[above + table.Numbers], high.Part)
            - Between(table.Sums[below], table.Sums[below + table.Numbers], low.Part);
    }

    /// <summary>In whole numbers, since a float would round away a cube's share of a large sum.</summary>
    private static long Between(long from, long to, float part)
    {
        long step = to - from, share = (int)(part * (1 << PartBits));
        return from + ((step >> PartBits) * share) + (((step & ((1L << PartBits) - 1)) * share) >> PartBits);
    }
}
