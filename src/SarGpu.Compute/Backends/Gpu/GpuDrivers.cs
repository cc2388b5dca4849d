using System.Reflection;
using System.Runtime.InteropServices;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>Looks for drivers without loading ILGPU, so that a machine with no GPU pays next to nothing for <c>auto</c>.</summary>
internal static class GpuDrivers
{
    private static readonly string[] CudaLibraries = OperatingSystem.IsWindows() ? ["nvcuda.dll"] : ["libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1"];

    private static readonly string[] OpenClLibraries = OperatingSystem.IsWindows() ? ["OpenCL.dll"]
        : OperatingSystem.IsMacOS() ? ["/System/Library/Frameworks/OpenCL.framework/OpenCL"] : ["libOpenCL.so.1"];

    /// <summary>Why a back end cannot have a device here; null when it may.</summary>
    public static string? Lack(string backend) => backend == "cuda"
        ? Load(CudaLibraries) != 0 ? null : $"no NVIDIA driver is installed ({CudaLibraries[0]} is not found)"
        : Load(OpenClLibraries) != 0 ? null : $"no OpenCL loader is installed ({OpenClLibraries[0]} is not found)";

    /// <summary>
    /// Whether it is worth asking a back end for a GPU. Asking OpenCL starts every installed driver, and PoCL's loads a whole compiler,
    /// so on Linux the kernel must show a GPU first. ILGPU needs OpenCL 2.0, which macOS lacks.
    /// </summary>
    public static bool MayHaveGpu(string backend) =>
        (backend == "cuda" || OperatingSystem.IsWindows() || (OperatingSystem.IsLinux() && HasGpuNode())) && Lack(backend) is null;

    /// <summary>Whether ILGPU raised it, for a driver's error or a kernel that the device cannot take.</summary>
    public static bool IsDeviceFault(Exception fault) => fault.GetType().Namespace?.StartsWith("ILGPU", StringComparison.Ordinal) == true;

    /// <summary>ILGPU asks for libcuda.so and libOpenCL.so, which only development packages install. This gives it the drivers' own names.</summary>
    public static nint Resolve(Assembly asking, string library) =>
        asking.GetName().Name != "ILGPU" ? 0 : library == "cuda" ? Load(CudaLibraries) : library == "OpenCL" ? Load(OpenClLibraries) : 0;

    private static bool HasGpuNode() =>
        File.Exists("/dev/kfd") || File.Exists("/dev/dxg") || (Directory.Exists("/dev/dri") && Directory.GetFiles("/dev/dri", "renderD*").Length > 0);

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
