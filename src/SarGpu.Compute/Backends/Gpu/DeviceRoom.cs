using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>The memory that a job's buffers may take on a device.</summary>
/// <param name="CapacityBytes">The most, whatever <c>--device-memory</c> says.</param>
/// <param name="Bytes">The most for this job.</param>
/// <param name="IsLimitedByDevice">Whether the capacity is the device's free memory, and not the process's budget.</param>
internal readonly record struct DeviceRoom(long CapacityBytes, long Bytes, bool IsLimitedByDevice)
{
    // A driver and its compiler take about this much of the process, and a device may keep its buffers in host memory.
    private const long DriverBytes = 512L << 20;

    public static DeviceRoom Of(GpuDevice device, Resources resources)
    {
        long available = device.AvailableBytes, ofProcess = Math.Max(resources.MemoryBytes - DriverBytes, resources.MemoryBytes / 3);
        long capacity = Math.Min(available, ofProcess);
        return new(capacity, Math.Min(capacity, resources.DeviceMemoryBytes ?? long.MaxValue), available < ofProcess);
    }
}
