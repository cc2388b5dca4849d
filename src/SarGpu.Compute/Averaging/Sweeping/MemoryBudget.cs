using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Shares a job's memory between the workers, the distant cubes and the window.</summary>
internal sealed class MemoryBudget
{
    private const long Megabyte = 1 << 20;

    // A worker's chunks of the scene, the buffers of its readers, its guesses and its stack.
    private const long WorkerBytes = 6 * Megabyte;

    // A body this small is held whole, so that no cube outgrows the window.
    private const long SmallBodyBytes = 32 * Megabyte;

    private readonly Scene scene;
    private readonly AveragingPass request;
    private readonly IWindowDevice device;

    public MemoryBudget(Scene scene, AveragingPass request, IWindowDevice device)
    {
        (this.scene, this.request, this.device) = (scene, request, device);
        long freeBytes = request.Resources.MemoryBytes - request.Resources.ReservedBytes;
        Threads = ThreadsFor(freeBytes);
        DistantCells = DistantCellsFor(freeBytes);
    }

    /// <summary>The threads asked for, or as many as a quarter of the memory feeds.</summary>
    public int Threads { get; }

    /// <summary>How many cells with distant cubes are solved at once.</summary>
    public int DistantCells { get; }

    private long DeviceBytes => Math.Min(device.CapacityBytes, request.Resources.DeviceMemoryBytes ?? long.MaxValue);

    private long WindowBytes => Math.Min(WindowBytesWithin(request.Resources.MemoryBytes), DeviceBytes);

    /// <exception cref="MachineException">No tiles fit. It names the least memory that would do.</exception>
    public Tile[] Plan(TilePlanner planner, bool wholeBodySurveyed)
    {
        if (wholeBodySurveyed && planner.Whole(device.SlabPlanes(Threads)) is var whole && BytesFor(whole) <= Math.Min(WindowBytes, SmallBodyBytes))
        {
            return [whole];
        }

        Tile[] tiles = planner.Within(WindowBytes, device.SlabPlanes(Threads), BytesFor);
        return BytesFor(tiles) <= WindowBytes ? tiles : throw TooSmall(BytesFor(tiles), DeviceBytes);
    }

    /// <summary>Tiles that hold the planner's face cubes; null if none fit.</summary>
    public Tile[]? WithFaceCubes(TilePlanner planner) =>
        planner.Within(WindowBytes, device.SlabPlanes(Threads), BytesFor) is [{ FaceReach: > 0 }, ..] tiles && BytesFor(tiles) <= WindowBytes ? tiles : null;

    private static int DistantCellsFor(long freeBytes) => (int)Math.Clamp(freeBytes / 16 / Distant.DistantCubes.BytesPerCell, 1024, 1 << 16);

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
        return freeBytes - (ThreadsFor(freeBytes) * WorkerBytes) - ((long)DistantCellsFor(freeBytes) * Distant.DistantCubes.BytesPerCell);
    }

    private MachineException TooSmall(long windowBytes, long deviceBytes)
    {
        const string Otherwise = "or take a coarser --resolution or a smaller --mass.";
        if (windowBytes > deviceBytes)
        {
            return new MachineException(
                $"{scene.Name}: the job needs at least {(windowBytes / Megabyte) + 1}M on the device, which may use {deviceBytes / Megabyte}M. " +
                $"Allow that with --device-memory, use --backend cpu, {Otherwise}");
        }

        long leastBytes = ((request.Resources.ReservedBytes + windowBytes) / Megabyte) * Megabyte;
        while (WindowBytesWithin(leastBytes) < windowBytes)
        {
            leastBytes += Megabyte;
        }

        return new MachineException(
            $"{scene.Name}: {request.Resources.MemoryBytes / Megabyte}M of memory is too little for this job. " +
            $"Give at least --memory {leastBytes / Megabyte}M, {Otherwise}");
    }
}
