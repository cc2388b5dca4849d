using ILGPU;
using ILGPU.Runtime;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>Memory on a device.</summary>
internal sealed class GpuBuffer<T>(GpuDevice device, MemoryBuffer memory) : IDisposable
    where T : unmanaged
{
    public ArrayView<T> View => new(memory, 0, memory.Length);

    public long Length => memory.Length;

    public void Dispose() => device.Free(memory);
}
