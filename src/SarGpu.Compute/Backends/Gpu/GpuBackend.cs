using System.Reflection;
using ILGPU.Runtime;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Backends.Gpu.Averaging;
using SarGpu.Compute.Backends.Gpu.Runtime;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary><c>cuda</c> and <c>opencl</c>: the same ILGPU kernels.</summary>
/// <param name="name">Which of the two.</param>
/// <param name="gpu">The device.</param>
/// <param name="provesItself">Whether each kind of work is preceded by its part of the self-test.</param>
internal sealed class GpuBackend(string name, GpuDevice gpu, bool provesItself = true) : IBackend
{
    // A job may open a reader for each of its threads.
    private const long MostReaderBytes = 32L << 20, ReadersAtOnce = 64;

    private readonly ResidentInputs inputs = new(gpu);

    public string Name => name;

    public string Device => gpu.Name;

    public string? Driver => gpu.Driver;

    public GpuDevice Gpu => gpu;

    public ISceneDevice Host => new CpuBackend();

    /// <summary>The same device, for the self-test itself.</summary>
    public IBackend Unproven => new GpuBackend(name, gpu, provesItself: false);

    /// <summary>How many devices a back end has: all, or only those that are GPUs.</summary>
    public static int Count(string name, bool gpusOnly) =>
        GpuRuntime.Devices(name).Count(device => !gpusOnly || GpuRuntime.IsGpu(device));

    /// <exception cref="MachineException">There is no such device, or it does not start.</exception>
    public static GpuBackend Open(string name, int deviceIndex, IDeviceCache? cache)
    {
        if (name == "cuda" && GpuDrivers.StartCuda() is { } fault)
        {
            throw fault.ToException();
        }

        try
        {
            Device[] devices = GpuRuntime.Devices(name);
            return deviceIndex < devices.Length
                ? new GpuBackend(name, new GpuDevice(GpuRuntime.Of(name, devices[deviceIndex]), cache))
                : throw BackendFactory.Absent(name, devices.Length > 0 ? $"it has no device {deviceIndex}, only {devices.Length} from 0" : NoDevice(name));
        }
        catch (Exception error) when (error is not MachineException)
        {
            string cause = $"The {name} device does not start ({OpenClRuntime.Describe(error)})";
            throw new DeviceFault(cause, "Close other programs that use it, update its driver", error).ToException();
        }
    }

    public ISceneReader Open(Scene scene)
    {
        PrepareReading(scene);
        return new GpuSceneReader(gpu, scene, Math.Min(gpu.AvailableBytes / ReadersAtOnce, MostReaderBytes), inputs);
    }

    public AverageFigures Average(Scene scene, AveragingPass request)
    {
        using IDisposable job = inputs.Begin(request.Resources);
        PrepareReading(scene);
        Prove(SelfTestPart.Averaging);
        GpuDevice counted = gpu.ForJob();

        // The kernels load while the host surveys the body.
        var loading = new Thread(() => LoadKernels(counted)) { IsBackground = true };
        loading.Start();
        try
        {
            using var device = new GpuWindowDevice(counted, scene, inputs, request.Resources);
            return BodySweep.Run(scene, request, device) with { Traffic = counted.Traffic };
        }
        finally
        {
            loading.Join();
        }
    }

    public IMatrixStore OpenMatrices(MatrixStoreSize size)
    {
        Prove(SelfTestPart.Matrices);
        return new GpuMatrixStore(gpu, size);
    }

    // A quarter is left to the inputs.
    public long? StoreBytes(Resources resources) =>
        Math.Min(Math.Min(gpu.AvailableBytes, resources.DeviceMemoryBytes ?? long.MaxValue) * 3 / 4, 2 * gpu.LargestBufferBytes);

    public IDisposable BeginJob(Resources resources) => inputs.Begin(resources);

    public DeviceTraffic? TakeWork() => gpu.TakeTraffic();

    public void Dispose()
    {
    }

    private static string NoDevice(string name) => name == "cuda"
        ? "the NVIDIA driver shows no device that it is new enough for"
        : "no OpenCL driver shows a device (on Debian, install one such as pocl-opencl-icd)";

    private static void LoadKernels(GpuDevice device)
    {
        try
        {
            foreach (MethodInfo kernel in GpuWindow.Kernels)
            {
                device.Load(kernel);
            }
        }
        catch (Exception)
        {
            // The kernel's first launch throws the same again, on the job's own thread.
        }
    }

    private void PrepareReading(Scene scene)
    {
        // Resampling reads a cell again in the margins of each box.
        if (scene.IsResampled)
        {
            inputs.Offer(scene);
        }

        if (scene.IsResampled || scene.Sources.Count > 1 || scene.Sources[0].IsField)
        {
            Prove(SelfTestPart.Sums);
        }
    }

    private void Prove(SelfTestPart part)
    {
        if (provesItself)
        {
            gpu.ProveOnce($"{part}", () => SelfTest.Require(Unproven, part));
        }
    }
}
