using System.Text.Json;

namespace SarGpu.Tests.Gpu;

/// <summary>The PTX on the stand-in driver, with its groups in shuffled order, against <c>reference</c>.</summary>
public class CudaResultTests(SimulatedGpu gpu) : IClassFixture<SimulatedGpu>
{
    private static readonly string[] Drive = ["--power", "0.25", "--phase", "0,90,180,270"];

    [SkippableTheory]
    [InlineData("block_1mm")]
    [InlineData("block_2mm")]
    [InlineData("ear_1p25mm")]
    [InlineData("ear_anisotropic")]
    [InlineData("star_2mm")]
    [InlineData("star_graded")]
    public void A_cube_case_is_verified(string name) =>
        gpu.OnCuda("", "verify", Needs.Shared($"data/cube-cases/{name}.h5"), "--backend", "cuda").Succeeded();

    [SkippableTheory]
    [InlineData("--combine tvs --resolution 2.7")]
    [InlineData("--combine scs --resolution 5")]
    [InlineData("--combine fcs --resolution 4 --interpolation conservative")]
    [InlineData("--combine power --resolution 4 --device-memory 4M")]
    public void A_resampled_sum_is_verified(string options) =>
        gpu.OnCuda("", ["verify", Sample.Head, "--power", "0.25", "--mass", "1", "--backend", "cuda", .. options.Split(' ')]).Succeeded();

    [SkippableFact]
    public void The_worst_case_is_that_of_the_reference()
    {
        string[] words = ["worst-case", Sample.Head, "--total-power", "0.1", "--mass", "1", "--resolution", "4"];

        JsonElement actual = gpu.OnCuda("", [.. words, "--backend", "cuda"]).Succeeded().Json;

        const string Peak = "averages.0.peak_sar_w_kg";
        Close.Relative(Sargpu.Json([.. words, "--backend", "reference"]).Number(Peak), actual.Number(Peak), 1e-5);
        AssertCountsAreTheDrivers(actual);
    }

    [SkippableFact]
    public void The_first_example_keeps_its_work_on_the_device()
    {
        // A small GPU runs some ten billion of these a second, and a watchdog allows two seconds.
        const double MostWarpInstructions = 1e9;
        const int DecodedBytes = 27 * 58 * 50 * (2 + (4 * 6)) * sizeof(float);
        string[] words = ["average", Sample.Head, .. Drive, "--resolution", "0.75"];

        JsonElement actual = gpu.OnCuda("", [.. words, "--backend", "cuda"]).Succeeded().Json;

        JsonElement expected = Sargpu.Json([.. words, "--backend", "cpu"]);
        Assert.All(["averages.0.peak_sar_w_kg", "averages.1.peak_sar_w_kg"], peak => Close.Relative(expected.Number(peak), actual.Number(peak), 1e-5));
        AssertCountsAreTheDrivers(actual);
        Assert.InRange(actual.Number("device_work.launches"), 1, 600);
        Assert.InRange(actual.Number("device_work.syncs"), 1, 100);
        Assert.InRange(actual.Number("device_work.bytes_to_device"), DecodedBytes / 2, 1.5 * DecodedBytes);
        Assert.Equal(0, gpu.Counts.Number("pageable_bytes"));
        Assert.InRange(gpu.Counts.Number("overlapped_bytes"), DecodedBytes / 2, DecodedBytes * 1.5);
        Assert.InRange(gpu.Counts.Number("longest_launch"), 1, MostWarpInstructions);
    }

    private void AssertCountsAreTheDrivers(JsonElement result) => Assert.All(
        ["launches", "syncs", "bytes_to_device", "bytes_from_device", "peak_device_bytes"],
        count => Assert.Equal(gpu.Counts.Number(count), result.Number($"device_work.{count}")));
}
