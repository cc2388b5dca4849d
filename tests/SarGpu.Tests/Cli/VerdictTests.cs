using System.Text.Json;

namespace SarGpu.Tests.Cli;

/// <summary>What a result says of its drive, and what a verdict does and does not cover.</summary>
public sealed class VerdictTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_result_names_each_source_with_its_powers_and_phase()
    {
        string[] words = ["average", Sample.Head, "--power", "0.1,0.2,0.3,0.4", "--phase", "0,90,180,270", "--source-power", "2", "--mass", "10"];

        JsonElement drive = Sargpu.Json(words).At("drive");

        Assert.Equal("tvs", drive.Text("combine"));
        Assert.Equal(1, drive.Number("total_power_w"), 12);
        Assert.Equal($"{Sample.Head} (source 3)", drive.Text("sources.2.name"));
        Assert.Equal([1950e6, 2, 0.3, 180], ((string[])["frequency_hz", "source_power_w", "power_w", "phase_deg"]).Select(key => drive.Number($"sources.2.{key}")));
        Assert.Matches(@"\(source 3\) +│ +1950 │ +2 │ +0.3 │ +180 (.|\n)*1 W in all", Sargpu.Run(words).Out);
    }

    [Fact]
    public void A_saved_result_keeps_its_drive_and_warns_of_a_second_power()
    {
        JsonElement first = Sargpu.Json("average", Sample.Head, "--power", "0.5", "--mass", "10", "-o", scratch["r.h5"]);
        string[] again = ["average", scratch["r.h5"], "--mass", "10", "--json"];

        JsonElement plain = Sargpu.Run([.. again, "--report", scratch["r.html"]]).Succeeded().Json;
        JsonElement rescaled = Sargpu.Run([.. again, "--source-power", "0.5", "--power", "0.05"]).Succeeded().Json;
        JsonElement twice = Sargpu.Run([.. again, "--power", "0.5", "--limit", "icnirp", "--exposure", "occupational", "--region", "limbs"]).Json;

        Assert.Equal(first.At("drive").GetRawText(), plain.At("drive").GetRawText());
        Assert.Contains("2 W in all", File.ReadAllText(scratch["r.html"]));
        Assert.Equal(0.2, rescaled.Number("drive.total_power_w"), 12);
        Assert.DoesNotContain("power-applied-twice", rescaled.Texts("warning_codes"));
        Assert.Contains("power-applied-twice", twice.Texts("warning_codes"));
        Assert.Equal(1, twice.Number("drive.total_power_w"), 12);
    }

    [Fact]
    public void A_doubt_withholds_a_pass_until_it_is_accepted()
    {
        // The sample gives 19.5 W/kg for each watt of every source: 3.9 as saved, and 0.78 with the power applied again.
        Sargpu.Json("average", Sample.Head, "--power", "0.2", "--mass", "10", "-o", scratch["r.h5"]);
        string[] words = ["average", scratch["r.h5"], "--mass", "10", "--power", "0.2", "--limit", "icnirp"];

        JsonElement doubted = Sargpu.Run([.. words, "--json"]).Exited(1).Json.At("limit");
        JsonElement accepted = Sargpu.Json([.. words, "--accept", "power-applied-twice"]);

        Assert.Equal(("inconclusive", false), (doubted.Text("verdict"), doubted.At("exceeded").GetBoolean()));
        Assert.Equal(["power-applied-twice"], doubted.Texts("doubts"));
        Assert.Equal("within", accepted.Text("limit.verdict"));
        Assert.Equal(["power-applied-twice"], accepted.Texts("limit.accepted"));
        Assert.Contains("power-applied-twice", accepted.Texts("warning_codes"));
        Assert.Contains("INCONCLUSIVE", Sargpu.Run(words).Out);
        Sargpu.Run([.. words, "--accept", "everything"]).Refused("--accept", "everything");
    }

    [Theory]
    [InlineData("model", "public", 1, 0.5)]
    [InlineData("0.1", "public", 1, 0.135)]
    [InlineData("0.1", "occupational", 0, 0.135)]
    [InlineData("70", "public", 0, 0.5 * 0.027 / 70)]
    public void The_whole_body_is_judged_only_when_its_mass_is_given(string mass, string exposure, int status, double wholeBodyWKg)
    {
        // 27 g at 0.5 W/kg.
        double[] edgesMm = [.. Enumerable.Range(0, 16).Select(edge => 2.0 * edge)];
        float[] Cells(float value) => [.. Enumerable.Repeat(value, 15 * 15 * 15)];
        PeakSar.FromArrays(new SarVolume(edgesMm, edgesMm, edgesMm, Cells(1000)).AddSar(Cells(0.5f)), new() { OutputPath = scratch["body.h5"] });
        string[] words = ["average", scratch["body.h5"], "--mass", "1", "--limit", "fcc", "--exposure", exposure];

        JsonElement local = Sargpu.Json(words).At("limit");
        JsonElement both = Sargpu.Run([.. words, "--body-mass", mass, "--json"]).Exited(status).Json.At("limit");

        Assert.Equal(["local"], local.Texts("judged"));
        Assert.Matches("Not judged +the whole-body limit", Sargpu.Run(words).Out);
        Assert.Equal(["local", "whole_body"], both.Texts("judged"));
        Assert.Equal(status == 1 ? "exceeded" : "within", both.Text("verdict"));
        Close.Relative(wholeBodyWKg, both.Number("whole_body.sar_w_kg"), 1e-6);
    }

    [Fact]
    public void Shards_carry_the_drive_and_the_body_mass_to_the_merged_result()
    {
        string[] words = ["average", Sample.Head, "--power", "0.05", "--mass", "10", "--limit", "icnirp", "--body-mass", "model"];
        Sargpu.Json([.. words, "--shard", "0/2", "-o", scratch["0.h5"]]);
        Sargpu.Json([.. words, "--shard", "1/2", "-o", scratch["1.h5"]]);

        JsonElement merged = Sargpu.Run("merge", scratch["0.h5"], scratch["1.h5"], "-o", scratch["r.h5"], "--json").Exited(1).Json;

        Assert.True(merged.At("limit.whole_body.exceeded").GetBoolean());
        Assert.Equal(0.2, merged.Number("drive.total_power_w"), 12);
        Assert.Equal(0.2, Sargpu.Json("average", scratch["r.h5"], "--mass", "10").Number("drive.total_power_w"), 12);
    }
}
