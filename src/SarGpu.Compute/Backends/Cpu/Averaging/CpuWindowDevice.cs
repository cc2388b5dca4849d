using System.Runtime.Intrinsics;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>The CPU's side of a sweep.</summary>
/// <param name="backend">Reads the scene.</param>
/// <param name="wide">Whether to take eight lanes; null where the machine has them. Results do not depend on it.</param>
internal sealed class CpuWindowDevice(IBackend backend, bool? wide = null) : IWindowDevice
{
    private readonly Arena arena = new();

    public long CapacityBytes => long.MaxValue;

    public TimeSpan ReadTime => TimeSpan.Zero;

    public bool FindsStatusesAlone => true;

    /// <summary>An upper bound on what one worker takes for one mass: searches, guesses, and rows of sums and of output.</summary>
    public static long WorkerBytes(Tile tile)
    {
        long cells = tile.Z.Cells.Count + 64L, mostRadius = 0;
        foreach (CubeBounds bounds in tile.Goal.Bounds)
        {
            mostRadius = Math.Max(mostRadius, bounds.CellSide > 0 ? UniformFitter<NativeDoubles>.MostRadius(tile, bounds) : 0);
        }

        long painter = RadiusPainter<NativeDoubles>.BytesFor((int)mostRadius, (int)cells);
        return (256 << 10) + (cells * sizeof(double) * (tile.Schedule.SlabPlanes + 12)) + painter + (mostRadius > 0 ? 3 * RadiusSums<NativeDoubles>.BytesFor(cells) : 0);
    }

    public int SlabPlanes(int threads) => Math.Max(8, (threads + 1) & -2);

    public ISceneReader OpenReader(Scene scene) => backend.Open(scene);

    public long BytesFor(Tile tile, bool volumes)
    {
        using var counter = new Arena();
        _ = new WindowMemory(tile, volumes, counter);
        return counter.UsedBytes;
    }

    public void Reserve(Tile tile, SweepJob job) =>
        arena.Reset(BytesFor(tile, job.Results.WantsVolumes) + (WorkerBytes(tile) * job.Readers.Loop.Workers * Math.Max(job.Bounds.Length, 1)));

    public IWindow Open(Tile tile, SweepJob job)
    {
        Reserve(tile, job);
        return wide ?? (Vector512.IsHardwareAccelerated || NativeDoubles.Count > 4)
            ? new CpuWindow<WideDoubles>(tile, job, arena)
            : new CpuWindow<NativeDoubles>(tile, job, arena);
    }

    public void Dispose() => arena.Dispose();
}
