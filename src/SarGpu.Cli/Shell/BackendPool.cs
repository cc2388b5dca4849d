using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;

namespace SarGpu.Cli.Shell;

/// <summary>The back ends that a process has opened. They last until it ends, so the cases of a batch share compiled kernels.</summary>
/// <param name="deviceIndex">Which GPU, where there are several.</param>
/// <param name="warnInstead">Takes the warnings in a batch, whose cases have no standard error of their own.</param>
internal sealed class BackendPool(int deviceIndex = 0, Action<Warning>? warnInstead = null) : IDisposable
{
    private readonly Dictionary<string, IBackend> opened = [];

    public int DeviceIndex => deviceIndex;

    public IBackend Get(string name, Action<Warning> warn, int? namedDevice = null)
    {
        int index = namedDevice ?? (deviceIndex == 0 ? 0 : deviceIndex % BackendFactory.DeviceCount(name));
        string key = $"{name} {index}";
        if (!opened.TryGetValue(key, out IBackend? backend))
        {
            opened[key] = backend = BackendFactory.Open(name, warnInstead ?? warn, index);
        }

        return backend;
    }

    public void Dispose()
    {
        foreach (IBackend backend in opened.Values)
        {
            backend.Dispose();
        }
    }
}
