using System.Reflection;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using SarGpu.Compute.Backends.Gpu;
using SarGpu.Kernels.Summing;

namespace SarGpu.Tests.Backends;

public class PtxTests
{
    private static readonly Type[] Types = typeof(SumKernels).Assembly.GetTypes();

    [Fact]
    public void Every_kernel_compiles_for_CUDA()
    {
        using Context context = GpuRuntime.Configure(Context.Create()).ToContext();
        using var compiler = new PTXBackend(context, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70, null);
        MethodInfo[] kernels = [.. Types.SelectMany(type => type.GetMethods()).Where(GpuRuntime.IsKernel).SelectMany(Instances)];

        Assert.Contains(kernels, kernel => kernel.DeclaringType == typeof(SumKernels));
        Assert.All(kernels, kernel =>
        {
            EntryPointDescription entry = kernel.GetParameters()[0].ParameterType == typeof(Index1D)
                ? EntryPointDescription.FromImplicitlyGroupedKernel(kernel)
                : EntryPointDescription.FromExplicitlyGroupedKernel(kernel);
            string ptx = ((PTXCompiledKernel)compiler.Compile(entry, KernelSpecialization.Empty)).PTXAssembly;

            Assert.Contains(".entry", ptx);
            if (kernel.DeclaringType.Namespace is "SarGpu.Kernels.Summing" or "SarGpu.Kernels.Resampling")
            {
                Assert.DoesNotContain(".f64", ptx);
            }
        });
    }

    // A generic kernel is compiled for every struct that meets its constraints.
    private static IEnumerable<MethodInfo> Instances(MethodInfo kernel)
    {
        if (!kernel.IsGenericMethodDefinition)
        {
            return [kernel];
        }

        IEnumerable<Type[]> choices = [[]];
        foreach (Type parameter in kernel.GetGenericArguments())
        {
            Type[] fitting = [.. Types.Where(type => type.IsValueType && parameter.GetGenericParameterConstraints().All(type.IsAssignableTo))];
            Assert.NotEmpty(fitting);
            choices = choices.SelectMany(chosen => fitting.Select(type => (Type[])[.. chosen, type]));
        }

        return choices.Select(kernel.MakeGenericMethod);
    }
}
