using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.Averaging.Distant;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Shares a job's memory between the workers, the coarse body, the distant cubes and the window.</summary>
internal sealed class MemoryBudget
{
    private const long Megabyte = 1 << 20;

    // A worker's chunks of the scene, the buffers of its readers, its guesses and its stack.
    private const long WorkerBytes = 6 * Megabyte;

    // A body this small is held whole, so that no cube outgrows the window.
    private const long SmallBodyBytes = 32 * Megabyte;

    // Finer blocks take longer to fill than they save.
    private const long MostBlocks = 1 << 20;

    private readonly Scene scene;
    private readonly AveragingPass request;
    private readonly IWindowDevice device;

    public MemoryBudget(Scene scene, AveragingPass request, IWindowDevice device)
    {
        this.scene = scene;
        this.request = request;
        this.device = device;
        long freeBytes = request.Resources.MemoryBytes - request.Resources.ReservedBytes;
        long sideBytes = SideBytesFor(freeBytes);
        Threads = ThreadsFor(freeBytes);
        Blocks = Math.Min(sideBytes * 3 / 4 / CoarseBody.BytesPerBlock, MostBlocks);
        DistantCells = (int)((sideBytes - (Blocks * CoarseBody.BytesPerBlock)) / DistantCubes.BytesPerCell);
    }

    /// <summary>The threads asked for, or as many as a quarter of the memory feeds.</summary>
    public int Threads { get; }

    /// <summary>The most blocks in the coarse body.</summary>
    public long Blocks { get; }

    /// <summary>How many cells with distant cubes are solved at once.</summary>
    public int DistantCells { get; }

    private long DeviceBytes => Math.Min(device.CapacityBytes, request.Resources.DeviceMemoryBytes ?? long.MaxValue);

    private long WindowBytes => Math.Min(WindowBytesWithin(request.Resources.MemoryBytes), DeviceBytes);

    /// <summary>The quickest tiles that fit; null if none do.</summary>
    /// <param name="planner">Cuts them.</param>
    /// <param name="mayHoldAll">Whether a small body may be held whole.</param>
    public Tile[]? Plan(TilePlanner planner, bool mayHoldAll)
    {
        int slabPlanes = device.SlabPlanes(Threads);
        if (mayHoldAll && planner.Uncut(CubeBounds.LongestSide, slabPlanes) is var whole && BytesFor(whole) <= Math.Min(WindowBytes, SmallBodyBytes))
        {
            return [whole];
        }

        Tile[] tiles = planner.Within(WindowBytes, slabPlanes, BytesFor);
        return BytesFor(tiles) <= WindowBytes ? tiles : null;
    }

    /// <summary>The refusal of a body whose tiles do not fit. It names the least memory that would do.</summary>
    public MachineException TooSmall(TilePlanner planner) =>
        TooSmall(BytesFor(planner.Within(WindowBytes, device.SlabPlanes(Threads), BytesFor)), DeviceBytes);

    /// <summary>The budget that holds a tile; null if this one does, or if the device is what cannot.</summary>
    public long? MemoryFor(Tile tile) =>
        BytesFor(tile) is var bytes && bytes > WindowBytes && bytes <= DeviceBytes ? MemoryFor(bytes) : null;

    // The share of the coarse body and the distant cubes.
    private static long SideBytesFor(long freeBytes) => Math.Clamp(freeBytes / 16, 4 * Megabyte, 256 * Megabyte);

    private long BytesFor(Tile tile) => device.BytesFor(tile, request.Volumes is not null);

    private long BytesFor(Tile[] tiles)
    {
        long most = 0;
        Array.ForEach(tiles, tile => most = Math.Max(most, BytesFor(tile)));
        return most;
    }

    private int ThreadsFor(long freeBytes) => (int)Math.Clamp(freeBytes / 4 / WorkerBytes, 1, Math.Max(request.Resources.Threads, 1));

    private long WindowBytesWithin(long memoryBytes)
    {
        long freeBytes = memoryBytes - request.Resources.ReservedBytes;
        return freeBytes - (ThreadsFor(freeBytes) * WorkerBytes) - SideBytesFor(freeBytes);
    }

    private long MemoryFor(long windowBytes)
    {
        long memoryBytes = (request.Resources.ReservedBytes + windowBytes) / Megabyte * Megabyte;
        while (WindowBytesWithin(memoryBytes) < windowBytes)
        {
            memoryBytes += Megabyte;
        }

        return memoryBytes;
    }

    private MachineException TooSmall(long windowBytes, long deviceBytes)
    {
        const string Otherwise = "or take a coarser --resolution or a smaller --mass.";
        if (windowBytes > deviceBytes)
        {
            bool allowed = windowBytes <= (request.Resources.DeviceMemoryBytes ?? long.MaxValue);
            string cause = $"{scene.Name}: the job needs at least {(windowBytes / Megabyte) + 1}M on the device, "
                + $"which {(allowed ? "has room for" : "may use")} {deviceBytes / Megabyte}M";
            string remedy = allowed ? device.CapacityRemedy : "Allow that with --device-memory";
            return new DeviceFault(cause, $"{remedy}, take a coarser --resolution or a smaller --mass").ToException();
        }

        long leastBytes = MemoryFor(windowBytes);
        return new MachineException(
            $"{scene.Name}: {request.Resources.MemoryBytes / Megabyte}M of memory is too little for this job. " +
            $"Give at least --memory {leastBytes / Megabyte}M, {Otherwise}");
    }
}
