using System.Diagnostics;
using System.Text.Json;
using SarGpu.Formats.Files;

namespace SarGpu.Tests.Gpu;

/// <summary>Runs the program on the stand-in for the CUDA driver or on Oclgrind. Its runs share one cache of kernels.</summary>
public sealed class SimulatedGpu : IDisposable
{
    /// <summary>These tests take minutes, so they run only if this is 1, as in <c>.ci/run</c>.</summary>
    private const string Switch = "SARGPU_SIMULATED_GPUS";

    private const string OclgrindDriver = "/usr/lib/oclgrind/liboclgrind-rt-icd.so";

    private readonly Scratch scratch = new();

    /// <summary>What the stand-in counted in its last run.</summary>
    public JsonElement Counts => JsonElement.Parse(File.ReadAllText(scratch["counts.json"]));

    public static void Need() => Needs.That(Environment.GetEnvironmentVariable(Switch) == "1", $"{Switch}=1");

    public void Dispose() => scratch.Dispose();

    /// <param name="variables">Such as <c>MOCK_INIT=803</c>, separated by spaces.</param>
    /// <param name="words">The command, to which <c>--json</c> is added.</param>
    internal Outcome OnCuda(string variables, params string[] words)
    {
        Need();
        Processes.Need("g++");
        string run = Path.Combine(Needs.RepositoryRoot, "tests", "cuda-standin", "run");
        ProcessStartInfo start = Processes.Describe([run, .. Sargpu.Launcher, .. words, "--json"]);
        start.Environment["MOCK_COUNTS"] = scratch["counts.json"];
        Outcome outcome = Run(start, $"MOCK_ORDER=2 {variables}");
        Assert.DoesNotContain("MOCK FAULT", outcome.Error);
        return outcome;
    }

    /// <returns>The outcome, and each fault that Oclgrind found.</returns>
    internal (Outcome Outcome, string[] Faults) OnOclgrind(params string[] words)
    {
        Need();
        Needs.That(File.Exists(OclgrindDriver), "Oclgrind");
        Directory.CreateDirectory(scratch["vendors"]);
        File.WriteAllText(scratch["vendors/oclgrind.icd"], OclgrindDriver);
        ProcessStartInfo start = Sargpu.Process([.. words, "--json"]);
        start.Environment["OCL_ICD_VENDORS"] = scratch["vendors"];
        start.Environment["OCLGRIND_LOG"] = scratch["oclgrind.log"];
        Outcome outcome = Run(start, $"OCLGRIND_DATA_RACES=1 OCLGRIND_UNIFORM_WRITES=1 OCLGRIND_MAX_ERRORS={int.MaxValue}");

        // A fault starts with the only line of it that is not indented.
        string log = File.ReadAllText(scratch["oclgrind.log"]);
        return (outcome, [.. System.Text.RegularExpressions.Regex.Split(log, @"\n(?=\S)").Where(fault => fault.Trim() != "")]);
    }

    private Outcome Run(ProcessStartInfo start, string variables)
    {
        start.Environment[DeviceCacheFolder.Variable] = scratch["cache"];
        foreach (string[] pair in variables.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(variable => variable.Split('=')))
        {
            start.Environment[pair[0]] = pair[1];
        }

        return start.Run();
    }
}
