using ILGPU;
using ILGPU.Runtime;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>Memory on a device.</summary>
internal sealed class GpuBuffer<T>(GpuDevice device, MemoryBuffer1D<T, Stride1D.Dense> memory) : IDisposable
    where T : unmanaged
{
    public ArrayView<T> View => memory.View.BaseView;

    public long Length => memory.Length;

    public void Dispose() => device.Free(memory);
}
