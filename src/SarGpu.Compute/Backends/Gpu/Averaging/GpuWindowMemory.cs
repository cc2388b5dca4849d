using System.Runtime.CompilerServices;
using ILGPU;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Kernels.Averaging;
using SarGpu.Kernels.Averaging.Device;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>The buffers of one mass in a tile.</summary>
/// <param name="Valid">The paint of each owned cell's valid cube.</param>
/// <param name="Painter">The ring of painted segments.</param>
/// <param name="Reaches">Room for each cell's <see cref="CellReach"/> along the three axes.</param>
/// <param name="Found">The cubes that its last fit listed.</param>
internal sealed record MassMemory(
    DeviceRing<int> Valid, SegmentPainter Painter, ArrayView<CellReach> Reaches, ArrayView<FoundCube> Found);

/// <summary>The buffers of a tile on a device. With no device it only counts their bytes.</summary>
internal sealed class GpuWindowMemory : IDisposable
{
    private const int LeastFaceBatch = 256, MostFaceBatch = 1 << 15, CellsPerFaceCell = 32;

    private readonly GpuDevice? device;
    private readonly List<IDisposable> buffers = [];

    public GpuWindowMemory(Tile tile, bool volumes, GpuDevice? device)
    {
        this.device = device;
        try
        {
            (int nx, int ny, int nz) = (tile.X.Cells.Count, tile.Y.Cells.Count, tile.Z.Cells.Count);
            Schedule schedule = tile.Schedule;
            SlabPlanes = Math.Min(schedule.SlabPlanes, nx);
            SlabCells = (long)SlabPlanes * ny * nz;
            (X, Y, Z) = AxesOf(tile.X.Cells, tile.Y.Cells, tile.Z.Cells);
            Widths = Take<float>(nx + ny + nz);
            Density = Take<float>(SlabCells);
            Sar = Take<float>(SlabCells);
            RowPowers = Take<float>((long)SlabPlanes * ny);
            Mass = TableOf(tile, schedule.TablePlanes);
            Power = TableOf(tile, schedule.TablePlanes);
            Tissue = TableOf(tile, schedule.TissuePlanes);
            IsTissue = RingOf<byte>(Math.Min(schedule.TablePlanes, nx), ny, nz);

            Masses = new MassMemory[schedule.ValidPlanes.Length];
            long paintPlane = 0;
            for (int massIndex = 0; massIndex < Masses.Length; massIndex++)
            {
                Masses[massIndex] = MassOf(tile, massIndex, volumes);
                DeviceRing<int> segments = Masses[massIndex].Painter.Segments;
                paintPlane = Math.Max(paintPlane, (long)Math.Max(segments.Rows, ny) * segments.Columns);
            }

            Blocks = Take<int>(CentredKernels.BlockCount(new CellRange { X1 = SlabPlanes, Y1 = ny, Z1 = nz }));
            PaintAlongX = Take<int>(paintPlane * SlabPlanes);
            PaintAlongY = Take<int>(paintPlane * SlabPlanes);
            Averages = Take<float>(volumes ? SlabCells : 1);
            Statuses = Take<byte>(volumes ? SlabCells : 1);
            Unused = Take<int>(SlabCells);
            FaceBatch = (int)Math.Clamp(SlabCells / CellsPerFaceCell, LeastFaceBatch, MostFaceBatch);
            FittedFaces = Take<FoundCube>(CubeRules.FaceAnchors * FaceBatch);
            FoundFaces = Take<FoundCube>(CubeRules.FaceAnchors * FaceBatch);
            Distant = Take<int>(FaceBatch);
            Counters = Take<StepCounters>(Masses.Length + 2);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public long Bytes { get; private set; }

    public long LargestBytes { get; private set; }

    /// <summary>The most planes in a step.</summary>
    public int SlabPlanes { get; }

    public long SlabCells { get; }

    /// <summary>The unused cells in one launch.</summary>
    public int FaceBatch { get; }

    public DeviceAxis X { get; }

    public DeviceAxis Y { get; }

    public DeviceAxis Z { get; }

    public ArrayView<float> Widths { get; }

    /// <summary>Of the slab that was read last.</summary>
    public ArrayView<float> Density { get; }

    /// <inheritdoc cref="Density"/>
    public ArrayView<float> Sar { get; }

    public ArrayView<float> RowPowers { get; }

    public DeviceTable Mass { get; private set; }

    public DeviceTable Power { get; private set; }

    public DeviceTable Tissue { get; private set; }

    public DeviceRing<byte> IsTissue { get; }

    public MassMemory[] Masses { get; }

    public ArrayView<int> Blocks { get; }

    /// <summary>A slab's paint, once it is carried to the cells along x.</summary>
    public ArrayView<int> PaintAlongX { get; }

    /// <summary>The same along y as well.</summary>
    public ArrayView<int> PaintAlongY { get; }

    public ArrayView<float> Averages { get; }

    public ArrayView<byte> Statuses { get; }

    public ArrayView<int> Unused { get; }

    public ArrayView<FoundCube> FittedFaces { get; }

    public ArrayView<FoundCube> FoundFaces { get; }

    public ArrayView<int> Distant { get; }

    /// <summary>One for each mass's fit, then one for finishing, then the <see cref="WindowTotals"/>.</summary>
    public ArrayView<StepCounters> Counters { get; }

    public ArrayView<StepCounters> FinishCounters => Counters.SubView(Masses.Length, 1);

    public ArrayView<WindowTotals> Totals => Counters.SubView(Masses.Length + 1, 1).Cast<WindowTotals>();

    /// <summary>Says that the tables are about to hold the planes below <paramref name="end"/>.</summary>
    public void Reach(int end)
    {
        Mass = Mass.Reaching(end);
        Power = Power.Reaching(end);
        Tissue = Tissue.Reaching(end);
    }

    public void Dispose() => buffers.ForEach(buffer => buffer.Dispose());

    private ArrayView<T> Take<T>(long count)
        where T : unmanaged
    {
        long bytes = Math.Max(count, 1) * Unsafe.SizeOf<T>();
        Bytes += bytes;
        LargestBytes = Math.Max(LargestBytes, bytes);
        if (device is null)
        {
            return default;
        }

        GpuBuffer<T> buffer = device.Allocate<T>(count);
        buffers.Add(buffer);
        return buffer.View;
    }

    private ArrayView<T> Holding<T>(T[] values)
        where T : unmanaged
    {
        ArrayView<T> view = Take<T>(values.Length);
        device?.Upload<T>(values, view);
        return view;
    }

    private MassMemory MassOf(Tile tile, int massIndex, bool volumes)
    {
        SegmentAxis x = tile.X.Segments[massIndex], y = tile.Y.Segments[massIndex], z = tile.Z.Segments[massIndex];
        int paintWidth = volumes ? z.Count : (z.Count + SegmentPainter.BitMask) >> SegmentPainter.BitShift;
        (ArrayView<int> tables, int stride) = TablesOf(x, y, z);
        var painter = new SegmentPainter
        {
            Tables = tables,
            Stride = stride,
            CountX = x.Count,
            CountY = y.Count,
            CountZ = z.Count,
            Segments = RingOf<int>(tile.Schedule.SegmentPlanes[massIndex], y.Count, paintWidth),
            FirstPlane = x.FirstOver[tile.X.Owned.First],
            Bits = volumes ? 0 : 1,
        };
        return new MassMemory(
            RingOf<int>(tile.Schedule.ValidPlanes[massIndex], Y.Count, Z.Count),
            painter,
            Take<CellReach>(X.Count + Y.Count + Z.Count),
            Take<FoundCube>(SlabCells));
    }

    private (DeviceAxis X, DeviceAxis Y, DeviceAxis Z) AxesOf(params WindowAxis[] axes)
    {
        long[][] tables = Array.ConvertAll(axes, long[] (axis) => [.. axis.Edges, .. Array.ConvertAll(axis.FirstCells, cell => (long)cell)]);
        ArrayView<long> values = Holding<long>([.. tables[0], .. tables[1], .. tables[2]]);
        DeviceAxis Along(int axis) =>
            new() { Values = values, Buckets = axes[axis].Buckets, First = tables[..axis].Sum(table => table.Length), Count = axes[axis].Count };
        return (Along(0), Along(1), Along(2));
    }

    private (ArrayView<int> Tables, int Stride) TablesOf(params SegmentAxis[] axes)
    {
        int[][] tables = [.. axes.SelectMany(axis => new[] { axis.Starts, axis.Ends, axis.StartingAt, axis.EndingAt, axis.FirstOver, axis.EndOver })];
        int stride = tables.Max(table => table.Length);
        var values = new int[tables.Length * stride];
        for (int table = 0; table < tables.Length; table++)
        {
            tables[table].CopyTo(values, table * stride);
        }

        return (Holding(values), stride);
    }

    private DeviceTable TableOf(Tile tile, int planes)
    {
        int nx = tile.X.Cells.Count, ring = Math.Min(planes, nx), rowStride = tile.Z.Cells.Count + 3;
        long planeStride = (tile.Y.Cells.Count + 3L) * rowStride;
        ArrayView<long> values = Take<long>((ring + 1) * planeStride);
        device?.Clear(values);
        return new DeviceTable { Values = values, Nx = nx, Ring = ring, RowStride = rowStride, PlaneStride = (int)planeStride };
    }

    private DeviceRing<T> RingOf<T>(int planes, int rows, int columns)
        where T : unmanaged =>
        new() { Values = Take<T>((long)Math.Max(planes, 1) * rows * columns), Planes = Math.Max(planes, 1), Rows = rows, Columns = columns };
}
