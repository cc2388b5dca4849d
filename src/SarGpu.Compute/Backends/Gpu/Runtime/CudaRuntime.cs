using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Gpu.Runtime;

/// <summary>An NVIDIA card through its own driver.</summary>
internal sealed class CudaRuntime(CudaAccelerator cuda) : GpuRuntime(cuda)
{
    // The driver's numbers. ILGPU's enumeration lacks some.
    private const int OutOfMemoryError = 2, NoBinaryForGpu = 209, InvalidPtx = 218, NoJitCompiler = 221, UnsupportedPtx = 222;
    private const int LaunchTimedOut = 702, FirstKernelFault = 700, LastKernelFault = 719, Occupied = 46;

    public override string Driver => $"CUDA {cuda.DriverVersion}, {cuda.Architecture.ToString().ToLowerInvariant()}";

    public override long FreeBytes => cuda.GetFreeMemory();

    public override long LargestBufferBytes => cuda.MemorySize;

    /// <exception cref="MachineException">The card takes no new context.</exception>
    public static GpuRuntime Start(Context context, CudaDevice device)
    {
        try
        {
            return new CudaRuntime(device.CreateCudaAccelerator(context));
        }
        catch (CudaException error) when (NumberOf(error) is OutOfMemoryError or Occupied)
        {
            string cause = $"{device.Name} is taken up by other programs ({error.Message})";
            throw new DeviceFault(cause, "Close them, choose another --device", error).ToException();
        }
    }

    public override DeviceFault Explain(AcceleratorException error) => Lost ?? NumberOf(error) switch
    {
        OutOfMemoryError => OutOfMemory(error),
        LaunchTimedOut => Lost = new DeviceFault(
            $"A kernel on {cuda.Name} was ended by the watchdog that limits how long a display's GPU may be busy",
            "Close other programs that use it, choose a --device that drives no display",
            error),
        >= FirstKernelFault and <= LastKernelFault => Lost = Unexpected(error),
        _ => Unexpected(error),
    };

    protected override Staging CreateStaging() => new CudaStaging(cuda);

    protected override KernelCompiler CreateCompiler() => KernelCompiler.ForCuda(cuda.Architecture, cuda.InstructionSet);

    protected override CompiledKernel FromText(EntryPointDescription entry, string text) =>
        NewKernel(cuda.Context, new EntryPoint(entry, default, KernelSpecialization.Empty), null, text);

    protected override string? BuildLog(AcceleratorException error, string name, string text)
    {
        if (NumberOf(error) is not (NoBinaryForGpu or InvalidPtx or NoJitCompiler or UnsupportedPtx))
        {
            return null;
        }

        // ILGPU keeps the log of its own attempt to itself.
        CudaAPI.CurrentAPI.LoadModule(out _, text, out string? log);
        return string.IsNullOrWhiteSpace(log) ? error.Message : log;
    }

    private static int NumberOf(AcceleratorException error) =>
        Enum.TryParse((error as CudaException)?.Error, out CudaError number) ? (int)number : -1;

    // ILGPU has no public way to load PTX that it compiled earlier.
    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    private static extern PTXCompiledKernel NewKernel(
        Context context, EntryPoint entryPoint, CompiledKernel.KernelInfo? info, string ptxAssembly);

    private DeviceFault Unexpected(AcceleratorException error) => new(
        $"{cuda.Name} failed with CUDA error {NumberOf(error)} ({error.Message})",
        "Update the driver, report this message to us if that does not help",
        error);
}
