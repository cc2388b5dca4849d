using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>
/// What a job asked of a GPU, its self-test included. The counts are the same on a fast device and on a slow one.
/// Jobs that run at once on one engine count each other's work.
/// </summary>
public sealed class DeviceWork
{
    private readonly DeviceTraffic counts;

    internal DeviceWork(DeviceTraffic counts) => this.counts = counts;

    /// <summary>The kernels launched.</summary>
    public long Launches => counts.Launches;

    /// <summary>The times that the host blocked until the device had caught up.</summary>
    public long Syncs => counts.Syncs;

    /// <summary>The bytes copied to the device.</summary>
    public long BytesToDevice => counts.BytesToDevice;

    /// <summary>The bytes copied from the device.</summary>
    public long BytesFromDevice => counts.BytesFromDevice;

    /// <summary>The kernels that had to be compiled, since neither the process nor the cache had them.</summary>
    public long KernelsCompiled => counts.KernelsCompiled;

    /// <summary>The most memory held on the device at once, in bytes.</summary>
    public long PeakDeviceBytes => counts.PeakDeviceBytes;
}
