using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using SarGpu.Formats.Files;

namespace SarGpu.Tests.Support;

/// <summary>Keeps the kernels that tests compile, ours and PoCL's, out of the user's own cache folder.</summary>
internal static class TestCaches
{
    [ModuleInitializer]
    internal static void Redirect()
    {
        string folder = Path.Combine(Path.GetTempPath(), $"sargpu-test-caches-{Environment.UserName}");
        Set(DeviceCacheFolder.Variable, Path.Combine(folder, "sargpu"));
        Set("POCL_CACHE_DIR", Path.Combine(folder, "pocl"));
    }

    private static void Set(string name, string value)
    {
        Environment.SetEnvironmentVariable(name, value);

        // Off Windows, .NET keeps a copy of the environment that a native library does not see.
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(0, SetEnv(Encoding.UTF8.GetBytes(name + '\0'), Encoding.UTF8.GetBytes(value + '\0'), 1));
        }
    }

    [DllImport("libc", EntryPoint = "setenv")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int SetEnv(byte[] name, byte[] value, int overwrite);
}
