using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Runtime;
using SarGpu.Compute.Averaging;
using SarGpu.Kernels;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>
/// Launches, buffers and transfers on one device, all counted. Work runs in the order of the calls, from whichever thread they come.
/// A kernel takes its arguments as one struct; see <see cref="GpuRuntime.IsKernel"/> for where it lives.
/// </summary>
internal sealed class GpuDevice(GpuRuntime runtime)
{
    private const long MostCleared = 1 << 24;
    private long launches, transfers, bytesToDevice, bytesFromDevice, allocatedBytes, peakBytes;

    public string Name => runtime.Accelerator.Name;

    public long MemoryBytes => runtime.Accelerator.MemorySize;

    public DeviceTraffic Traffic => new(launches, transfers, bytesToDevice, bytesFromDevice, peakBytes);

    private AcceleratorStream Stream => runtime.Accelerator.DefaultStream;

    /// <summary>The same device with its counts at zero, for one job.</summary>
    public GpuDevice ForJob() => new(runtime);

    /// <summary>Runs one thread for each index below <paramref name="count"/>.</summary>
    public void Launch<TArguments>(Action<Index1D, TArguments> kernel, int count, in TArguments arguments)
        where TArguments : struct
    {
        lock (runtime.Gate)
        {
            if (count > 0)
            {
                runtime.Launcher<Action<AcceleratorStream, Index1D, TArguments>>(kernel.Method, explicitGroups: false)(Stream, count, arguments);
                launches++;
            }
        }
    }

    /// <summary>Runs a kernel that lays out its own groups, as one with shared memory does.</summary>
    public void Launch<TArguments>(Action<TArguments> kernel, KernelConfig groups, in TArguments arguments)
        where TArguments : struct
    {
        lock (runtime.Gate)
        {
            runtime.Launcher<Action<AcceleratorStream, KernelConfig, TArguments>>(kernel.Method, explicitGroups: true)(Stream, groups, arguments);
            launches++;
        }
    }

    /// <summary>A buffer whose contents are undefined.</summary>
    /// <exception cref="MachineException">The device has no room for it.</exception>
    public GpuBuffer<T> Allocate<T>(long count)
        where T : unmanaged
    {
        long bytes = Math.Max(count, 1) * Unsafe.SizeOf<T>();
        lock (runtime.Gate)
        {
            try
            {
                var buffer = new GpuBuffer<T>(this, runtime.Accelerator.Allocate1D<T>(Math.Max(count, 1)));
                peakBytes = Math.Max(peakBytes, allocatedBytes += bytes);
                return buffer;
            }
            catch (AcceleratorException fault)
            {
                throw new MachineException($"{Name} has no room for another {bytes >> 20} MiB. Give a smaller --memory, or use --backend cpu.", fault);
            }
        }
    }

    /// <summary>A buffer that holds a copy of the values.</summary>
    public GpuBuffer<T> Allocate<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        GpuBuffer<T> buffer = Allocate<T>(values.Length);
        Upload(values, buffer.View);
        return buffer;
    }

    /// <summary>Copies the values to the start of a view. They may be changed once it returns.</summary>
    public void Upload<T>(ReadOnlySpan<T> values, ArrayView<T> to)
        where T : unmanaged
    {
        lock (runtime.Gate)
        {
            if (!values.IsEmpty)
            {
                to.SubView(0, values.Length).CopyFromCPU(Stream, values);
                (transfers, bytesToDevice) = (transfers + 1, bytesToDevice + ((long)values.Length * Unsafe.SizeOf<T>()));
            }
        }
    }

    /// <summary>Waits for the work so far, and copies the start of a view.</summary>
    public void Download<T>(ArrayView<T> from, Span<T> values)
        where T : unmanaged
    {
        lock (runtime.Gate)
        {
            if (!values.IsEmpty)
            {
                from.SubView(0, values.Length).CopyToCPU(Stream, values);
                (transfers, bytesFromDevice) = (transfers + 1, bytesFromDevice + ((long)values.Length * Unsafe.SizeOf<T>()));
            }
        }
    }

    /// <summary>Copies all of one view to the start of another, within the device. It counts as a launch.</summary>
    public void Copy<T>(ArrayView<T> from, ArrayView<T> to)
        where T : unmanaged
    {
        lock (runtime.Gate)
        {
            from.CopyTo(Stream, to.SubView(0, from.Length));
            launches++;
        }
    }

    /// <summary>Sets every byte of a view to zero.</summary>
    public void Clear<T>(ArrayView<T> view)
        where T : unmanaged
    {
        // By a kernel: on OpenCL, ILGPU 1.5.3's MemSet misses a view that does not start its buffer.
        for (long at = 0; at < view.Length; at += MostCleared)
        {
            ArrayView<T> part = view.SubView(at, Math.Min(MostCleared, view.Length - at));
            if (Unsafe.SizeOf<T>() % sizeof(int) == 0)
            {
                Launch(ClearKernels.Words, part.Cast<int>().IntLength, part.Cast<int>());
            }
            else
            {
                Launch(ClearKernels.Bytes, part.Cast<byte>().IntLength, part.Cast<byte>());
            }
        }
    }

    public void Synchronize()
    {
        lock (runtime.Gate)
        {
            Stream.Synchronize();
        }
    }

    internal void Free(MemoryBuffer buffer)
    {
        lock (runtime.Gate)
        {
            if (!buffer.IsDisposed)
            {
                Stream.Synchronize();
                allocatedBytes -= buffer.LengthInBytes;
                buffer.Dispose();
            }
        }
    }
}
