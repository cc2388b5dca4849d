using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.IR.Types;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Gpu.Runtime;

/// <summary>Any device through an OpenCL driver.</summary>
internal sealed class OpenClRuntime(CLAccelerator openCl) : GpuRuntime(openCl)
{
    // ILGPU passes a view as a buffer, and as an offset and a length in the arguments.
    private const int FieldsPerView = 2;

    private static readonly TypeInformationManager Types = new();

    public override string Driver { get; } =
        $"{openCl.PlatformName} {CLAPI.CurrentAPI.GetDeviceInfo(openCl.DeviceId, CLDeviceInfoType.CL_DRIVER_VERSION)}";

    /// <summary>OpenCL does not tell what other programs hold, so a quarter of the memory is left to them.</summary>
    public override long FreeBytes => (openCl.MemorySize / 4 * 3) - AllocatedBytes;

    public override long LargestBufferBytes { get; } =
        openCl.Device.GetDeviceInfo<long>(CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE);

    public static GpuRuntime Start(Context context, CLDevice device)
    {
        // ILGPU refuses a device with no generic address space, though no kernel of ours has a generic pointer.
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!
            .SetValue(device.Capabilities, true);
        return new OpenClRuntime(device.CreateCLAccelerator(context));
    }

    /// <summary>An error in words. ILGPU's exception for OpenCL has no message.</summary>
    public static string Describe(Exception error) =>
        error is CLException failed ? failed.Error.ToString() : error.Message.Split('\n')[0].Trim().TrimEnd('.');

    public override DeviceFault Explain(AcceleratorException error) => Lost ?? (error as CLException)?.Error switch
    {
        CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE or CLError.CL_INVALID_BUFFER_SIZE or CLError.CL_OUT_OF_HOST_MEMORY =>
            OutOfMemory(error),

        // OpenCL has no code of its own for a time-out. Drivers give these after they have reset a device.
        CLError.CL_OUT_OF_RESOURCES or CLError.CL_INVALID_COMMAND_QUEUE => Lost = new DeviceFault(
            $"{openCl.Name} stopped with {Describe(error)}: it ran out of memory, or the watchdog of its display reset it",
            "Close other programs that use it, give a smaller --device-memory",
            error),
        _ => new DeviceFault(
            $"{openCl.Name} failed with the OpenCL error {Describe(error)}",
            "Update the driver, report this message to us if that does not help",
            error),
    };

    protected override Staging CreateStaging() => new(Stream, Staging.MostBytes);

    protected override KernelCompiler CreateCompiler() => KernelCompiler.ForOpenCl();

    protected override CompiledKernel FromText(EntryPointDescription entry, string text) => new CLCompiledKernel(
        openCl.Context,
        new SeparateViewEntryPoint(entry, default, KernelSpecialization.Empty, Types, FieldsPerView),
        null,
        text,
        openCl.CLStdVersion);

    protected override string? BuildLog(AcceleratorException error, string name, string text)
    {
        if (error is not CLException { Error: CLError.CL_BUILD_PROGRAM_FAILURE or CLError.CL_COMPILER_NOT_AVAILABLE })
        {
            return null;
        }

        // ILGPU keeps the log of its own attempt to itself.
        CLKernel.LoadKernel(openCl, name, text, openCl.CLStdVersion, out _, out _, out string? log);
        return string.IsNullOrWhiteSpace(log) ? Describe(error) : log;
    }
}
