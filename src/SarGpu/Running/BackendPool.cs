using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;

namespace SarGpu.Running;

/// <summary>The back ends that an engine has opened. They last as long as it does, so its jobs share compiled kernels.</summary>
/// <param name="deviceIndex">Which GPU, where there are several and a job names none.</param>
internal sealed class BackendPool(int deviceIndex = 0) : IDisposable
{
    private readonly Dictionary<string, (IBackend Backend, List<Warning> Warnings)> opened = [];

    public int DeviceIndex => deviceIndex;

    /// <returns>The back end, which belongs to the pool, and why others were passed over for it.</returns>
    public (IBackend Backend, IReadOnlyList<Warning> Warnings) Get(string name, int? namedDevice)
    {
        int index = namedDevice ?? (deviceIndex == 0 ? 0 : deviceIndex % BackendFactory.DeviceCount(name));
        string key = $"{name} {index}";
        lock (opened)
        {
            if (!opened.TryGetValue(key, out var entry))
            {
                List<Warning> warnings = [];
                opened[key] = entry = (BackendFactory.Open(name, warnings.Add, index), warnings);
            }

            return entry;
        }
    }

    public void Dispose()
    {
        foreach ((IBackend backend, _) in opened.Values)
        {
            backend.Dispose();
        }

        opened.Clear();
    }
}
