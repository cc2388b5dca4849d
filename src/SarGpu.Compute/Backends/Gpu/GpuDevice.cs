using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using SarGpu.Compute.Backends.Gpu.Runtime;
using SarGpu.Compute.Model;
using SarGpu.Kernels;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>
/// Launches, buffers and transfers on one device, all counted. Work runs in the order of the calls, from whichever
/// thread they come, and only a download waits for it. A driver's error becomes a <see cref="MachineException"/>.
/// A kernel takes its arguments as one struct; see <see cref="KernelCompiler.IsKernel"/> for where it lives.
/// </summary>
internal sealed class GpuDevice
{
    private const long MostCleared = 1 << 26;

    // Kernels index their buffers with 32 bits, and some drivers cap a buffer here whatever they say.
    private const long MostBufferBytes = int.MaxValue;

    // An upload in pieces of this size crosses while the host copies the next.
    private const int UploadPieceBytes = 8 << 20;

    private readonly GpuRuntime runtime;
    private readonly IDeviceCache? cache;
    private readonly WorkCounter work;
    private readonly Action countCompiled;

    /// <exception cref="MachineException">The device does not start.</exception>
    public GpuDevice(GpuRuntime runtime, IDeviceCache? cache)
        : this(runtime, cache, new WorkCounter()) => Call(() => work.Hold(runtime.Staging.DeviceBytes));

    private GpuDevice(GpuRuntime runtime, IDeviceCache? cache, WorkCounter work)
    {
        this.runtime = runtime;
        this.cache = cache;
        this.work = work;
        countCompiled = () => work.Add(new DeviceTraffic { KernelsCompiled = 1 });
    }

    public string Name => runtime.Accelerator.Name;

    public string Driver => runtime.Driver;

    /// <summary>What buffers may still take. An eighth of the free memory is left for kernels and other programs.</summary>
    public long AvailableBytes
    {
        get
        {
            long free = 0;
            Call(() => free = runtime.FreeBytes);
            return free / 8 * 7;
        }
    }

    public long LargestBufferBytes => Math.Min(runtime.LargestBufferBytes, MostBufferBytes);

    public DeviceTraffic Traffic => work.Counts;

    /// <summary>The counts since they were last taken.</summary>
    public DeviceTraffic TakeTraffic() => work.Take();

    /// <summary>The same device with its counts at zero, for one job. Its work also counts for this one.</summary>
    public GpuDevice ForJob() => new(runtime, cache, new WorkCounter(work));

    /// <summary>Runs a part of the self-test, unless this build has passed it on this device and driver.</summary>
    /// <param name="part">Its name.</param>
    /// <param name="test">Throws if it fails.</param>
    public void ProveOnce(string part, Action test)
    {
        const string Passed = "passed";
        string key = runtime.CacheKey($"self-test of {part}");
        lock (runtime.Proven)
        {
            if (!runtime.Proven.Contains(part) && cache?.Find(key) != Passed)
            {
                test();
                cache?.Keep(key, Passed);
            }

            runtime.Proven.Add(part);
        }
    }

    /// <summary>Loads a kernel ahead of its first launch.</summary>
    public Delegate Load(MethodInfo kernel) => runtime.Launcher(kernel, cache, countCompiled);

    /// <summary>Runs one thread for each index below <paramref name="count"/>.</summary>
    public void Launch<TArguments>(Action<Index1D, TArguments> kernel, int count, TArguments arguments)
        where TArguments : struct
    {
        if (count > 0)
        {
            var launcher = (Action<AcceleratorStream, Index1D, TArguments>)Load(kernel.Method);
            Queue(() => launcher(runtime.Stream, count, arguments), new DeviceTraffic { Launches = 1 });
        }
    }

    /// <summary>Runs a kernel that lays out its own groups, as one with shared memory does.</summary>
    public void Launch<TArguments>(Action<TArguments> kernel, int groups, int groupSize, TArguments arguments)
        where TArguments : struct
    {
        var launcher = (Action<AcceleratorStream, KernelConfig, TArguments>)Load(kernel.Method);
        Queue(() => launcher(runtime.Stream, new KernelConfig(groups, groupSize), arguments), new DeviceTraffic { Launches = 1 });
    }

