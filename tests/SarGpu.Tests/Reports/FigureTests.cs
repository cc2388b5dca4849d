using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SarGpu.Reports.Drawing;
using SkiaSharp;

namespace SarGpu.Tests.Reports;

public sealed class FigureTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_plane_cuts_a_surface_cube_through_tissue_and_the_panels_align()
    {
        JsonElement peak = Sargpu.Json("worst-case", Sample.Head, "--total-power", "0.1", "--mass", "10", "--figures", scratch["f.svg"]).At("averages.0");
        double[] lowMm = peak.Numbers("cube_min_mm"), highMm = peak.Numbers("cube_max_mm");

        SeenMap[] maps = SeenMap.In(scratch["f-10g.svg"]);

        Assert.True(highMm[0] - peak.Number("position_mm.0") < 1, "The cube stands on a face of its cell.");
        foreach ((int normal, SeenMap map) in maps.Index())
        {
            double quarterMm = (highMm[normal] - lowMm[normal]) / 4;
            (double acrossMm, double upMm) = map.ToMm(map.Cube.MidX, map.Cube.MidY);
            Assert.InRange(map.PlaneMm, lowMm[normal] + quarterMm, highMm[normal] - (quarterMm / 2));
            Assert.NotEqual(SKColors.White, map.ColourAt(acrossMm, upMm));
            Assert.Equal(maps[0].Area.Top, map.Area.Top, 0.01);
            Assert.Equal(maps[0].Area.Bottom, map.Area.Bottom, 0.01);
        }
    }

    [Fact]
    public void A_fixed_range_gives_one_value_one_colour_in_every_kind_of_map()
    {
        // The mean of a linear ramp over a centred cube is its value at the centre.
        string body = new BodyFile { Grid = TestVolumes.Uniform(20, 20, 20, 2), Density = (_, _, _) => 1000, Sar = (x, _, _) => x / 10 }.Write(scratch["b.h5"]);
        Sargpu.Run("average", body, "--mass", "1", "--color-range", "1,5", "--figures", scratch["f.svg"]).Succeeded();
        Sargpu.Run("average", body, "--mass", "1", "--color-range", "1,5", "--power", "2", "--figures", scratch["g.svg"]).Succeeded();
        SeenMap local = SeenMap.In(scratch["f.svg"])[2], averaged = SeenMap.In(scratch["f-average-1g.svg"])[2];
        SeenMap surface = SeenMap.In(scratch["f-surface.svg"]).Single();
        double yMm = local.ToMm(local.Cube.MidX, local.Cube.MidY).Up;

        AssertShows(3.1, local.ColourAt(31, yMm));
        AssertShows(3.1, averaged.ColourAt(31, yMm));
        AssertShows(2.2, SeenMap.In(scratch["g.svg"])[2].ColourAt(11, yMm));
        AssertShows(3.9, surface.Title == "from +x" ? surface.ColourAt(21, 21) : surface.ColourAt(39, 21));
        Assert.Contains("▲ 7.8 W/kg", File.ReadAllText(scratch["g.svg"]));
        Assert.DoesNotContain("▲", File.ReadAllText(scratch["f.svg"]));

        static void AssertShows(double sarWKg, SKColor colour)
        {
            ScottPlot.Color viridis = new ScottPlot.Colormaps.Viridis().GetColor((sarWKg - 1) / 4);
            Assert.InRange(Math.Abs(viridis.R - colour.Red) + Math.Abs(viridis.G - colour.Green) + Math.Abs(viridis.B - colour.Blue), 0, 4);
        }
    }

    [Theory]
    [InlineData(60)]
    [InlineData(88)]
    [InlineData(180)]
    public void Figures_of_a_stated_width_hold_their_panels_with_letters_of_seven_points(int widthMm)
    {
        string study = Path.Combine(Needs.RepositoryRoot, "data", "study", "study.toml");

        Sargpu.Run("multiband", study, "--figures", scratch["f.svg"], "--figure-width", $"{widthMm}").Succeeded();

        Assert.Equal(3, Directory.GetFiles(scratch.Folder).Length);
        foreach (XElement svg in Directory.GetFiles(scratch.Folder).Select(path => XElement.Load(path)))
        {
            double pixels = double.Parse(svg.Attribute("viewBox").Value.Split(' ')[2], CultureInfo.InvariantCulture);
            Assert.Equal($"{widthMm}mm", svg.Attribute("width").Value);
            Assert.InRange(svg.DescendantsAndSelf().Attributes("font-size").Min(size => (double)size) * widthMm / pixels * 72 / 25.4, 7, 9);
            Assert.All(svg.Descendants().Where(shape => shape.Name.LocalName == "image"), image =>
                Assert.InRange((double)image.Attribute("x") + (double)image.Attribute("width"), 0, pixels));
        }
    }

    [SkippableFact]
    public void A_pdf_has_its_width_and_its_text_and_a_png_its_size_in_print()
    {
        Processes.Need("pdftotext");
        string[] words = ["average", new BodyFile().Write(scratch["b.h5"]), "--mass", "1", "--figure-width", "88", "--figure-panel", "3", "--figures"];

        Sargpu.Run([.. words, scratch["f.pdf"]]).Succeeded();
        Sargpu.Run([.. words, scratch["f.png"]]).Succeeded();

        string page = Processes.Run("pdfinfo", scratch["f.pdf"]).Succeeded().Out, text = Processes.Run("pdftotext", scratch["f.pdf"], "-").Succeeded().Out;
        Assert.Equal(88 * 72 / 25.4, double.Parse(Regex.Match(page, @"Page size: +([\d.]+)").Groups[1].Value, CultureInfo.InvariantCulture), 0.1);
        Assert.Contains("Local SAR (W/kg)", text);
        Assert.Equal(["z"], Regex.Matches(text, "([xyz]) = ").Select(title => title.Groups[1].Value));

        byte[] png = File.ReadAllBytes(scratch["f.png"]);
        using var bitmap = SKBitmap.Decode(png);
        int pixelsPerM = System.Buffers.Binary.BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(png.AsSpan().IndexOf("pHYs"u8) + 4));
        Assert.Equal(88, 1000.0 * bitmap.Width / pixelsPerM, 0.01);
    }

    [Theory]
    [InlineData(0.01, 10, 300, new[] { 0.01, 0.03, 0.1, 0.3, 1, 3, 10 })]
    [InlineData(2e-6, 5, 70, new[] { 1e-4, 1e-2, 1 })]
    public void A_logarithmic_bar_has_round_ticks_that_do_not_crowd(double low, double high, float pixels, double[] ticks) =>
        Assert.Equal(ticks, Ticks.Logarithmic(low, high, pixels, 18), (a, b) => Math.Abs(a - b) < 1e-9 * a);
}
