using ILGPU.Runtime;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Backends.Gpu.Averaging;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary><c>cuda</c> and <c>opencl</c>: the same ILGPU kernels.</summary>
internal sealed class GpuBackend(string name, GpuDevice gpu) : IBackend
{
    public string Name => name;

    public string Device => gpu.Name;

    public GpuDevice Gpu => gpu;

    /// <summary>How many devices a back end has: all, or only those that are GPUs.</summary>
    public static int Count(string name, bool gpusOnly) => GpuRuntime.Devices(name).Count(device => !gpusOnly || GpuRuntime.IsGpu(device));

    /// <exception cref="MachineException">There is no such device, or it does not start.</exception>
    public static IBackend Open(string name, int deviceIndex)
    {
        try
        {
            Device[] devices = GpuRuntime.Devices(name);
            return deviceIndex < devices.Length
                ? new GpuBackend(name, new GpuDevice(GpuRuntime.Of(name, devices[deviceIndex])))
                : throw BackendFactory.Absent(name, devices.Length > 0 ? $"it has no device {deviceIndex}, only {devices.Length} from 0" : NoDevice(name));
        }
        catch (Exception fault) when (fault is not MachineException)
        {
            throw BackendFactory.Absent(name, $"its device does not start ({fault.Message.TrimEnd('.')})", fault);
        }
    }

    public ISceneReader Open(Scene scene) => new GpuSceneReader(gpu, scene);

    public AverageFigures Average(Scene scene, AveragingPass request)
    {
        GpuDevice counted = gpu.ForJob();
        using var device = new GpuWindowDevice(counted, request.Resources.MemoryBytes);
        return BodySweep.Run(scene, request, device) with { Traffic = counted.Traffic };
    }

    public IMatrixStore OpenMatrices(MatrixStoreSize size) => new GpuMatrixStore(gpu, size);

    public void Dispose()
    {
    }

    private static string NoDevice(string name) => name == "cuda"
        ? "the NVIDIA driver shows no device"
        : "no OpenCL driver shows a device (on Debian, install one such as pocl-opencl-icd)";
}
