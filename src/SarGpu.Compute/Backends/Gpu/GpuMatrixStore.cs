using ILGPU;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Mimo;
using Grid = SarGpu.Compute.Model.Grid;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>
/// Forms matrices from a summed-volume table of each brick under the cubes. Fields, tables and matrices stay on the device;
/// a sweep brings back only each drive's best.
/// </summary>
internal sealed class GpuMatrixStore(GpuDevice device, MatrixStoreSize size) : IMatrixStore
{
    /// <summary>A table's largest sum is about 2 to this power, which leaves room for differences.</summary>
    private const int TableBits = 59;

    private const int BusyThreads = 1 << 16, LeastSlice = 16;

    // A display's watchdog ends a launch after two seconds. This many reads take a small GPU a tenth of that.
    private const int MostReads = 1 << 29, ReadsForACube = 64;

    private readonly Growing<long> table = new(device);
    private readonly Growing<float> matrices = new(device), values = new(device), gains = new(device), widths = new(device), factors = new(device);
    private readonly Growing<float> covariances = new(device), peaks = new(device);
    private readonly Growing<int> winners = new(device);
    private readonly Growing<CubeFaces> faces = new(device);
    private float[] staging = [];

    public void Form(ICellMatrices cells, ReadOnlySpan<Cube> cubes, ReadOnlySpan<double> factors, double total)
    {
        var located = new CubeFaces[cubes.Length];
        Integrate(cells, CubeRegion.Locate(cells.Grid, cubes, located), located, factors, total);
    }

    public void Form(ICellMatrices cells, ReadOnlySpan<Box> boxes, int step, ReadOnlySpan<double> factors, double total)
    {
        var located = new CubeFaces[boxes.Length];
        Integrate(cells, CubeRegion.Locate(boxes, 1, located), located, factors, total);
    }

    public void Load(ReadOnlySpan<float> matrices) => this.matrices.Holding(matrices);

    public ReadOnlySpan<float> Read(int first, int count)
    {
        Span<float> read = Staging(count * size.Numbers);
        device.Download(Part(first, count), read);
        return read;
    }

    public void FindPeaks(int first, int count, in ChosenDrives chosen, Span<float> peaks, Span<int> winners)
    {
        int drives = peaks.Length, sliceLength = (int)Math.Max(LeastSlice, (long)count * drives / BusyThreads);
        MatrixPeaks search = Search(first, count, chosen, sliceLength);
        int threads = search.Peaks.IntLength;
        (float[] slicePeaks, int[] sliceWinners) = (new float[threads], new int[threads]);
        device.Download(search.Peaks, slicePeaks.AsSpan());
        device.Download(search.Winners, sliceWinners.AsSpan());
        for (int at = 0; at < threads; at++)
        {
            if (at < drives || slicePeaks[at] > peaks[at % drives])
            {
                (peaks[at % drives], winners[at % drives]) = (slicePeaks[at], sliceWinners[at]);
            }
        }
    }

    public void Evaluate(int first, int count, in ChosenDrives chosen, Span<float> values) =>
        device.Download(Search(first, count, chosen, sliceLength: 1).Peaks, values);

    public void Dispose() =>
        Array.ForEach<IDisposable>([table, matrices, values, gains, widths, factors, covariances, peaks, winners, faces], buffer => buffer.Dispose());

    private static float[] WidthsOf(Grid grid, Box brick, double scale) =>
    [
        .. new[] { (grid.X, brick.X0, brick.Nx), (grid.Y, brick.Y0, brick.Ny), (grid.Z, brick.Z0, brick.Nz) }
            .SelectMany(((Axis Axis, int First, int Count) along) => Enumerable.Range(along.First, along.Count).Select(along.Axis.WidthM))
            .Select(widthM => (float)(widthM * Math.Cbrt(scale))),
    ];

    private void Integrate(ICellMatrices cells, Box region, CubeFaces[] located, ReadOnlySpan<double> factors, double total)
    {
        double scale = total > 0 ? Math.ScaleB(1 / total, TableBits) : 1;
        var batch = new MatrixCubes
        {
            Faces = faces.Holding(located),
            Factors = this.factors.Holding(Array.ConvertAll(factors.ToArray(), factor => (float)(factor / scale))),
            Matrices = matrices.Of(located.Length * size.Numbers),
        };
        device.Clear(batch.Matrices);
        ArrayView<float> gainOfNumber = gains.Holding(GainsOf(cells));
        long bytesPerPoint = (sizeof(long) * size.Numbers) + (sizeof(float) * (cells.FloatsPerCell + size.Sources));
        foreach (Box brick in CubeRegion.Parts(region, size.TableBytes / bytesPerPoint, planar: false))
        {
            batch.Table = Tabulate(cells, brick, gainOfNumber, scale);
            for (batch.First = 0; batch.First < batch.Matrices.Length; batch.First += MostReads / ReadsForACube)
            {
                device.Launch(MatrixKernels.AddCubes, Math.Min(batch.Matrices.IntLength - batch.First, MostReads / ReadsForACube), batch);
            }
        }
    }

