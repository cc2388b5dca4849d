using System.Text.Json;

namespace SarGpu.Tests.Cli;

public class MachineCommandTests
{
    [Fact]
    public void Devices_lists_every_back_end_with_its_device_or_a_reason()
    {
        JsonElement json = Sargpu.Json("devices");
        JsonElement[] backends = [.. json.At("backends").EnumerateArray()];

        Assert.Equal(["cuda", "opencl", "cpu", "reference"], backends.Select(backend => backend.Text("name")).Distinct());
        Assert.All(backends, backend => Assert.NotEmpty(backend.Text(backend.At("available").GetBoolean() ? "device" : "reason")));
        Assert.Contains(backends, backend => backend.Text("name") == json.Text("auto") && backend.At("available").GetBoolean());
    }

    [Fact]
    public void Benchmark_times_each_stage_and_compares_it_with_the_reference()
    {
        JsonElement[] results = [.. Sargpu.Json("benchmark", "--step", "10", "--backend", "cpu").At("results").EnumerateArray()];

        Assert.Equal(
            ["resample reference", "resample cpu", "sum reference", "sum cpu", "average reference", "average cpu"],
            results.Select(result => $"{result.Text("stage")} {result.Text("backend")}"));
        Assert.All(results, result => Close.Relative(16 * 20 * 22 / result.Number("time_s"), result.Number("cells_per_s"), 1e-12));
        Assert.All(results, result => Assert.InRange(result.Number("difference_from_reference"), 0, 1e-5));
        Assert.True(results[1].Number("difference_from_reference") > 0, "Single precision cannot match in every cell.");
    }

    [Fact]
    public void Benchmark_names_a_device_that_it_leaves_out() =>
        Assert.Contains("device-absent", Sargpu.Json("benchmark", "--step", "10", "--device", "99").Texts("warning_codes"));

    [Fact]
    public void Benchmark_refuses_a_step_out_of_range_and_an_absent_device()
    {
        Sargpu.Run("benchmark", "--step", "0.001").Refused("--step");
        Sargpu.Run("benchmark", "--backend", "cuda", "--device", "99").Failed(3, "cuda");
    }
}
