using System.Reflection;
using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging.Device;
using SarGpu.Kernels.Groups;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>
/// A tile on a device. The inputs go up once; only totals, the hottest cubes and the volumes that were asked for come down.
/// Loading and fitting only queue their work, so the host reads the next slab while the device fits the last.
/// </summary>
internal sealed class GpuWindow : IWindow
{
    private const int MostLocalCells = 1 << 21;

    private readonly Tile tile;
    private readonly SweepJob job;
    private readonly GpuDevice gpu;
    private readonly GpuWindowMemory memory;
    private readonly GpuSceneReader reader;
    private readonly Action<TimeSpan> reportReadTime;
    private readonly GpuMass[] masses;
    private readonly StepCounters[] counters;
    private readonly int lastPlane;

    // The planes whose density and SAR are on the device, and those not yet checked for values that cannot be.
    private Box held, unverified;
    private bool overflowed;
    private float[]? hostDensity, hostSar;

    public GpuWindow(
        Tile tile, SweepJob job, GpuDevice gpu, GpuWindowMemory memory, GpuSceneReader reader, Action<TimeSpan> reportReadTime)
    {
        this.tile = tile;
        this.job = job;
        this.gpu = gpu;
        this.memory = memory;
        this.reader = reader;
        this.reportReadTime = reportReadTime;
        masses = [.. Enumerable.Range(0, job.Bounds.Length).Select(massIndex => new GpuMass(tile, job, gpu, memory, massIndex))];
        counters = new StepCounters[memory.Counters.Length];
        lastPlane = tile.Schedule.Steps.Last(step => step.Kind == StepKind.Load).End;
        double perM = Math.Cbrt(job.Scale.PerM3);
        double[] widthsM = [.. tile.X.Cells.WidthsM, .. tile.Y.Cells.WidthsM, .. tile.Z.Cells.WidthsM];
        gpu.Upload<float>(Array.ConvertAll(widthsM, widthM => (float)(widthM * perM)), memory.Widths);
        gpu.Upload<StepCounters>(counters, memory.Counters);
    }

    /// <summary>The kernels that every sweep launches, in the order of their first use.</summary>
    public static IEnumerable<MethodInfo> Kernels => new Delegate[]
    {
        SarGpu.Kernels.ClearKernels.Words,
        TableKernels.SumAlongZ<PortableGroup>,
        TableKernels.SumAlongY,
        TableKernels.SumAlongX,
        TableKernels.AddTotals<PortableGroup>,
        CentredKernels.SortBlocks,
        CentredKernels.FitCentred,
        CoverKernels.Slide,
        CoverKernels.Classify<PortableGroup>,
    }.Select(kernel => kernel.Method);

    private WindowTotals Totals => MemoryMarshal.Cast<StepCounters, WindowTotals>(counters)[^1];

    public static CellRange RangeOf(Box box) =>
        new() { X0 = box.X0, X1 = box.X1, Y0 = box.Y0, Y1 = box.Y1, Z0 = box.Z0, Z1 = box.Z1 };

    public bool Load(int first, int end)
    {
        // The steps do not keep to whole slabs, but resampling is best done in them.
        for (int plane = first; plane < end; plane = Math.Min(held.X1, end))
        {
            if (plane >= held.X1)
            {
                held = tile.Window with { X0 = plane, X1 = Math.Min(plane + memory.SlabPlanes, lastPlane) };
                unverified = unverified.Union(held);
                reader.QueueLocalSar(tile.ToGrid(held), memory.Density, memory.Sar);
                WriteLocalValues();
            }

            ExtendTables(held with { X0 = plane, X1 = Math.Min(held.X1, end) });
        }

        // No later step could tell of an overflow.
        if (end == lastPlane && Settle())
        {
            job.Results.AddTotals(Totals.OwnedMass, Totals.OwnedPower, BitConverter.Int32BitsToSingle(Totals.PeakBits));
        }

        return !overflowed;
    }

    public void Fit(int massIndex, int first, int end)
    {
        if (masses[massIndex].AwaitsCubes ? Settle() : !overflowed)
        {
            masses[massIndex].QueueFit(first, end);
        }
    }

