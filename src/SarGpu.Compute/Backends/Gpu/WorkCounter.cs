using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>Counts the work of a job, and adds it to that of the job which it is part of.</summary>
internal sealed class WorkCounter(WorkCounter? whole = null)
{
    private readonly Lock gate = new();
    private DeviceTraffic counts;
    private long heldBytes;

    public DeviceTraffic Counts
    {
        get
        {
            lock (gate)
            {
                return counts;
            }
        }
    }

    /// <summary>Returns the counts and starts them again.</summary>
    public DeviceTraffic Take()
    {
        lock (gate)
        {
            DeviceTraffic taken = counts;
            counts = new DeviceTraffic { PeakDeviceBytes = heldBytes };
            return taken;
        }
    }

    public void Add(in DeviceTraffic more)
    {
        lock (gate)
        {
            counts = counts with
            {
                Launches = counts.Launches + more.Launches,
                Transfers = counts.Transfers + more.Transfers,
                BytesToDevice = counts.BytesToDevice + more.BytesToDevice,
                BytesFromDevice = counts.BytesFromDevice + more.BytesFromDevice,
                Syncs = counts.Syncs + more.Syncs,
                KernelsCompiled = counts.KernelsCompiled + more.KernelsCompiled,
            };
        }

        whole?.Add(more);
    }

    /// <param name="bytes">Allocated, or if negative, freed.</param>
    public void Hold(long bytes)
    {
        lock (gate)
        {
            heldBytes += bytes;
            counts = counts with { PeakDeviceBytes = Math.Max(counts.PeakDeviceBytes, heldBytes) };
        }

        whole?.Hold(bytes);
    }
}
