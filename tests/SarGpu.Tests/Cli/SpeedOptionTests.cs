using System.Text.Json;
using System.Text.RegularExpressions;

namespace SarGpu.Tests.Cli;

public sealed class SpeedOptionTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Peaks_only_reports_the_references_figures_without_the_counts()
    {
        string body = new BodyFile().Write(scratch["ball.h5"]);
        JsonElement expected = Sargpu.Json("average", body, "--mass", "1", "--backend", "reference");

        JsonElement actual = Sargpu.Json("average", body, "--mass", "1", "--backend", "cpu", "--peaks-only");
        string table = Sargpu.Run("average", body, "--backend", "cpu", "--peaks-only", "--report", scratch["r.html"]).Succeeded().Out;

        Assert.All(
            ["tissue_mass_kg", "absorbed_power_w", "peak_local_sar_w_kg", "averages.0.peak_sar_w_kg"],
            key => Close.Relative(expected.Number(key), actual.Number(key), 1e-6));
        Assert.Equal(expected.Numbers("averages.0.position_mm"), actual.Numbers("averages.0.position_mm"));
        Assert.False(actual.At("averages.0").TryGetProperty("cells", out _));
        Assert.DoesNotContain("unused", table, StringComparison.Ordinal);
        Assert.DoesNotContain("Unused: cube", File.ReadAllText(scratch["r.html"]), StringComparison.Ordinal);
        Sargpu.Run("average", body, "--peaks-only", "-o", scratch["out.h5"]).Refused("--peaks-only", "-o");
    }

    [Fact]
    public void A_budget_that_costs_much_time_names_one_that_does_not()
    {
        // The same SAR everywhere has the whole block swept, in tiles that are mostly margin.
        var block = new BodyFile { Grid = TestVolumes.Uniform(31, 33, 35, 4), Density = (_, _, _) => 1000, Sar = (x, _, _) => 1 + (x * 1e-4) };
        string[] words = ["average", block.Write(scratch["block.h5"]), "--mass", "10", "--resolution", "1", "--backend", "cpu", "--threads", "1"];
        string Named(string text) => Regex.Match(text, @"--memory (\d+M)").Groups[1].Value;

        Outcome slow = Sargpu.Run([.. words, "--memory", Named(Sargpu.Run([.. words, "--memory", "129M"]).Error)]).Succeeded();
        Outcome quick = Sargpu.Run([.. words, "--memory", Named(slow.Error)]).Succeeded();

        Assert.Contains("memory-slows-job", slow.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("memory-slows-job", quick.Error, StringComparison.Ordinal);
    }
}
