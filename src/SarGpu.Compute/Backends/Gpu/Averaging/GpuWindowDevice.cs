using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>A GPU's side of a sweep.</summary>
/// <param name="gpu">The device, with its counts at zero.</param>
/// <param name="budgetBytes">The budget of the process.</param>
internal sealed class GpuWindowDevice(GpuDevice gpu, long budgetBytes) : IWindowDevice
{
    // The working arrays of the reader that surveys the power.
    private const long SurveyBytes = 1 << 20;

    // No table then passes 2 GiB, at which some drivers cap a buffer, and no launch passes 2³¹ threads.
    private const long MostBytes = 4L << 30;

    // A driver and its compiler take about this much of the process, and a device may keep its buffers in host memory.
    private const long DriverBytes = 512L << 20;

    public int ChunkCells => 1 << 18;

    public long CapacityBytes => Math.Min(Math.Min(gpu.MemoryBytes / 4 * 3, MostBytes), Math.Max(budgetBytes - DriverBytes, budgetBytes / 3));

    public TimeSpan ReadTime { get; private set; }

    public int ReaderThreads(int threads) => 1;

    public int SlabPlanes(int threads) => 16;

    public ISceneReader OpenReader(Scene scene) => new GpuSceneReader(gpu, scene, SurveyBytes);

    public ISceneReader OpenHostReader(Scene scene) => new CpuBackend().Open(scene);

    public long BytesFor(Tile tile, bool volumes)
    {
        using var counter = new GpuWindowMemory(tile, device: null);
        return counter.Bytes + ReaderBytes(counter) + SurveyBytes;
    }

    public IWindow Open(Tile tile, SweepJob job)
    {
        var memory = new GpuWindowMemory(tile, gpu);
        return new GpuWindow(tile, job, gpu, memory, new GpuSceneReader(gpu, job.Scene, ReaderBytes(memory)), time => ReadTime += time);
    }

    public void Dispose()
    {
    }

    private static long ReaderBytes(GpuWindowMemory memory) => Math.Clamp(20 * memory.SlabCells, 256 << 10, 128 << 20);
}
