using System.Reflection;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Gpu.Runtime;

/// <summary>Looks for drivers without loading ILGPU, so that a machine with no GPU pays next to nothing for <c>auto</c>.</summary>
internal static class GpuDrivers
{
    private static readonly string[] CudaLibraries =
        OperatingSystem.IsWindows() ? ["nvcuda.dll"] : ["libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1"];

    private static readonly string[] OpenClLibraries = OperatingSystem.IsWindows() ? ["OpenCL.dll"]
        : OperatingSystem.IsMacOS() ? ["/System/Library/Frameworks/OpenCL.framework/OpenCL"] : ["libOpenCL.so.1"];

    /// <summary>Why a back end cannot have a device here; null when it may.</summary>
    public static string? Lack(string backend) => backend == "cuda"
        ? Load(CudaLibraries) != 0 ? null : $"no NVIDIA driver is installed ({CudaLibraries[0]} is not found)"
        : Load(OpenClLibraries) != 0 ? null : $"no OpenCL loader is installed ({OpenClLibraries[0]} is not found)";

    /// <summary>
    /// Whether it is worth asking a back end for a GPU. Asking OpenCL starts every installed driver, and PoCL's loads
    /// a whole compiler, so on Linux the kernel must show a GPU first. The OpenCL of macOS is too old for ILGPU.
    /// </summary>
    public static bool MayHaveGpu(string backend) =>
        (backend == "cuda" || OperatingSystem.IsWindows() || (OperatingSystem.IsLinux() && HasGpuNode()))
        && Lack(backend) is null;

    /// <summary>Starts an installed NVIDIA driver. ILGPU would take any failure here for a lack of devices.</summary>
    /// <returns>Why it does not start; null if it does, or if there is merely no card.</returns>
    public static unsafe DeviceFault? StartCuda()
    {
        const int Success = 0, StubLibrary = 34, NoDevice = 100, OldDriver = 35, Mismatch = 803, Incompatible = 804;
        int status = ((delegate* unmanaged<uint, int>)CudaFunction("cuInit"))(0);
        return status switch
        {
            Success or StubLibrary or NoDevice => null,
            OldDriver or Mismatch or Incompatible => new DeviceFault(
                $"The NVIDIA driver's library does not match its kernel module (CUDA error {status})",
                "Restart the machine if the driver was just updated, else install the driver again"),
            _ => new DeviceFault(
                $"The NVIDIA driver does not start (CUDA error {status})",
                "See what nvidia-smi says and restart the machine"),
        };
    }

    /// <summary>A function of the NVIDIA driver, for those that ILGPU does not offer.</summary>
    public static nint CudaFunction(string name) => NativeLibrary.GetExport(Load(CudaLibraries), name);

    /// <summary>
    /// ILGPU asks for libcuda.so and libOpenCL.so, which only development packages install.
    /// This gives it the drivers' own names.
    /// </summary>
    public static nint Resolve(Assembly asking, string library) => asking.GetName().Name != "ILGPU" ? 0
        : library == "cuda" ? Load(CudaLibraries)
        : library == "OpenCL" ? Load(OpenClLibraries) : 0;

    private static bool HasGpuNode() =>
        File.Exists("/dev/kfd") || File.Exists("/dev/dxg")
        || (Directory.Exists("/dev/dri") && Directory.GetFiles("/dev/dri", "renderD*").Length > 0);

    private static nint Load(string[] libraries)
    {
        foreach (string library in libraries)
        {
            if (NativeLibrary.TryLoad(library, out nint handle))
            {
                return handle;
            }
        }

        return 0;
    }
}
