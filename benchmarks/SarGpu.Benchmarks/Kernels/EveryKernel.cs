using System.Reflection;
using SarGpu.Compute.Backends.Gpu.Runtime;
using SarGpu.Kernels;
using SarGpu.Kernels.Groups;

namespace SarGpu.Benchmarks.Kernels;

/// <summary>Finds the kernels. A generic one counts once for every struct that the host could give it.</summary>
internal static class EveryKernel
{
    private static readonly Type[] Types = typeof(ClearKernels).Assembly.GetTypes();

    public static MethodInfo[] All { get; } =
        [.. Types.SelectMany(type => type.GetMethods()).Where(KernelCompiler.IsKernel).SelectMany(Instances)];

    private static IEnumerable<MethodInfo> Instances(MethodInfo kernel)
    {
        if (!kernel.IsGenericMethodDefinition)
        {
            return [kernel];
        }

        IEnumerable<Type[]> choices = [[]];
        foreach (Type parameter in kernel.GetGenericArguments())
        {
            Type[] fitting = [.. Types.Where(type => Fits(type, parameter))];
            choices = fitting.Length > 0
                ? choices.SelectMany(chosen => fitting.Select(type => (Type[])[.. chosen, type]))
                : throw new InvalidOperationException($"No struct fits {parameter.Name} of {kernel.Name}.");
        }

        return choices.Select(kernel.MakeGenericMethod);
    }

    // The compiler for CUDA brings in its own group.
    private static bool Fits(Type type, Type parameter) =>
        type.IsValueType && type != typeof(CudaGroup) && parameter.GetGenericParameterConstraints().All(type.IsAssignableTo);
}
