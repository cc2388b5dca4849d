using System.Text.Json;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

/// <summary>What the commands say of scaling, doubts and memory, in the terminal, the JSON and the report.</summary>
public sealed class ScanCommandTests : IDisposable
{
    private static readonly string Sample = Path.Combine(SampleFolder, "1950_zoom.csv");

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Fact]
    public void A_scaled_scan_shows_both_powers_the_frequency_and_the_reading_as_measured()
    {
        string[] command = ["scan", Sample, "--power", "0.25", "--source-power", "0.1", "--frequency", "1950"];
        string terminal = Sargpu.Run([.. command, "--report", lab["scan.html"]]).Succeeded().Out;
        JsonElement json = Sargpu.Json(command);

        foreach (string text in new[] { terminal, File.ReadAllText(lab["scan.html"]) })
        {
            Assert.Contains("2.5, from 0.1 W as scanned to 0.25 W", text, StringComparison.Ordinal);
            Assert.Contains("2.201 W/kg as measured, 5.502 W/kg scaled", text, StringComparison.Ordinal);
            Assert.Contains("1950 MHz", text, StringComparison.Ordinal);
        }

        Assert.Equal(2.201, json.Number("peak_unscaled_sar_w_kg"), 1e-3);
        Assert.Equal(2.5, json.Number("scale_factor"));
        Assert.Equal(1950e6, json.Number("drive.sources.0.frequency_hz"));
    }

    [Fact]
    public void The_power_that_a_file_states_is_scaled_from()
    {
        string path = lab.Write(["# Input power: 100 mW", .. File.ReadLines(Sample)]);
        string antenna = $"[[band.antenna]]\nzoom = '{path}'\npower_w = 0.025\n";
        JsonElement study = lab.Assess($"[[band]]\nname = 'a'\n{antenna}{antenna}");

        Assert.Equal(2.5, Sargpu.Json("scan", path, "--power", "0.25").Number("scale_factor"));
        Assert.Equal(1, Sargpu.Json("scan", path).Number("scale_factor"));
        Close.Relative(1, study.Number("sar_w_kg"), 0.01);
        Assert.Contains("The data of antenna 2 of a is scaled by 0.25, from 0.1 W as measured to 0.025 W.", study.Texts("notes"));
    }

    [Fact]
    public void A_doubt_fails_both_commands_until_it_is_accepted()
    {
        Sar spot = Spot(0, 0, 2.2);
        string flipped = lab.Scan((x, y, z) => spot(x, y, 34 - z), Around(0, 5, 7), Around(0, 5, 7), Depths);
        string study = lab.Write([$"limit = 'icnirp'\n[[band]]\nzoom = '{flipped}'"], "toml");
        foreach (string[] command in new string[][] { ["scan", flipped, "--limit", "icnirp"], ["multiband", study] })
        {
            JsonElement withheld = Sargpu.Run([.. command, "--json"]).Exited(1).Json;
            JsonElement accepted = Sargpu.Json([.. command, "--accept", "depth-reversed"]);

            Assert.Equal(("inconclusive", "within"), (withheld.Text("limit.verdict"), accepted.Text("limit.verdict")));
            Assert.All([withheld, accepted], json => Assert.Equal(["depth-reversed"], json.Texts("limit.doubts")));
        }
    }

    [Fact]
    public void The_sample_study_says_once_why_no_more_channels_are_needed()
    {
        string terminal = Sargpu.Run("multiband", Path.Combine(SampleFolder, "study.toml"), "--report", lab["bands.html"]).Succeeded().Out;
        string page = File.ReadAllText(lab["bands.html"]);

        foreach (string text in new[] { terminal, page })
        {
            Assert.Contains("No more measurements are needed: methods 1 and 3", text, StringComparison.Ordinal);
            Assert.DoesNotContain("Calls for more channels", text, StringComparison.Ordinal);
        }

        Assert.Contains("Local SAR from volume scans", page, StringComparison.Ordinal);
        Assert.Contains(">39.2<", page, StringComparison.Ordinal);
    }

    [Fact]
    public void Too_little_memory_is_a_fault_of_the_machine()
    {
        Assert.Contains("--memory", Sargpu.Run("scan", Sample, "--memory", "20M").Exited(3).Error, StringComparison.Ordinal);
        Sargpu.Run("multiband", Path.Combine(SampleFolder, "study.toml"), "--memory", "20M").Exited(3);
        Sargpu.Run("multiband", Path.Combine(SampleFolder, "study.toml"), "--memory", "80M").Succeeded();
    }
}