    /// <summary>A buffer whose contents are undefined.</summary>
    /// <exception cref="MachineException">The device has no room for it.</exception>
    public GpuBuffer<T> Allocate<T>(long count)
        where T : unmanaged
    {
        MemoryBuffer memory = Allocate(Math.Max(count, 1), Unsafe.SizeOf<T>());
        return new GpuBuffer<T>(this, memory);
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
        where T : unmanaged => UploadBytes(MemoryMarshal.AsBytes(values), to.Cast<byte>());

    /// <summary>Waits for the work so far, and copies the start of a view.</summary>
    public void Download<T>(ArrayView<T> from, Span<T> values)
        where T : unmanaged => DownloadBytes(from.Cast<byte>(), MemoryMarshal.AsBytes(values));

    /// <summary>Copies all of one view to the start of another, within the device.</summary>
    public void Copy<T>(ArrayView<T> from, ArrayView<T> to)
        where T : unmanaged => Queue(() => from.CopyTo(runtime.Stream, to.SubView(0, from.Length)), default);

    /// <summary>Sets every byte of a view to zero. Its elements are made of 32-bit words.</summary>
    public void Clear<T>(ArrayView<T> view)
        where T : unmanaged
    {
        // By a kernel: on OpenCL, ILGPU 1.5.3's MemSet misses a view that does not start its buffer.
        ArgumentOutOfRangeException.ThrowIfNotEqual(Unsafe.SizeOf<T>() % sizeof(int), 0);
        ArrayView<int> words = view.Cast<int>();
        for (long at = 0; at < words.Length; at += MostCleared)
        {
            ArrayView<int> part = words.SubView(at, Math.Min(MostCleared, words.Length - at));
            Launch(ClearKernels.Words, part.IntLength, part);
        }
    }

    /// <summary>Frees a buffer once the work that may use it is done. It never throws: the next call tells of a fault.</summary>
    internal void Free(MemoryBuffer buffer)
    {
        lock (runtime.Gate)
        {
            if (buffer.IsDisposed)
            {
                return;
            }

            runtime.AllocatedBytes -= buffer.LengthInBytes;
            work.Hold(-buffer.LengthInBytes);
            try
            {
                Call(Wait);
                Call(buffer.Dispose);
            }
            catch (MachineException)
            {
                // The buffer went with the lost context.
            }
        }
    }

    private MemoryBuffer Allocate(long count, int elementBytes)
    {
        MemoryBuffer? memory = null;
        Call(() =>
        {
            memory = runtime.Accelerator.AllocateRaw(count, elementBytes);
            runtime.AllocatedBytes += memory.LengthInBytes;
            work.Hold(memory.LengthInBytes);
        });
        return memory!;
    }

    private unsafe void UploadBytes(ReadOnlySpan<byte> values, ArrayView<byte> to)
    {
        fixed (byte* pinned = values)
        {
            byte* from = pinned;
            for (int at = 0, bytes; at < values.Length; at += bytes)
            {
                bytes = Math.Min(values.Length - at, Math.Min(UploadPieceBytes, runtime.Staging.Capacity));
                Queue(
                    () => RoomFor(bytes).Upload(new ReadOnlySpan<byte>(from + at, bytes), to.SubView(at, bytes)),
                    new DeviceTraffic { Transfers = 1, BytesToDevice = bytes });
            }
        }
    }

    private unsafe void DownloadBytes(ArrayView<byte> from, Span<byte> values)
    {
        fixed (byte* pinned = values)
        {
            byte* to = pinned;
            for (int at = 0, bytes; at < values.Length; at += bytes)
            {
                bytes = Math.Min(values.Length - at, runtime.Staging.Capacity);
                Call(() =>
                {
                    ReadOnlySpan<byte> staged = RoomFor(bytes).Download(from.SubView(at, bytes));
                    runtime.IsBusy = true;
                    Wait();
                    staged.CopyTo(new Span<byte>(to + at, bytes));
                });
                work.Add(new DeviceTraffic { Transfers = 1, BytesFromDevice = bytes });
            }
        }
    }

    private Staging RoomFor(int bytes)
    {
        if (runtime.Staging.Room < bytes)
        {
            Wait();
        }

        return runtime.Staging;
    }

    private void Wait()
    {
        if (runtime.IsBusy)
        {
            work.Add(new DeviceTraffic { Syncs = 1 });
            try
            {
                runtime.Stream.Synchronize();
                runtime.IsBusy = false;
            }
            catch (AcceleratorException error)
            {
                // Queued work has failed, perhaps another thread's, so no later result can be trusted.
                runtime.Lost = runtime.Explain(error);
                throw;
            }
        }

        runtime.Staging.Reset();
    }

    private void Queue(Action command, in DeviceTraffic counts)
    {
        lock (runtime.Gate)
        {
            Call(command);
            runtime.IsBusy = true;
        }

        work.Add(counts);
    }

    private void Call(Action driver)
    {
        lock (runtime.Gate)
        {
            try
            {
                if (runtime.Lost is { } lost)
                {
                    throw lost.ToException();
                }

                runtime.Accelerator.Bind();
                driver();
            }
            catch (AcceleratorException error)
            {
                throw runtime.Explain(error).ToException();
            }
        }
    }
}
