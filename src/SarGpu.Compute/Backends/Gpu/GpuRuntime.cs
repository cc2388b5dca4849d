using System.Reflection;
using System.Runtime.Loader;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>An accelerator with its compiled kernels. There is one for each device, and it lasts as long as the process.</summary>
internal sealed class GpuRuntime
{
    private const int GroupSize = 256;
    private static readonly Dictionary<string, Context> Contexts = [];
    private static readonly Dictionary<Device, GpuRuntime> Opened = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<MethodInfo, Delegate> launchers = [];
    private readonly bool lacksGenericPointers;

    static GpuRuntime() => AssemblyLoadContext.GetLoadContext(typeof(Context).Assembly)!.ResolvingUnmanagedDll += GpuDrivers.Resolve;

    private GpuRuntime(Context context, Device device)
    {
        // PoCL 3.1 reports no generic address space, and ILGPU then refuses it, though at O2 no kernel has a generic pointer left.
        if (device is CLDevice { Capabilities.GenericAddressSpace: false } openCl && !IsGpu(device))
        {
            typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!.SetValue(openCl.Capabilities, true);
            lacksGenericPointers = true;
        }

        Accelerator = device.CreateAccelerator(context);
    }

    public Accelerator Accelerator { get; }

    /// <summary>Held for each call into the driver: a kernel's arguments are set and launched in separate steps.</summary>
    public Lock Gate { get; } = new();

    /// <summary>How every kernel is compiled, for a device or for the test that compiles them all to PTX.</summary>
    public static Context.Builder Configure(Context.Builder builder) => builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);

    /// <summary>The devices of <c>cuda</c> or <c>opencl</c>, GPUs first, without the emulator that ILGPU offers when it finds none.</summary>
    public static Device[] Devices(string backend) => GpuDrivers.Lack(backend) is null
        ? [.. ContextOf(backend).Devices.Where(device => device is CudaDevice or CLDevice).OrderByDescending(IsGpu)]
        : [];

    public static bool IsGpu(Device device) => device is not CLDevice openCl || openCl.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU);

    public static GpuRuntime Of(string backend, Device device)
    {
        lock (Contexts)
        {
            return Opened.TryGetValue(device, out GpuRuntime? runtime) ? runtime : Opened[device] = new GpuRuntime(ContextOf(backend), device);
        }
    }

    /// <summary>A kernel is a public static method of a class whose name ends in <c>Kernels</c>. That is how a test finds them all.</summary>
    public static bool IsKernel(MethodInfo method) =>
        method is { IsPublic: true, IsStatic: true } && method.ReturnType == typeof(void)
        && method.DeclaringType!.Name.EndsWith("Kernels", StringComparison.Ordinal);

    /// <summary>Compiles a kernel on its first use. The caller holds <see cref="Gate"/>.</summary>
    public TLauncher Launcher<TLauncher>(MethodInfo kernel, bool explicitGroups)
        where TLauncher : Delegate
    {
        if (!launchers.TryGetValue(kernel, out Delegate? launcher))
        {
            if (!IsKernel(kernel))
            {
                throw new ArgumentException($"{kernel.Name} is not a public static method of a class named ...Kernels.", nameof(kernel));
            }

            CompiledKernel compiled = Compile(kernel, explicitGroups);
            Kernel loaded = explicitGroups
                ? Accelerator.LoadKernel(compiled)
                : Accelerator.LoadImplicitlyGroupedKernel(compiled, Math.Min(GroupSize, Accelerator.MaxNumThreadsPerGroup));
            launchers[kernel] = launcher = loaded.CreateLauncherDelegate<TLauncher>();
        }

        return (TLauncher)launcher;
    }

    private CompiledKernel Compile(MethodInfo kernel, bool explicitGroups)
    {
        CompiledKernel compiled = Accelerator.CompileKernel(
            explicitGroups ? EntryPointDescription.FromExplicitlyGroupedKernel(kernel) : EntryPointDescription.FromImplicitlyGroupedKernel(kernel));
        if (!lacksGenericPointers || compiled is not CLCompiledKernel openCl)
        {
            return compiled;
        }

        // ILGPU casts the target of an atomic to a generic pointer; ours are all global. It also writes -1 as 4294967295, which PoCL would print a warning about.
        string source = "#pragma clang diagnostic ignored \"-Wconstant-conversion\"\n"
            + openCl.Source.Replace("(atomic_int*)", "(global atomic_int*)", StringComparison.Ordinal);
        object? entryPoint = typeof(CompiledKernel).GetProperty("EntryPoint", BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(compiled);
        return new CLCompiledKernel(Accelerator.Context, (SeparateViewEntryPoint)entryPoint!, openCl.Info, source, openCl.CVersion);
    }

    private static Context ContextOf(string backend)
    {
        lock (Contexts)
        {
            if (!Contexts.TryGetValue(backend, out Context? context))
            {
                Context.Builder builder = Configure(Context.Create());
                Contexts[backend] = context = (backend == "cuda" ? builder.Cuda() : builder.OpenCL(_ => true)).ToContext();
            }

            return context;
        }
    }
}
