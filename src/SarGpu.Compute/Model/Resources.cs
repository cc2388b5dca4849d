namespace SarGpu.Compute.Model;

/// <summary>What a job may use, and how it is watched and stopped.</summary>
internal sealed record Resources
{
    /// <summary>The budget of the whole process, and of a device.</summary>
    public long MemoryBytes { get; init; } = ProcessMemory.MachineBytes / 2;

    /// <summary>A tighter bound on the buffers of the device alone.</summary>
    public long? DeviceMemoryBytes { get; init; }

    /// <summary>The part of the budget that the runtime, the readers and the sinks hold; a back end's buffers take the rest.</summary>
    public long ReservedBytes { get; init; } = 128L << 20;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Told the fraction done, from any thread.</summary>
    public IProgress<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Runs <paramref name="work"/> for each of [first, end) on these threads, and throws a fault as it is.</summary>
    public void For(int first, int end, Action<int> work) =>
        new ParallelLoop(Threads, Cancellation).For(Math.Max(end - first, 0), (_, item) => work(first + item));
}