    public void Finish(int first, int end)
    {
        Box cells = tile.Owned with { X0 = first, X1 = end };
        foreach (GpuMass mass in masses)
        {
            mass.QueueStatuses(cells);
            if (Settle())
            {
                mass.Finish(cells, counters[masses.Length]);
            }
        }
    }

    public void Dispose()
    {
        reportReadTime(reader.ReadTime);
        reader.Dispose();
        memory.Dispose();
    }

    // The sink takes whole rows. What a tile cuts off, the sweep's output reads for itself in the end.
    private void WriteLocalValues()
    {
        Box slab = tile.ToGrid(held);
        if (!job.Results.WantsVolumes || slab.Nz != job.Scene.Grid.Z.Count)
        {
            return;
        }

        Verify();
        float[] density = hostDensity ??= GC.AllocateUninitializedArray<float>((int)Math.Clamp(memory.SlabCells, slab.Nz, Math.Max(MostLocalCells, slab.Nz)));
        float[] sar = hostSar ??= GC.AllocateUninitializedArray<float>(density.Length);
        foreach (Box part in new BoxChunks(slab, density.Length))
        {
            long offset = slab.OffsetOf(part.X0, part.Y0, part.Z0);
            gpu.Download(memory.Density.SubView(offset), density.AsSpan(0, (int)part.CellCount));
            gpu.Download(memory.Sar.SubView(offset), sar.AsSpan(0, (int)part.CellCount));
            job.Readers.Loop.For(part.Nx, (worker, plane) =>
            {
                SceneChunk chunk = job.Readers[worker];
                foreach (Box rows in job.Readers.Chunks(part, part.X0 + plane))
                {
                    int first = (int)part.OffsetOf(rows.X0, rows.Y0, rows.Z0);
                    density.AsSpan(first, (int)rows.CellCount).CopyTo(chunk.Density);
                    sar.AsSpan(first, (int)rows.CellCount).CopyTo(chunk.Sar);
                    job.Results.Output.WriteLocal(rows, chunk);
                }
            });
        }
    }

    private void Verify()
    {
        if (!unverified.IsEmpty)
        {
            reader.Verify(tile.ToGrid(unverified));
            unverified = default;
        }
    }

    private void ExtendTables(Box planes)
    {
        memory.Reach(planes.X1);
        long offset = held.OffsetOf(planes.X0, 0, 0);
        var slab = new SlabArguments
        {
            Mass = memory.Mass,
            Power = memory.Power,
            Tissue = memory.Tissue,
            IsTissue = memory.IsTissue,
            Density = memory.Density.SubView(offset),
            Sar = memory.Sar.SubView(offset),
            Widths = memory.Widths,
            RowPowers = memory.RowPowers,
            Totals = memory.Totals,
            Slab = RangeOf(planes),
            Owned = RangeOf(tile.Owned),
            MassPerVolume = (float)(job.Scale.PerKg / job.Scale.PerM3),
            PowerPerMass = (float)(1 / job.Scale.SarPerRatio),
        };
        gpu.Launch(TableKernels.SumAlongZ<PortableGroup>, slab.Rows, IGroup.Size, slab);
        gpu.Launch(TableKernels.SumAlongY, planes.Nx * slab.Strips, TableKernels.StripWidth * TableKernels.StripParts, slab);
        gpu.Launch(TableKernels.SumAlongX, memory.Mass.PlaneStride, slab);
        gpu.Launch(TableKernels.AddTotals<PortableGroup>, 1, IGroup.Size, slab);
    }

    // Waits for the queued work. Its cubes are passed on only if the inputs were sound and the power fitted its scale.
    private bool Settle()
    {
        Verify();
        gpu.Download(memory.Counters, counters.AsSpan());
        overflowed = !(Totals.Power < FixedPoint.Capacity);
        for (int massIndex = 0; massIndex < masses.Length && !overflowed; massIndex++)
        {
            masses[massIndex].TakeCubes(counters[massIndex].Found);
        }

        return !overflowed;
    }
}
