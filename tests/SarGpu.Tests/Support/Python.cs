using System.Collections.Concurrent;

namespace SarGpu.Tests.Support;

/// <summary>The system's Python, as an outside writer and judge of files. Tests that use it are skippable.</summary>
internal static class Python
{
    public const string Executable = "/usr/bin/python3";

    private static readonly ConcurrentDictionary<string, bool> Installed = new();

    public static void Need(string module) => Needs.That(
        Installed.GetOrAdd(module, name => File.Exists(Executable)
            && Processes.Run(Executable, "-c", $"import importlib.util as u; exit(u.find_spec('{name}') is None)").Status == 0),
        $"{Executable} with {module}");

    /// <summary>Runs code that has <c>sys</c>, <c>json</c>, <c>h5py</c> and <c>np</c> imported; it must succeed.</summary>
    public static Outcome Run(string code, params string[] arguments)
    {
        Need("h5py");
        return Processes.Run([Executable, "-c", $"import sys, json, h5py, numpy as np\n{code}", .. arguments]).Succeeded();
    }
}
