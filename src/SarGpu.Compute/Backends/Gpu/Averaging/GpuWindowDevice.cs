using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>A GPU's side of a sweep. Its steps are as large as the device's free memory allows.</summary>
internal sealed class GpuWindowDevice : IWindowDevice
{
    // Enough threads to fill a large GPU, and few enough that a small one takes well under a second for any kernel.
    private const int MostSlabCells = 1 << 21;

    // A slab's share of the rings, its lists and its reader take about half of this for each cell.
    private const int RoomPerSlabCell = 512, LeastSlabPlanes = 4, LeastReaderBytesPerCell = 20;

    // Inputs stay on a device that has this much room, if they take at most a quarter of it.
    private const long RoomForInputsBytes = 256L << 20;

    // A driver and its compiler take about this much of the process, and a device may keep its buffers in host memory.
    private const long DriverBytes = 512L << 20;

    private readonly GpuDevice gpu;
    private readonly Scene scene;
    private readonly bool isLimitedByDevice;
    private readonly int slabCells;
    private readonly ResidentInputs? inputs;

    /// <param name="gpu">The device, with its counts at zero.</param>
    /// <param name="scene">The work.</param>
    /// <param name="resources">The budgets of the process and of the device.</param>
    public GpuWindowDevice(GpuDevice gpu, Scene scene, Resources resources)
    {
        this.gpu = gpu;
        this.scene = scene;
        long available = gpu.AvailableBytes, ofProcess = Math.Max(resources.MemoryBytes - DriverBytes, resources.MemoryBytes / 3);
        isLimitedByDevice = available < ofProcess;
        CapacityBytes = Math.Min(available, ofProcess);
        long bytes = Math.Min(CapacityBytes, resources.DeviceMemoryBytes ?? long.MaxValue);
        slabCells = (int)Math.Clamp(bytes / RoomPerSlabCell, 1, MostSlabCells);

        // Only resampling reads a cell again, in the margins of each slab.
        inputs = scene.IsResampled && bytes >= RoomForInputsBytes ? new ResidentInputs(gpu, scene, bytes / 4) : null;
    }

    public long CapacityBytes { get; }

    public string CapacityRemedy => isLimitedByDevice ? "Close other programs that use the device" : "Give a larger --memory";

    public TimeSpan ReadTime { get; private set; }

    public int SlabPlanes(int threads)
    {
        Grid grid = scene.Grid;
        int most = (int)Math.Max(slabCells / ((long)grid.Y.Count * grid.Z.Count), LeastSlabPlanes);
        int slabs = ((grid.X.Count - 1) / most) + 1;
        return Math.Max(((grid.X.Count - 1) / slabs) + 1, LeastSlabPlanes);
    }

    public ISceneReader OpenReader(Scene scene) => new CpuBackend().Open(scene);

    public long BytesFor(Tile tile, bool volumes)
    {
        using var counter = new GpuWindowMemory(tile, volumes, device: null);
        long bytes = counter.Bytes + ReaderBytes(counter) + (inputs?.Bytes ?? 0);

        // A tile with a buffer that the device would refuse does not fit either.
        return counter.LargestBytes > gpu.LargestBufferBytes ? Math.Max(bytes, CapacityBytes + 1) : bytes;
    }

    public IWindow Open(Tile tile, SweepJob job)
    {
        var memory = new GpuWindowMemory(tile, job.Results.WantsVolumes, gpu);
        GpuSceneReader? reader = null;
        try
        {
            reader = new GpuSceneReader(gpu, job.Scene, ReaderBytes(memory), inputs, job.Readers.Loop);
            return new GpuWindow(tile, job, gpu, memory, reader, time => ReadTime += time);
        }
        catch
        {
            reader?.Dispose();
            memory.Dispose();
            throw;
        }
    }

    public void Dispose() => inputs?.Dispose();

    // Room for the reader to take a slab at once, unless memory is so short that the slabs are the thinnest.
    private long ReaderBytes(GpuWindowMemory memory) => Math.Max(
        Math.Min(memory.SlabCells, MostSlabCells)
            * (memory.SlabPlanes > LeastSlabPlanes ? GpuSceneReader.ScratchBytesPerCell(scene) : LeastReaderBytesPerCell),
        256 << 10);
}
