using System.Text.Json;

namespace SarGpu.Tests.Gpu;

/// <summary>What a user sees when the driver fails, and what the cache spares, on the stand-in driver.</summary>
public sealed class CudaFaultTests(SimulatedGpu gpu) : IClassFixture<SimulatedGpu>, IDisposable
{
    private const string Peak = "averages.0.peak_sar_w_kg";

    private readonly Scratch scratch = new();

    public static TheoryData<string, string, string> Faults => new()
    {
        { "MOCK_INIT=803", "does not match its kernel module", "Restart the machine" },
        { "MOCK_BAD_PTX=1", "could not build the kernel", "Update the driver" },
        { "MOCK_FREE_MIB=1", "on the device, which has room for", "Close other programs" },
        { "MOCK_FREE_MIB=100 MOCK_TAKEN_MIB=98", "ran out of memory", "Close other programs" },
        { "MOCK_TIMEOUT_AT=12", "watchdog", "drives no display" },
    };

    private string[] Average => ["average", new BodyFile().Write(scratch["body.h5"]), "--mass", "1"];

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Faults))]
    public void A_fault_of_a_named_device_ends_the_job_in_words(string variables, string cause, string remedy)
    {
        Outcome outcome = gpu.OnCuda(variables, [.. Average, "--backend", "cuda", "-o", scratch["out.h5"]]);

        outcome.Failed(3, cause, remedy, "--backend cpu");
        Assert.Equal([scratch["body.h5"]], Directory.GetFiles(scratch.Folder));
    }

    [SkippableTheory]
    [MemberData(nameof(Faults))]
    public void Under_auto_it_leaves_a_warning_and_the_result_of_cpu(string variables, string cause, string remedy)
    {
        JsonElement actual = gpu.OnCuda(variables, [.. Average, "--device", "0", "-o", scratch["out.h5"]]).Succeeded().Json;

        Assert.Equal("cpu", actual.Text("backend"));
        Assert.Contains("device-passed-over", actual.Texts("warning_codes"));
        Assert.Contains(actual.Texts("warnings"), warning => warning.Contains(cause) && warning.Contains(remedy));
        Close.Relative(Sargpu.Json([.. Average, "--backend", "reference"]).Number(Peak), actual.Number(Peak), 1e-5);
        Assert.True(File.Exists(scratch["out.h5"]));
    }

    [SkippableFact]
    public void Auto_starts_a_device_only_for_a_job_that_repays_it()
    {
        string[] Codes(string resolution) =>
            gpu.OnCuda("MOCK_INIT=803", "average", Sample.Head, "--threads", "1", "--resolution", resolution).Succeeded().Json.Texts("warning_codes");

        Assert.DoesNotContain("device-passed-over", Codes("2"));
        Assert.Contains("device-passed-over", Codes("0.6"));
    }

    [SkippableFact]
    public void The_cache_spares_compiling_and_the_self_test_until_it_is_damaged_or_the_driver_changes()
    {
        JsonElement Work(string variables = "") =>
            gpu.OnCuda($"SARGPU_CACHE={scratch["cache"]} {variables}", [.. Average, "--backend", "cuda"]).Succeeded().Json.At("device_work");

        JsonElement cold = Work(), warm = Work();
        Array.ForEach(Directory.GetFiles(scratch["cache"]), file => File.WriteAllBytes(file, File.ReadAllBytes(file)[..^3]));
        JsonElement damaged = Work(), otherCard = Work("MOCK_SM=120 MOCK_DRIVER=13010");

        Assert.Equal(0, warm.Number("kernels_compiled"));
        Assert.True(cold.Number("kernels_compiled") > 0 && cold.Number("launches") > warm.Number("launches"));
        Assert.Equal(cold.Number("kernels_compiled"), damaged.Number("kernels_compiled"));
        Assert.Equal(cold.Number("launches"), otherCard.Number("launches"));
    }
}
