using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace SarGpu.Tests.Reports;

/// <summary>What a laboratory needs to find in a report that it files.</summary>
public sealed class FiledReportTests : IDisposable
{
    private static readonly string Tutorial = Path.Combine(Needs.RepositoryRoot, "data", "tutorial");
    private static readonly string Study = Path.Combine(Needs.RepositoryRoot, "data", "study");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("", "1.46", "0.39")]
    [InlineData("--conductivity 2 --replace-conductivity", "2", "2")]
    public void It_has_each_tissue_with_the_materials_that_were_used(string options, string skinSM, string boneSM)
    {
        JsonElement tissues = Sargpu.Json([
            "average", $"{Tutorial}/antenna1.h5", "--materials", $"{Tutorial}/labels.npy", "--tissues", $"{Tutorial}/tissues.csv", "--mass", "10",
            "--materials-axis-order", "xyz", "--report", scratch["r.html"], .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).At("tissues");

        Assert.Contains($"|Skin|1109|{skinSM}|", Cells());
        Assert.Contains($"|Bone|1908|{boneSM}|", Cells());
        Assert.Contains($"|Muscle|{tissues.Number("2.mass_kg"):G5}|", Cells());
        Assert.Equal(911, tissues.Number("1.density_kg_m3"), 1e-6);
        Assert.Equal(boneSM, tissues.At("0.conductivity_s_m").GetRawText());
    }

    [Fact]
    public void A_tables_conductivity_is_not_shown_where_it_was_not_used()
    {
        File.WriteAllText(scratch["t.csv"], "label,name,density,conductivity\n1,Gel,500,3\n");
        string body = new BodyFile
        {
            Edit = file => file["labels"] = new PureHDF.H5Dataset(Enumerable.Repeat((byte)1, 17 * 19 * 21).ToArray(), fileDims: [17, 19, 21]),
        }.Write(scratch["b.h5"]);

        JsonElement gel = Sargpu.Json("average", body, "--tissues", scratch["t.csv"], "--mass", "1").At("tissues.0");

        Assert.Equal(1000, gel.Number("density_kg_m3"), 1e-6);
        Assert.False(gel.TryGetProperty("conductivity_s_m", out _));
    }

    [Fact]
    public void A_study_shows_the_method_that_decides_its_liquids_and_what_is_left_to_measure()
    {
        Outcome run = Sargpu.Run("multiband", $"{Study}/study.toml", "--report", scratch["r.html"], "--figures", scratch["f.svg"]).Succeeded();

        string text = Cells();
        Assert.Contains("Each band and their sum, by method 4", text);
        Assert.Contains("Local SAR from volume scans", text);
        Assert.Contains("|cellular|1950|40|1.4|", text);
        Assert.All([text, run.Out], shown => Assert.DoesNotContain("Calls for more channels", shown));
        Assert.All([text, run.Out], shown => Assert.Equal(1, Regex.Count(shown, "No more measurements")));
        Assert.All(["r.html", "f.svg", "f-maps.svg", "f-decay.svg"], name => Assert.Contains(scratch[name], run.Out));
    }

    [Fact]
    public void A_scans_map_has_a_dot_at_each_of_the_probes_columns()
    {
        string scan = $"{Study}/1950_zoom.csv";
        int columns = File.ReadLines(scan).Where(line => char.IsDigit(line[^1])).Select(line => string.Join(',', line.Split(',')[..2])).Distinct().Count();

        Sargpu.Run("scan", scan, "--mass", "10", "--figures", scratch["f.svg"]).Succeeded();

        Assert.Equal(columns, XElement.Load(scratch["f.svg"]).Descendants().Count(shape => shape.Name.LocalName == "ellipse"));
    }

    /// <summary>The page's text, with a bar in place of each run of tags.</summary>
    private string Cells() => WebUtility.HtmlDecode(Regex.Replace(File.ReadAllText(scratch["r.html"]), @"(\s*<[^>]*>\s*)+", "|"));
}
