using System.Reflection;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using SarGpu.Kernels.Groups;

namespace SarGpu.Compute.Backends.Gpu.Runtime;

/// <summary>
/// Translates kernels to PTX or OpenCL C, and mends what ILGPU 1.5.3 gets wrong in them. It needs no device,
/// and a process that finds its kernels in the cache never makes one.
/// </summary>
internal sealed partial class KernelCompiler
{
    private readonly Backend backend;

    private KernelCompiler(Backend backend) => this.backend = backend;

    public static KernelCompiler ForCuda(CudaArchitecture architecture, CudaInstructionSet instructions) =>
        new(new PTXBackend(Optimising().EnableAlgorithms().ToContext(), architecture, instructions, nvvmAPI: null!));

    /// <summary>Every OpenCL device gets the same source, which asks for no extension.</summary>
    public static KernelCompiler ForOpenCl()
    {
        var plain = new CLCapabilityContext(
            float16: false, float64: false, genericAddressSpace: true, int64_Atomics: false, subGroups: false);
        return new(new CLBackend(Optimising().ToContext(), plain, CLDeviceVendor.Other, CLCVersion.CL20));
    }

    /// <summary>A kernel is a public static method of a class whose name ends in <c>Kernels</c>.</summary>
    public static bool IsKernel(MethodInfo method) =>
        method is { IsPublic: true, IsStatic: true } && method.ReturnType == typeof(void)
        && method.DeclaringType!.Name.EndsWith("Kernels", StringComparison.Ordinal);

    /// <summary>A kernel's class and name, with the formulas that it was given.</summary>
    public static string NameOf(MethodInfo kernel) => $"{kernel.DeclaringType!.Name}.{kernel.Name}"
        + (kernel.IsGenericMethod ? $"<{string.Join(',', kernel.GetGenericArguments().Select(NameOf))}>" : "");

    public static EntryPointDescription EntryOf(MethodInfo kernel) =>
        kernel.GetParameters()[0].ParameterType == typeof(Index1D)
            ? EntryPointDescription.FromImplicitlyGroupedKernel(kernel)
            : EntryPointDescription.FromExplicitlyGroupedKernel(kernel);

    public string Compile(MethodInfo kernel)
    {
        lock (backend)
        {
            MethodInfo instance = backend is PTXBackend ? WithCudaGroups(kernel) : kernel;
            CompiledKernel compiled = backend.Compile(EntryOf(instance), KernelSpecialization.Empty);
            return Renumbered(compiled is PTXCompiledKernel ptx
                ? MendPtx(ptx.PTXAssembly)
                : MendOpenCl(((CLCompiledKernel)compiled).Source));
        }
    }

    // Only O2 infers that every pointer is global, which spares generic loads and the generic address space.
    private static Context.Builder Optimising() =>
        Context.Create().Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);

    private static string NameOf(Type type) =>
        type.Name + (type.IsGenericType ? $"<{string.Join(',', type.GetGenericArguments().Select(NameOf))}>" : "");

    private static MethodInfo WithCudaGroups(MethodInfo kernel) => !kernel.IsGenericMethod ? kernel
        : kernel.GetGenericMethodDefinition().MakeGenericMethod(
            [.. kernel.GetGenericArguments().Select(type => type == typeof(PortableGroup) ? typeof(CudaGroup) : type)]);

    // ILGPU takes a thread's index for uniform, and so promises that branches which depend on it do not diverge.
    private static string MendPtx(string ptx) => ptx.Replace("bra.uni", "bra", StringComparison.Ordinal);

    private static string MendOpenCl(string source)
    {
        // ILGPU's barrier orders global memory alone, so the threads of a group may race on local memory.
        source = Barrier().Replace(source, "barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)");

        // Its atomics need generic pointers and sequential consistency, both optional. Ours are global, and order nothing.
        source = Atomic().Replace(source, "atomic_$1((volatile global int*)");

        // It writes -1 as 4294967295, about which a driver may print a warning.
        return "#pragma clang diagnostic ignored \"-Wconstant-conversion\"\n" + source;
    }

    // ILGPU numbers types and labels across all that a process compiles. Equal text lets a driver's own cache find it.
    private static string Renumbered(string text)
    {
        Dictionary<string, int> numbers = [];
        return Numbered().Replace(text, match =>
        {
            numbers.TryAdd(match.Value, numbers.Count);
            return $"{numbers[match.Value]}";
        });
    }

    [GeneratedRegex(@"work_group_barrier\s*\([^)]*\)")]
    private static partial Regex Barrier();

    [GeneratedRegex(@"atomic_fetch_(\w+)\s*\(\(atomic_int\*\)")]
    private static partial Regex Atomic();

    [GeneratedRegex(@"(?<=\b(?:type|L)_)\d+")]
    private static partial Regex Numbered();
}
