using ILGPU;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging.Device;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>A tile on a device. The inputs go up once; only totals, the hottest cubes and the volumes that were asked for come down.</summary>
internal sealed class GpuWindow : IWindow
{
    private readonly Tile tile;
    private readonly SweepJob job;
    private readonly GpuDevice gpu;
    private readonly GpuWindowMemory memory;
    private readonly GpuSceneReader reader;
    private readonly Action<TimeSpan> reportReadTime;
    private readonly GpuMass[] masses;
    private readonly ColumnTotals[] totals;
    private double power;

    public GpuWindow(Tile tile, SweepJob job, GpuDevice gpu, GpuWindowMemory memory, GpuSceneReader reader, Action<TimeSpan> reportReadTime)
    {
        (this.tile, this.job, this.gpu, this.memory, this.reader, this.reportReadTime) = (tile, job, gpu, memory, reader, reportReadTime);
        totals = new ColumnTotals[memory.Totals.Length];
        masses = [.. Enumerable.Range(0, job.Bounds.Length).Select(massIndex => new GpuMass(tile, job, gpu, memory, massIndex))];
        double perM = Math.Cbrt(job.Scale.PerM3);
        gpu.Upload([.. tile.X.Cells.WidthsM.Concat(tile.Y.Cells.WidthsM).Concat(tile.Z.Cells.WidthsM).Select(widthM => (float)(widthM * perM))], memory.Widths);
    }

    public static CellRange RangeOf(Box box) => new() { X0 = box.X0, X1 = box.X1, Y0 = box.Y0, Y1 = box.Y1, Z0 = box.Z0, Z1 = box.Z1 };

    public bool Load(int first, int end)
    {
        Box slab = tile.Window with { X0 = first, X1 = end };
        ArrayView<float> density = memory.Slab(0).Cast<float>(), sar = memory.Slab(1).Cast<float>();
        reader.FillLocalSar(tile.ToGrid(slab), density, sar);
        gpu.Launch(TableKernels.SumAlongY, slab.Nx * slab.Nz, new SlabArguments
        {
            Mass = memory.Mass,
            Power = memory.Power,
            Tissue = memory.Tissue,
            IsTissue = memory.IsTissue,
            Density = density,
            Sar = sar,
            Widths = memory.Widths,
            Totals = memory.Totals,
            Slab = RangeOf(slab),
            Owned = RangeOf(tile.Owned),
            MassPerVolume = (float)(job.Scale.PerKg / job.Scale.PerM3),
            PowerPerMass = (float)(1 / job.Scale.SarPerRatio),
        });
        var groups = new KernelConfig(new Index3D((slab.Ny / TableKernels.TileSide) + 1, slab.Nx, 1), new Index3D(TableKernels.TileSide, 1, 1));
        foreach (DeviceTable table in (ReadOnlySpan<DeviceTable>)[memory.Mass, memory.Power, memory.Tissue])
        {
            var scan = new ScanArguments { Table = table, Slab = RangeOf(slab) };
            gpu.Launch(TableKernels.SumAlongZ, groups, scan);
            gpu.Launch(TableKernels.SumAlongX, (int)table.PlaneStride, scan);
        }

        Span<ColumnTotals> columns = totals.AsSpan(0, slab.Nx * slab.Nz);
        gpu.Download(memory.Totals, columns);
        ColumnTotals sum = default;
        foreach (ColumnTotals column in columns)
        {
            (sum.OwnedMass, sum.OwnedPower) = (sum.OwnedMass + column.OwnedMass, sum.OwnedPower + column.OwnedPower);
            (sum.PeakLocalSar, power) = (Math.Max(sum.PeakLocalSar, column.PeakLocalSar), power + column.Power);
        }

        job.Results.AddTotals(sum.OwnedMass, sum.OwnedPower, sum.PeakLocalSar);
        return power < FixedPoint.Capacity;
    }

    public void Fit(int massIndex, int first, int end) => masses[massIndex].Fit(first, end);

    public void Finish(int first, int end) => Array.ForEach(masses, massIndex => massIndex.Finish(first, end));

    public void Dispose()
    {
        reportReadTime(reader.ReadTime);
        reader.Dispose();
        memory.Dispose();
    }
}
