using System.Runtime.CompilerServices;
using ILGPU;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Kernels.Averaging;
using SarGpu.Kernels.Averaging.Device;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>The buffers of a tile on a device. With no device it only counts their bytes.</summary>
internal sealed class GpuWindowMemory : IDisposable
{
    /// <summary>The unused cells in one launch.</summary>
    public const int FaceBatch = 4096;

    private readonly GpuDevice? device;
    private readonly List<IDisposable> buffers = [];

    public GpuWindowMemory(Tile tile, GpuDevice? device)
    {
        this.device = device;
        try
        {
            (int nx, int ny, int nz) = (tile.X.Cells.Count, tile.Y.Cells.Count, tile.Z.Cells.Count);
            Schedule schedule = tile.Schedule;
            int masses = schedule.ValidPlanes.Length, slab = Math.Min(schedule.SlabPlanes, nx), columns = nz;
            (X, Y, Z) = (AxisOf(tile.X.Cells), AxisOf(tile.Y.Cells), AxisOf(tile.Z.Cells));
            (Mass, Power, Tissue) = (TableOf(tile, schedule.TablePlanes), TableOf(tile, schedule.TablePlanes), TableOf(tile, schedule.TissuePlanes));
            IsTissue = RingOf<byte>(Math.Min(schedule.TablePlanes, nx), ny, nz);
            (Valid, Painters, Running) = (new DeviceRing<int>[masses], new SegmentPainter[masses], new ArrayView<int>[masses]);
            long planeCells = (long)ny * nz;
            for (int massIndex = 0; massIndex < masses; massIndex++)
            {
                (SegmentAxis x, SegmentAxis y, SegmentAxis z) = (tile.X.Segments[massIndex], tile.Y.Segments[massIndex], tile.Z.Segments[massIndex]);
                Valid[massIndex] = RingOf<int>(schedule.ValidPlanes[massIndex], ny, nz);
                Running[massIndex] = Take<int>((long)y.Count * z.Count);
                Painters[massIndex] = new SegmentPainter
                {
                    X = SegmentsOf(x),
                    Y = SegmentsOf(y),
                    Z = SegmentsOf(z),
                    Segments = RingOf<int>(schedule.SegmentPlanes[massIndex], y.Count, z.Count),
                    FirstPlane = x.FirstOver[tile.X.Owned.First],
                };
                (planeCells, columns) = (Math.Max(planeCells, (long)Math.Max(y.Count, ny) * Math.Max(z.Count, nz)), Math.Max(columns, z.Count));
            }

            SlabCells = planeCells * slab;
            Scratch = Take<int>(3 * SlabCells);
            Statuses = Take<byte>(SlabCells);
            Totals = Take<ColumnTotals>((long)slab * nz);
            Columns = Take<int>(2L * slab * columns);
            Faces = Take<FoundCube>(CubeRules.FaceAnchors * FaceBatch);
            Counters = Take<int>(2);
            Widths = Take<float>(nx + ny + nz);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public long Bytes { get; private set; }

    /// <summary>The most cells or segments in a step.</summary>
    public long SlabCells { get; }

    public DeviceAxis X { get; }

    public DeviceAxis Y { get; }

    public DeviceAxis Z { get; }

    public DeviceTable Mass { get; }

    public DeviceTable Power { get; }

    public DeviceTable Tissue { get; }

    public DeviceRing<byte> IsTissue { get; }

    public DeviceRing<int>[] Valid { get; }

    public SegmentPainter[] Painters { get; }

    /// <summary>For each mass, the running maxima of the slide along x.</summary>
    public ArrayView<int>[] Running { get; }

    /// <summary>Three slabs of 32-bit values, which each step uses in its own way.</summary>
    public ArrayView<int> Scratch { get; }

    public ArrayView<byte> Statuses { get; }

    public ArrayView<ColumnTotals> Totals { get; }

    /// <summary>Two values for each column of a slab.</summary>
    public ArrayView<int> Columns { get; }

    public ArrayView<FoundCube> Faces { get; }

    public ArrayView<int> Counters { get; }

    public ArrayView<float> Widths { get; }

    public ArrayView<int> Slab(int which) => Scratch.SubView(which * SlabCells, SlabCells);

    public void Dispose() => buffers.ForEach(buffer => buffer.Dispose());

    private ArrayView<T> Take<T>(long count, T[]? values = null)
        where T : unmanaged
    {
        Bytes += Math.Max(count, 1) * Unsafe.SizeOf<T>();
        if (device is null)
        {
            return default;
        }

        GpuBuffer<T> buffer = values is null ? device.Allocate<T>(count) : device.Allocate<T>(values);
        buffers.Add(buffer);
        return buffer.View;
    }

    private DeviceAxis AxisOf(WindowAxis axis) => new()
    {
        Values = Take<long>(axis.Edges.Length + axis.FirstCells.Length, [.. axis.Edges, .. Array.ConvertAll(axis.FirstCells, cell => (long)cell)]),
        Count = axis.Count,
        Buckets = axis.Buckets,
    };

    private DeviceSegments SegmentsOf(SegmentAxis axis)
    {
        int[][] tables = [axis.Starts, axis.Ends, axis.StartingAt, axis.EndingAt, axis.FirstOver, axis.EndOver, axis.Splits];
        int stride = Math.Max(axis.Count, axis.EndingAt.Length);
        var values = new int[tables.Length * stride];
        for (int table = 0; table < tables.Length; table++)
        {
            tables[table].CopyTo(values, table * stride);
        }

        return new DeviceSegments { Values = Take(values.Length, values), Stride = stride, Count = axis.Count };
    }

    private DeviceTable TableOf(Tile tile, int planes)
    {
        var table = new DeviceTable { Nx = tile.X.Cells.Count, Ring = Math.Min(planes, tile.X.Cells.Count), RowStride = tile.Z.Cells.Count + 3 };
        table.PlaneStride = (tile.Y.Cells.Count + 3L) * table.RowStride;
        table.Values = Take<long>((table.Ring + 1) * table.PlaneStride);
        device?.Clear(table.Values);
        return table;
    }

    private DeviceRing<T> RingOf<T>(int planes, int rows, int columns)
        where T : unmanaged =>
        new() { Values = Take<T>((long)Math.Max(planes, 1) * rows * columns), Planes = Math.Max(planes, 1), Rows = rows, Columns = columns };
}
