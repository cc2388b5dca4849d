using SarGpu.Options;

namespace SarGpu;

/// <summary>What jobs run on, and what they may use.</summary>
public sealed record EngineOptions
{
    /// <summary>
    /// <c>cuda</c>, <c>opencl</c>, <c>cpu</c>, <c>reference</c>, or <c>auto</c>, the default, for a GPU if one works and else <c>cpu</c>.
    /// </summary>
    [Option("--backend", "auto|cuda|opencl|cpu|reference", "Where to compute. Default: auto, which takes a GPU if one works, else cpu.")]
    public string? Backend { get; init; }

    /// <summary>Which GPU, from 0.</summary>
    [Option("--device", "N", "Which GPU, by its number in `sargpu devices`. Default: 0.", Least = 0, Role = OptionRole.Resource)]
    public int? Device { get; init; }

    /// <summary>A tighter budget for the averaging buffers on the device alone.</summary>
    [Option("--device-memory", "SIZE", "A tighter budget for the averaging buffers on the device alone.", Role = OptionRole.Resource)]
    public long? DeviceMemoryBytes { get; init; }

    /// <summary>The most memory that a job takes, beyond the caller's own arrays. The default is half of what is available.</summary>
    [Option("--memory", "SIZE", "Budget for the whole process, such as 4G. Default: half of what is available.", Role = OptionRole.Resource)]
    public long? MemoryBytes { get; init; }

    /// <summary>The threads to compute with. The default is all that are available.</summary>
    [Option("--threads", "N", "Threads to compute with. Default: all that are available.", Most = 4096, Role = OptionRole.Resource)]
    public int? Threads { get; init; }

    /// <summary>These options, and the others where these are not set.</summary>
    internal EngineOptions Over(EngineOptions others) => new()
    {
        Backend = (Backend ?? others.Backend)?.ToLowerInvariant(),
        Device = Device ?? others.Device,
        DeviceMemoryBytes = DeviceMemoryBytes ?? others.DeviceMemoryBytes,
        MemoryBytes = MemoryBytes ?? others.MemoryBytes,
        Threads = Threads ?? others.Threads,
    };
}
