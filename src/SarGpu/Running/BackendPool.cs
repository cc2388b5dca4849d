using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;

namespace SarGpu.Running;

/// <summary>The back ends that an engine has opened. They last as long as it does, so its jobs share compiled kernels.</summary>
/// <param name="deviceIndex">Which GPU, where there are several and a job names none.</param>
internal sealed class BackendPool(int deviceIndex = 0) : IDisposable
{
    private readonly Dictionary<string, IBackend> opened = [];

    public int DeviceIndex => deviceIndex;

    /// <param name="name">A back end's own name, not <c>auto</c>.</param>
    /// <param name="namedDevice">The device that the job asks for, if any.</param>
    /// <returns>The back end, which belongs to the pool.</returns>
    public IBackend Get(string name, int? namedDevice)
    {
        int index = IndexFor(name, namedDevice);
        string key = $"{name} {index}";
        lock (opened)
        {
            if (!opened.TryGetValue(key, out IBackend? backend))
            {
                IDeviceCache? cache = BackendFactory.IsGpu(name) ? DeviceCacheFolder.Default : null;
                opened[key] = backend = BackendFactory.Open(name, deviceIndex: index, cache: cache);
            }

            return backend;
        }
    }

    /// <summary>The GPU back ends that <c>auto</c> should try, in order.</summary>
    public IEnumerable<string> GpusForAuto(int? namedDevice) => BackendFactory.GpusForAuto(IndexFor(BackendFactory.Auto, namedDevice));

    /// <summary>Starts a GPU on another thread, while the job opens its inputs.</summary>
    public Thread StartOpening(string name, int? namedDevice)
    {
        var opening = new Thread(() =>
        {
            try
            {
                Get(name, namedDevice);
            }
            catch (Exception)
            {
                // The job meets the same fault when it asks for the back end.
            }
        });
        opening.Start();
        return opening;
    }

    public void Dispose()
    {
        foreach (IBackend backend in opened.Values)
        {
            backend.Dispose();
        }

        opened.Clear();
    }

    private int IndexFor(string name, int? namedDevice) =>
        namedDevice ?? (deviceIndex == 0 ? 0 : deviceIndex % BackendFactory.DeviceCount(name));
}
