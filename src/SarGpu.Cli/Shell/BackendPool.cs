using SarGpu.Compute.Backends;

namespace SarGpu.Cli.Shell;

/// <summary>The back ends that a process has opened. They last until it ends, so the cases of a batch share compiled kernels.</summary>
internal sealed class BackendPool : IDisposable
{
    private readonly Dictionary<string, IBackend> opened = [];

    public IBackend Get(string name, Func<IBackend> open)
    {
        if (!opened.TryGetValue(name, out IBackend? backend))
        {
            opened[name] = backend = open();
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
