using System.Text.Json;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

public sealed class StudyTests : IDisposable
{
    private const string Band = "[[band]]\n";

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Fact]
    public void Stated_values_add_by_method_1_and_the_other_methods_say_what_is_missing()
    {
        JsonElement json = lab.Assess($"{Band}name = 'phone'\nsar_10g = 0.43\n{Band}name = 'WLAN'\nsar_10g = 0.02");

        Assert.Equal(0.45, Method(json, 1).Number("sar_w_kg"), 1e-15);
        Assert.Equal(
            ["Needs an area scan for phone, WLAN.", "Needs an area scan for phone, WLAN.", "Needs a volume scan for phone, WLAN."],
            Enumerable.Range(2, 3).Select(method => Method(json, method).Text("reason")));
    }

    [Fact]
    public void The_largest_combination_of_channels_in_the_largest_condition_governs()
    {
        Outcome outcome = lab.Multiband(
            """
            limit = "fcc"
            [[condition]]
            position = "left"
            band = [{ name = "a", sar_1g = 1.0, channel = "lowest" }, { name = "b", sar_1g = 0.2, channel = "highest" }]
            [[condition]]
            position = "right [b]"
            band = [
              { name = "a", sar_1g = 0.9 }, { name = "a", sar_1g = 1.1, channel = "highest" },
              { name = "b", sar_1g = 0.6 }, { name = "b", sar_1g = 0.1, channel = "lowest" },
            ]
            """,
            "--json");

        Assert.Equal("right [b], a at highest, b at centre", outcome.Exited(1).Json.Text("condition"));
        Assert.Equal(1.7, outcome.Json.Number("limit.sar_w_kg"), 1e-12);
        Assert.Equal(5, outcome.Json.At("conditions").GetArrayLength());
        Assert.EndsWith("a (lowest), b (highest).", outcome.Json.Text("outstanding.1"), StringComparison.Ordinal);
    }

    [Fact]
    public void The_most_exact_method_decides_and_the_verdict_is_always_over_the_limits_mass()
    {
        (Sar left, Sar right) = (Spot(-35, 0, 1.5), Spot(35, 0, 1.5));
        string study = $"limit = 'icnirp'\n{Band}{lab.Area(left)}{lab.Zoom(left, -35)}{Band}{lab.Area(right)}{lab.Zoom(right, 35)}";
        JsonElement json = lab.Multiband(study, "--mass", "1", "--json").Succeeded().Json;

        Assert.Equal(3, json.Number("method"));
        Close.Relative(CubeMean(left, -35, 0, 10), json.Number("sar_w_kg"), 5e-3);
        Close.Relative(1.5, json.Number("limit.sar_w_kg"), 5e-3);
        lab.Multiband(study, "--limit", "fcc").Exited(1);
    }

    [Fact]
    public void Method_4_proposes_a_grid_until_the_volume_scans_enclose_every_zoom_scan()
    {
        (Sar a, Sar b) = (Spot(-8, 0, 0.5), Spot(8, 0, 0.5));
        string Study(int points) => $"{Band}{lab.Zoom(a, -8, 2)}{lab.Volume(a, 0, points)}{Band}{lab.Zoom(b, 8, -2)}{lab.Volume(b, 0, points)}";
        JsonElement small = lab.Assess(Study(9));

        Assert.Contains("does not enclose the zoom scan of band 1", Method(small, 4).Text("reason"), StringComparison.Ordinal);
        Assert.Equal([-25, -17.5, 2], small.Numbers("proposed_grid.first_mm"));
        Assert.Equal([11, 8, 7], small.Numbers("proposed_grid.shape"));
        Close.Relative(CubeMean((x, y, z) => a(x, y, z) + b(x, y, z), 0, 0, Side10gMm), Method(lab.Assess(Study(11)), 4).Number("sar_w_kg"), 3e-3);
    }

    [Fact]
    public void A_second_peak_needs_its_own_zoom_scan_and_may_govern()
    {
        (Sar sharp, Sar broad) = (Spot(-30, 0, 0.7, sigma: 8), Spot(30, 0, 0.9));
        Sar both = (x, y, z) => sharp(x, y, z) + broad(x, y, z);
        string Zoom(double x0) => $"'{lab.Scan(both, Around(x0, 5, 7), Around(0, 5, 7), Depths)}'";

        Assert.Contains("x 30, y 0 mm is within 2 dB", lab.Multiband($"{Band}{lab.Area(both)}zoom = {Zoom(-30)}").Error, StringComparison.Ordinal);
        Close.Relative(0.9, Method(lab.Assess($"{Band}{lab.Area(both)}zoom = [{Zoom(-30)}, {Zoom(30)}]"), 1).Number("sar_w_kg"), 3e-3);
    }

    [Theory]
    [InlineData(1950, "one liquid.")]
    [InlineData(2000, "if the calibration is valid that far.")]
    [InlineData(2001, null)]
    public void Close_bands_can_be_measured_together(double otherMhz, string? ending)
    {
        string[] notes = lab.Assess($"{Band}frequency_mhz = 1900\nsar_10g = 0.1\n{Band}frequency_mhz = {otherMhz}\nsar_10g = 0.1").Texts("notes");

        Assert.Equal(ending is null ? 0 : 1, notes.Length);
        Assert.All(notes, note => Assert.EndsWith(ending, note, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("[[band]]\nsar_10 = 1", "line 2: unknown key \"sar_10\". Did you mean \"sar_10g\"?")]
    [InlineData("[[bands]]\nsar_10g = 1", "line 1: unknown key \"bands\". Did you mean \"band\"?")]
    [InlineData("limit = 'fc'\n[[band]]\nsar_1g = 1", "line 1: \"fc\" is not a value of \"limit\". Did you mean \"fcc\"?")]
    [InlineData("[[band]]\n\nzoom = 'absent.csv'", "line 3: the file \"absent.csv\" does not exist")]
    [InlineData("[[band]]\nsar_10g = -1", "line 2: \"sar_10g\" must be from 0")]
    [InlineData("[[band]]\nfrequency_mhz = 2.45\nsar_10g = 1", "line 2: \"frequency_mhz\" must be")]
    [InlineData("[[band]]\nname = 'a'", "line 1: the band has no data")]
    [InlineData("limit = 'fcc'", "there are 0 bands")]
    [InlineData("limit = 'fcc'\n[[band]]\nsar_10g = 1", "no method applies at 1 g")]
    [InlineData("band = [{ name = 'a', sar_10g = 1 },\n{ name = 'a', sar_10g = 1 }]", "line 2: \"a\" is here twice")]
    [InlineData(
        "[[band]]\nname = 'wlan'\n[[condition]]\n[[condition.band]]\nname = 'wlam'", "line 5: no [[band]] is named \"wlam\". Did you mean \"wlan\"?")]
    [InlineData("[[band]]\nname = 'a'\nsar_10g = 1\n[[condition]]", "line 3: the study has conditions")]
    public void A_faulty_study_is_refused_with_its_line(string study, string expected) => lab.Multiband(study).Refused(".toml", expected);

    [Fact]
    public void Scans_that_do_not_overlap_are_refused()
    {
        Sar spot = Spot(0, 0, 1);

        lab.Multiband($"{Band}{lab.Area(spot)}{Band}{lab.Area(spot, x0: 200)}").Refused(".toml, line 4", "do not overlap");
        lab.Multiband($"{Band}{lab.Volume(spot)}{Band}{lab.Volume(spot, x0: 200)}").Refused(".toml, line 4", "do not overlap");
        lab.Multiband($"{Band}{lab.Area(spot)}{lab.Zoom(spot, 200)}").Refused(".toml, line 3", "do not overlap");
    }

    [Fact]
    public void The_table_shows_names_as_they_are_and_why_method_2_does_not_apply()
    {
        Assert.Contains("[red]無線", lab.Multiband($"{Band}name = '[red]無線'\nsar_10g = 1").Succeeded().Out, StringComparison.Ordinal);
        Assert.Matches(@"Not applicable\. The summed area scans peak 59\.\d % above",
            Sargpu.Run("multiband", Path.Combine(SampleFolder, "study.toml")).Succeeded().Out);
    }
}
