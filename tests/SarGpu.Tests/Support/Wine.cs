using System.Diagnostics;

namespace SarGpu.Tests.Support;

/// <summary>A private Wine prefix. The build comes from <c>dotnet publish src/SarGpu.Cli -r win-x64</c>, as in <c>.ci/run</c>.</summary>
public sealed class Wine : IDisposable
{
    private const string BuildVariable = "SARGPU_WINDOWS_BUILD";

    private readonly Scratch prefix = new();
    private readonly Lazy<string> program;

    public Wine() => program = new(Boot);

    public string Program => program.Value;

    public void Dispose()
    {
        if (program.IsValueCreated)
        {
            InPrefix("", "wineserver", "-k").Run();
            InPrefix("", "wineserver", "-w").Run();
        }

        prefix.Dispose();
    }

    // Wine's OpenCL hangs on PoCL. A test runner that was started in the background hands on SIGINT as ignored.
    public ProcessStartInfo Start(string folder, params string[] words)
    {
        ProcessStartInfo start = InPrefix("opencl=d", ["env", "--default-signal", "wine", .. words]);
        start.WorkingDirectory = folder;
        return start;
    }

    private string Boot()
    {
        string build = Environment.GetEnvironmentVariable(BuildVariable);
        Needs.That(build is not null, $"a Windows build in {BuildVariable}");
        Processes.Need("wine");

        // The server and the services stay, and must not hold the pipes of the program that starts them.
        InPrefix("mscoree=;mshtml=", "sh", "-c", "(wineserver -p && wineboot -i) </dev/null >/dev/null 2>&1").Run().Succeeded();
        return Path.Combine(Path.GetFullPath(build), "sargpu.exe");
    }

    private ProcessStartInfo InPrefix(string libraries, params string[] words)
    {
        ProcessStartInfo start = Processes.Describe(words);
        start.Environment["WINEPREFIX"] = prefix.Folder;
        start.Environment["WINEDEBUG"] = "-all";
        start.Environment["WINEDLLOVERRIDES"] = libraries;
        start.Environment["LC_ALL"] = "C.UTF-8";

        // Without this, drawing a report ends in an internal error of the runtime under Wine.
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        return start;
    }
}
