using System.Text.RegularExpressions;
using System.Xml.Linq;
using SarGpu.Reports.Drawing;

namespace SarGpu.Tests.Reports;

public sealed class ReportTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void The_report_of_an_unnormalised_solver_file_is_small_and_keeps_its_magnitude()
    {
        Sargpu.Run("average", Needs.Shared("data/openems-head/port1.h5"), "--report", scratch["r.html"]).Succeeded();
        string page = File.ReadAllText(scratch["r.html"]);
        Assert.InRange(page.Length, 1, 10_000_000);
        Assert.InRange(Regex.Count(page, "class=\"frame\" display=\"inline\""), 6, 20);

        // 15.03236 W/kg at 1 W, and 19.96 W/kg locally, times the solver's 1.63217e-26 W.
        Assert.Contains(">2.454e-25</data>", page);
        Assert.Contains("Local SAR (1e-25 W/kg)", page);
        Assert.Contains("the fields look unnormalised", page);
    }

    [Fact]
    public void Noise_on_a_fine_grid_at_many_masses_stays_under_ten_megabytes()
    {
        var random = new Random(1);
        string body = new BodyFile { Grid = TestVolumes.Uniform(120, 120, 120, 0.25), Density = (_, _, _) => 1000, Sar = (_, _, _) => random.NextDouble() }
            .Write(scratch["b.h5"]);
        Sargpu.Run("average", body, "--mass", "0.1,0.2,0.5,1", "--report", scratch["r.html"]).Succeeded();
        Assert.InRange(new FileInfo(scratch["r.html"]).Length, 1, 10_000_000);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Every_back_end_draws_its_slices(string backend)
    {
        TestBackends.Open(backend).Dispose();
        Sargpu.Run("average", new BodyFile().Write(scratch["b.h5"]), "--mass", "1", "--backend", backend, "--figures", scratch["f.svg"]).Succeeded();
        SeenMap map = SeenMap.In(scratch["f.svg"])[2];
        (double xMm, double yMm) = map.ToMm(map.Hottest().X, map.Hottest().Y);
        Assert.Equal(0, double.Hypot(xMm - 19, yMm - 16), 0.2);
    }

    [Theory]
    [InlineData("linear", 5, 10, 0.5)]
    [InlineData("db", 1, 10, 2.0 / 3)]
    [InlineData("db", 0, 10, 0)]
    [InlineData("linear", 0, 0, 0)]
    public void A_colour_is_the_share_of_the_peak_or_of_thirty_decibels(string scale, double sarWKg, double peakWKg, double share) =>
        Assert.Equal(share, new ColourScale(Enum.Parse<ColorScale>(scale, ignoreCase: true), peakWKg).LevelOf(sarWKg) / 253.0, 0.003);

    [Fact]
    public void A_body_that_is_one_cell_thick_and_has_no_power_gets_its_report()
    {
        string body = new BodyFile { Grid = TestVolumes.Uniform(1, 40, 41, 3), Density = (_, _, _) => 1000 }.Write(scratch["b.h5"]);
        Sargpu.Run("average", body, "--power", "0", "--color-scale", "db", "--limit", "fcc", "--report", scratch["r.html"], "--figures", scratch["f.png"]).Succeeded();
        Assert.Contains("<strong>Within the limit.</strong>", File.ReadAllText(scratch["r.html"]));
        Assert.DoesNotMatch("(?<!, or )NaN|Infinity", Regex.Replace(File.ReadAllText(scratch["r.html"]), "base64,[^\"]*", ""));
    }

    [Fact]
    public void A_study_of_stated_values_has_only_its_methods_to_draw()
    {
        File.WriteAllText(scratch["s.toml"], "[[band]]\nname = \"a\\u0001\"\nsar_10g = 0.43\n[[band]]\nname = 'b'\nsar_10g = 0.02\n");
        Sargpu.Run("multiband", scratch["s.toml"], "--report", scratch["r.html"], "--figures", scratch["f.svg"]).Succeeded();
        Assert.Contains(">0.4500</data>", File.ReadAllText(scratch["r.html"]));
        Assert.Equal([scratch["f.svg"]], Directory.GetFiles(scratch.Folder, "*.svg"));
    }

    [Fact]
    public void Stored_matrices_are_reported_without_slices()
    {
        Sargpu.Run("matrices", Sample.Head, "--mass", "10", "--margin", "20", "-o", scratch["m.h5"]).Succeeded();
        Sargpu.Run("worst-case", scratch["m.h5"], "--report", scratch["r.html"]).Succeeded();
        Assert.Equal(1, Regex.Count(File.ReadAllText(scratch["r.html"]), "<figure>"));
    }

    [Fact]
    public void A_name_that_no_font_has_stays_text_in_SVG_and_is_warned_of_in_PNG()
    {
        const string Unassigned = "\U000E0FFF<&>";
        File.WriteAllText(scratch["beams.csv"], $"name,power_1,phase_1,power_2,phase_2,power_3,phase_3,power_4,phase_4\n{Unassigned},1,0,0,0,0,0,0,0\n");
        Outcome Sweep(string figure) =>
            Sargpu.Run("sweep", Sample.Head, "--mass", "10", "--codebook", scratch["beams.csv"], "--figures", scratch[figure]).Succeeded();
        Assert.DoesNotContain("No font", Sweep("f.svg").Error);
        Assert.Contains(Unassigned, XElement.Load(scratch["f.svg"]).Elements().Select(text => text.Value));
        Assert.Matches("shows 'Rank 1'.*font-missing", Sweep("f.png").Error);
    }

    [Fact]
    public void Bad_report_options_are_refused_before_the_input_is_read()
    {
        File.WriteAllText(scratch["in.h5"], "not a volume");
        Outcome Average(params string[] options) => Sargpu.Run(["average", scratch["in.h5"], .. options]);
        Average("--report", scratch["absent/r.html"]).Refused("r.html", "folder does not exist");
        Average("--report", scratch["in.h5"]).Refused("also an input");
        Average("--figures", scratch["f.eps"]).Refused("f.eps", ".png, .svg or .pdf");
        Average("--figures", scratch["f.pdf"], "--figure-width", "8.8").Refused("--figure-width", "millimetres");
        Average("--figures", scratch["f.pdf"], "--color-range", "10,0").Refused("--color-range", "the lower first");
        Average("--report", scratch["r.html"], "--figure-panel", "1").Refused("--figure-panel", "--figures");
        Average("--report", scratch["r.html"], "--shard", "0/2").Refused("shard", "Merge");
        Assert.Equal([scratch["in.h5"]], Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void A_further_figure_never_replaces_an_input()
    {
        string body = new BodyFile().Write(scratch["f-10g.png"]);
        byte[] before = File.ReadAllBytes(body);
        Sargpu.Run("average", body, "--figures", scratch["f.png"]).Refused("also an input");
        Assert.Equal(before, File.ReadAllBytes(body));
    }
}
