using ILGPU.Runtime.Cuda;
using SarGpu.Benchmarks.Kernels;
using SarGpu.Compute.Backends.Gpu.Runtime;
using SarGpu.Kernels.Averaging.Device;
using SarGpu.Kernels.Groups;

namespace SarGpu.Tests.Gpu;

public class KernelTextTests
{
    private static readonly System.Reflection.MethodInfo Scan = ((Delegate)TableKernels.SumAlongZ<PortableGroup>).Method;

    [Fact]
    public void Every_kernel_compiles_for_CUDA_with_no_doubles_and_no_promise_of_a_uniform_branch()
    {
        var compiler = KernelCompiler.ForCuda(CudaArchitecture.SM_70, CudaInstructionSet.ISA_70);

        Assert.Contains("shfl.sync", compiler.Compile(Scan));
        Assert.All(EveryKernel.All.Select(compiler.Compile), ptx =>
        {
            Assert.Contains(".entry", ptx);
            Assert.DoesNotMatch(@"\.f64|bra\.uni|\.local", ptx);
        });
    }

    [Fact]
    public void OpenCL_source_orders_local_memory_and_needs_nothing_optional()
    {
        string source = KernelCompiler.ForOpenCl().Compile(Scan);

        Assert.Contains("barrier(CLK_LOCAL_MEM_FENCE", source);
        Assert.DoesNotMatch(@"work_group_|atomic_fetch|EXTENSION|barrier\s*\(\s*CLK_GLOBAL", source);
    }
}