    /// <summary>Finds each drive's best within each slice of matrices.</summary>
    private MatrixPeaks Search(int first, int count, in ChosenDrives chosen, int sliceLength)
    {
        int drives = chosen.Count, threads = drives * (((count - 1) / sliceLength) + 1);
        var search = new MatrixPeaks
        {
            Matrices = Part(first, count),
            Covariances = covariances.Holding(Transposed(chosen)),
            Peaks = peaks.Of(threads),
            Winners = winners.Of(threads),
            Count = count,
            Numbers = size.Numbers,
            Drives = drives,
            SliceLength = sliceLength,
        };
        int mostThreads = (int)Math.Max(MostReads / (2L * sliceLength * size.Numbers), 1);
        for (; search.First < threads; search.First += mostThreads)
        {
            device.Launch(MatrixKernels.FindPeaks, Math.Min(threads - search.First, mostThreads), search);
        }

        return search;
    }

    private float[] GainsOf(ICellMatrices cells) => cells is FieldCells fields
        ? [.. cells.Mask.Select((mask, at) => mask * fields.Amplitude(at / size.Sources) * fields.Amplitude(at % size.Sources))]
        : cells.Mask;

    private MatrixTable Tabulate(ICellMatrices cells, Box brick, ArrayView<float> gainOfNumber, double scale)
    {
        int row = (brick.Nz + 1) * size.Numbers, plane = (brick.Ny + 1) * row;
        var sums = new MatrixTable
        {
            Sums = table.Of((brick.Nx + 1) * plane),
            X0 = brick.X0,
            Y0 = brick.Y0,
            Z0 = brick.Z0,
            Nx = brick.Nx,
            Ny = brick.Ny,
            Nz = brick.Nz,
            Sources = size.Sources,
        };
        device.Clear(sums.Sums);
        device.Launch(MatrixKernels.SumRows, brick.Nx * brick.Ny * size.Numbers, new MatrixCells
        {
            Table = sums,
            Values = ValuesOf(cells, brick),
            Gains = gainOfNumber,
            Widths = widths.Holding(WidthsOf(cells.Grid, brick, scale)),
            AreFields = cells.AreFields ? 1 : 0,
        });
        device.Launch(MatrixKernels.SumLines, (brick.Nx + 1) * row, new MatrixLines { Sums = sums.Sums, Length = brick.Ny + 1, Step = row });
        device.Launch(MatrixKernels.SumLines, plane, new MatrixLines { Sums = sums.Sums, Length = brick.Nx + 1, Step = plane });
        return sums;
    }

    private ArrayView<float> ValuesOf(ICellMatrices cells, Box brick)
    {
        int count = (int)brick.CellCount;
        if (cells is not FieldCells fields)
        {
            Span<float> packed = Staging(count * cells.FloatsPerCell);
            cells.Read(brick, packed);
            return values.Holding(packed);
        }

        var reader = (GpuSceneReader)fields.Reader;
        reader.KeepInputs();
        ArrayView<float> bricks = values.Of(7 * count * size.Sources);
        for (int source = 0; source < size.Sources; source++)
        {
            reader.FillSource(source, brick, bricks.SubView(7 * count * source, 6 * count));
            reader.FillConductivity(source, brick, bricks.SubView(((7 * source) + 6) * count, count));
        }

        return bricks;
    }

    private Span<float> Transposed(in ChosenDrives chosen)
    {
        Span<float> byNumber = Staging(chosen.Count * size.Numbers);
        for (int drive = 0; drive < chosen.Count; drive++)
        {
            ReadOnlySpan<float> covariance = chosen[drive];
            for (int at = 0; at < covariance.Length; at++)
            {
                byNumber[(at * chosen.Count) + drive] = covariance[at];
            }
        }

        return byNumber;
    }

    private ArrayView<float> Part(int first, int count) => matrices.Of((first + count) * size.Numbers).SubView(first * size.Numbers);

    private Span<float> Staging(int count) => (staging = staging.Length < count ? new float[count] : staging).AsSpan(0, count);

    /// <summary>A device buffer that is replaced, and its contents lost, when more is asked of it.</summary>
    private sealed class Growing<T>(GpuDevice device) : IDisposable
        where T : unmanaged
    {
        private GpuBuffer<T>? buffer;

        public ArrayView<T> Of(int count)
        {
            if (buffer is null || buffer.Length < count)
            {
                buffer?.Dispose();
                buffer = device.Allocate<T>(count);
            }

            return buffer.View.SubView(0, count);
        }

        public ArrayView<T> Holding(ReadOnlySpan<T> values)
        {
            ArrayView<T> view = Of(values.Length);
            device.Upload(values, view);
            return view;
        }

        public void Dispose() => buffer?.Dispose();
    }
}
