namespace SarGpu.Compute.Model;

/// <summary>What a GPU was asked to do. The counts are the same on a fast device and on a slow one.</summary>
/// <param name="Launches">Kernels launched.</param>
/// <param name="Transfers">Copies between the host and the device.</param>
/// <param name="BytesToDevice">Their bytes one way.</param>
/// <param name="BytesFromDevice">Their bytes the other way.</param>
/// <param name="PeakDeviceBytes">The most memory that was held on the device at once.</param>
internal readonly record struct DeviceTraffic(
    long Launches, long Transfers, long BytesToDevice, long BytesFromDevice, long PeakDeviceBytes)
{
    /// <summary>The times that the host blocked until the device had caught up.</summary>
    public long Syncs { get; init; }

    /// <summary>Kernels translated from C#, since neither this process nor the cache had them.</summary>
    public long KernelsCompiled { get; init; }
}
