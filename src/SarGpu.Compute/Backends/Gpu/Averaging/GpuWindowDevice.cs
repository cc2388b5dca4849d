using SarGpu.Compute.Averaging.Coarse;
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

    private readonly GpuDevice gpu;
    private readonly Scene scene;
    private readonly ResidentInputs inputs;
    private readonly DeviceRoom room;
    private readonly int slabCells;
    private readonly CancellationToken cancellation;

    /// <param name="gpu">The device.</param>
    /// <param name="scene">The work.</param>
    /// <param name="inputs">Those that stay on the device.</param>
    /// <param name="resources">The budgets of the process and of the device.</param>
    public GpuWindowDevice(GpuDevice gpu, Scene scene, ResidentInputs inputs, Resources resources)
    {
        this.gpu = gpu;
        this.scene = scene;
        this.inputs = inputs;
        room = DeviceRoom.Of(gpu, resources);
        slabCells = (int)Math.Clamp(room.Bytes / RoomPerSlabCell, 1, MostSlabCells);
        cancellation = resources.Cancellation;
    }

    public long CapacityBytes => room.CapacityBytes;

    public string CapacityRemedy => room.IsLimitedByDevice ? "Close other programs that use the device" : "Give a larger --memory";

    public TimeSpan ReadTime { get; private set; }

    public int SlabPlanes(int threads)
    {
        Grid grid = scene.Grid;
        int most = (int)Math.Max(slabCells / ((long)grid.Y.Count * grid.Z.Count), LeastSlabPlanes);
        int slabs = ((grid.X.Count - 1) / most) + 1;
        return Math.Max(((grid.X.Count - 1) / slabs) + 1, LeastSlabPlanes);
    }

    public ISceneReader OpenReader(Scene scene) => new CpuBackend().Open(scene);

    // Cells as they are stored take the host no longer to add up than to send.
    public BodyExtent? Survey(CoarseBody coarse, ParallelLoop loop, IProgress<double> progress)
    {
        if (!scene.IsResampled || inputs.MostBytes == 0)
        {
            return null;
        }

        long scratchBytes = Math.Min((long)slabCells * GpuSceneReader.ScratchBytesPerCell(scene), room.Bytes / 2);
        using var reader = new GpuSceneReader(gpu, scene, scratchBytes, inputs, loop);
        BodyExtent body = new GpuSurvey(gpu, reader, coarse).Run(slabCells, progress, cancellation);
        ReadTime += reader.ReadTime;
        return body;
    }

    public long BytesFor(Tile tile, bool volumes)
    {
        using var counter = new GpuWindowMemory(tile, volumes, device: null);
        long bytes = counter.Bytes + ReaderBytes(counter) + inputs.Bytes;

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

    public void Dispose()
    {
    }

    // Room for the reader to take a slab at once, unless memory is so short that the slabs are the thinnest.
    private long ReaderBytes(GpuWindowMemory memory) => Math.Max(
        Math.Min(memory.SlabCells, MostSlabCells)
            * (memory.SlabPlanes > LeastSlabPlanes ? GpuSceneReader.ScratchBytesPerCell(scene) : LeastReaderBytesPerCell),
        256 << 10);
}
