namespace SarGpu.Tests.Support;

/// <summary>A copy of the shared cases that the first release got wrong, with the files that their scripts make.</summary>
public sealed class SharedCases : IDisposable
{
    // The two that run openEMS take too long, and the one of netCDF needs xarray. Each has an imitation in ordinary.py.
    private const string Make = """
        import os, runpy, shutil
        cases, folder = sys.argv[1:]
        sys.argv[1:] = ["600"]
        for kind in "meaning", "refusals", "verdicts", "resampling":
            for name in os.listdir(f"{cases}/{kind}"):
                os.chdir(shutil.copytree(f"{cases}/{kind}/{name}", f"{folder}/{name}", copy_function=shutil.copyfile))
                os.chmod(".", 0o700)
                if os.path.exists("make.py") and not name.startswith(("openems", "netcdf")):
                    runpy.run_path("make.py")
        """;

    private readonly Scratch scratch = new();
    private readonly Lazy<Outcome> made;

    public SharedCases() => made = new(() => Python.Run(Make, Needs.Shared("data/cases"), scratch.Folder));

    public void Dispose() => scratch.Dispose();

    /// <summary>Runs a command line as if in a case's folder. Single quotes keep a word whole, and <c>./</c> starts the name of an output.</summary>
    internal Outcome Run(string name, string commandLine, bool json = true)
    {
        Needs.Shared("data/cases");
        Python.Need("scipy");
        _ = made.Value;
        string[] words = [.. commandLine.Split('\'').SelectMany((part, n) => n % 2 == 1 ? [part] : part.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
        string InFolder(string word) => Path.Combine(scratch[name], word) is var path && (File.Exists(path) || word.StartsWith("./")) ? path : word;
        string[] backend = words[0] is "info" or "scan" or "multiband" or "batch" ? [] : ["--backend", "cpu"];
        return Sargpu.Run([.. words.Select(InFolder), .. json ? ["--json"] : Array.Empty<string>(), .. backend]);
    }
}
