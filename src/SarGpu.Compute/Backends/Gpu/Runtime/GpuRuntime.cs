using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Loader;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using SarGpu.Compute.Model;
using SarGpu.Kernels;

namespace SarGpu.Compute.Backends.Gpu.Runtime;

/// <summary>
/// An accelerator with its loaded kernels. There is one for each device, and it lasts as long as the process.
/// What differs between CUDA and OpenCL is in its two subclasses.
/// </summary>
internal abstract class GpuRuntime(Accelerator accelerator)
{
    private const int GroupSize = 256;
    private static readonly Dictionary<string, Context> Contexts = [];
    private static readonly Dictionary<Device, GpuRuntime> Opened = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentDictionary<MethodInfo, Lazy<Delegate>> launchers = [];
    private KernelCompiler? compiler;
    private Staging? staging;

    static GpuRuntime() =>
        AssemblyLoadContext.GetLoadContext(typeof(Context).Assembly)!.ResolvingUnmanagedDll += GpuDrivers.Resolve;

    public Accelerator Accelerator => accelerator;

    /// <summary>The stream of all kernels.</summary>
    public AcceleratorStream Stream => accelerator.DefaultStream;

    /// <summary>Held for each call into the driver: a kernel's arguments are set and launched in separate steps.</summary>
    public Lock Gate { get; } = new();

    /// <summary>The host memory that all transfers pass through. The caller holds <see cref="Gate"/>.</summary>
    public Staging Staging => staging ??= CreateStaging();

    /// <summary>Whether work was queued since the host last waited.</summary>
    public bool IsBusy { get; set; }

    /// <summary>The fault after which the driver takes no more work from this process.</summary>
    public DeviceFault? Lost { get; set; }

    /// <summary>The bytes in the buffers of all jobs.</summary>
    public long AllocatedBytes { get; set; }

    /// <summary>The parts of the self-test that it has passed in this process.</summary>
    public HashSet<string> Proven { get; } = [];

    /// <summary>The driver and its version, in words.</summary>
    public abstract string Driver { get; }

    /// <summary>What new buffers can take now. The caller holds <see cref="Gate"/>.</summary>
    public abstract long FreeBytes { get; }

    public abstract long LargestBufferBytes { get; }

    /// <summary>The devices of <c>cuda</c> or <c>opencl</c>, GPUs first, without the emulator that ILGPU offers when it finds none.</summary>
    public static Device[] Devices(string backend) => GpuDrivers.Lack(backend) is null
        ? [.. ContextOf(backend).Devices.Where(device => device is CudaDevice or CLDevice).OrderByDescending(IsGpu)]
        : [];

    public static bool IsGpu(Device device) =>
        device is not CLDevice openCl || openCl.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU);

    public static GpuRuntime Of(string backend, Device device)
    {
        lock (Contexts)
        {
            if (!Opened.TryGetValue(device, out GpuRuntime? runtime))
            {
                Opened[device] = runtime = device is CudaDevice cuda
                    ? CudaRuntime.Start(ContextOf(backend), cuda)
                    : OpenClRuntime.Start(ContextOf(backend), (CLDevice)device);
            }

            return runtime;
        }
    }

    /// <summary>The key under which the cache holds something for this build, device and driver.</summary>
    public string CacheKey(string item) =>
        $"{typeof(ClearKernels).Module.ModuleVersionId} {typeof(GpuRuntime).Module.ModuleVersionId} "
        + $"ILGPU {Context.Version}, {accelerator.Name}, {Driver}: {item}";

    /// <summary>Loads a kernel on its first use, from the cache or else from the compiler.</summary>
    /// <param name="kernel">Its method.</param>
    /// <param name="cache">Where its text may be.</param>
    /// <param name="compiled">Called if it had to be compiled.</param>
    /// <exception cref="MachineException">It does not build.</exception>
    public Delegate Launcher(MethodInfo kernel, IDeviceCache? cache, Action compiled) =>
        launchers.GetOrAdd(kernel, _ => new Lazy<Delegate>(() => Load(kernel, cache, compiled))).Value;

    /// <summary>The true cause of a driver's error, and its remedy.</summary>
    public abstract DeviceFault Explain(AcceleratorException error);

    protected abstract Staging CreateStaging();

    protected abstract KernelCompiler CreateCompiler();

    protected abstract CompiledKernel FromText(EntryPointDescription entry, string text);

    /// <summary>What the driver says about a kernel's text, if the error means that it did not build; else null.</summary>
    protected abstract string? BuildLog(AcceleratorException error, string name, string text);

    protected DeviceFault OutOfMemory(Exception error) => new(
        $"{accelerator.Name} ran out of memory with {AllocatedBytes >> 20} MiB in use by this program",
        "Close other programs that use it, give a smaller --device-memory",
        error);

    private static Context ContextOf(string backend)
    {
        lock (Contexts)
        {
            if (!Contexts.TryGetValue(backend, out Context? context))
            {
                Context.Builder builder = Context.Create();
                Contexts[backend] = context = (backend == "cuda" ? builder.Cuda() : builder.OpenCL(_ => true)).ToContext();
            }

            return context;
        }
    }

    private Delegate Load(MethodInfo kernel, IDeviceCache? cache, Action compiled)
    {
        if (!KernelCompiler.IsKernel(kernel))
        {
            throw new ArgumentException($"{kernel.Name} is not a public static method of a class named ...Kernels.", nameof(kernel));
        }

        string key = CacheKey($"{KernelCompiler.NameOf(kernel)} {kernel}");
        if (cache?.Find(key) is not { } text)
        {
            text = LazyInitializer.EnsureInitialized(ref compiler, CreateCompiler).Compile(kernel);
            cache?.Keep(key, text);
            compiled();
        }

        lock (Gate)
        {
            return Load(kernel, text);
        }
    }

    private Delegate Load(MethodInfo kernel, string text)
    {
        EntryPointDescription entry = KernelCompiler.EntryOf(kernel);
        bool ownGroups = entry.IndexType == IndexType.KernelConfig;
        Type launcher = typeof(Action<,,>).MakeGenericType(
            typeof(AcceleratorStream), ownGroups ? typeof(KernelConfig) : typeof(Index1D), entry.Parameters[0]);
        try
        {
            CompiledKernel built = FromText(entry, text);
            Kernel loaded = ownGroups
                ? accelerator.LoadKernel(built)
                : accelerator.LoadImplicitlyGroupedKernel(built, Math.Min(GroupSize, accelerator.MaxNumThreadsPerGroup));
            return loaded.Launcher!.CreateDelegate(launcher, loaded);
        }
        catch (AcceleratorException error)
        {
            throw (BuildLog(error, entry.Name, text) is { } log ? NotBuilt(kernel, log, error) : Explain(error)).ToException();
        }
    }

    private DeviceFault NotBuilt(MethodInfo kernel, string log, Exception error)
    {
        const int MostQuoted = 200;
        string[] lines = log.Split('\0')[0].Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        string said = Array.Find(lines, line => line.Contains("error", StringComparison.OrdinalIgnoreCase))
            ?? lines.FirstOrDefault("it gives no reason");
        return new DeviceFault(
            $"The driver of {accelerator.Name} ({Driver}) could not build the kernel {KernelCompiler.NameOf(kernel)}: "
            + said[..Math.Min(said.Length, MostQuoted)].TrimEnd('.'),
            "Update the driver, report this message to us if that does not help",
            error);
    }
}
