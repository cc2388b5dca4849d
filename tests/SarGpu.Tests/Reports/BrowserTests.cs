using System.Globalization;
using System.Text.Json;

namespace SarGpu.Tests.Reports;

public sealed class BrowserTests : IDisposable
{
    private const string Awkward = "左 <img src=x>&amp;\"'";

    private const string Reader = """
        const all = selector => [...document.querySelectorAll(selector)];
        const showing = figure => [...figure.querySelectorAll(".frame")].filter(frame => frame.getBoundingClientRect().width > 0);
        const sliders = all("input").map(slider => {
            const figure = slider.closest("figure"), before = showing(figure);
            slider.stepUp(2);
            slider.dispatchEvent(new Event("input"));
            const after = showing(figure), fresh = after.find(frame => !before.includes(frame)), old = before.find(frame => !after.includes(frame));
            return {
                sameCount: after.length === before.length,
                newImage: fresh.querySelector("image").href.baseVal !== old.querySelector("image").href.baseVal,
                title: fresh.textContent,
                reading: slider.nextElementSibling.value,
            };
        });
        return {
            sliders,
            peaks: all(".headlines data").map(peak => peak.innerText),
            verdict: all(".verdict")[0].innerText,
            headings: all("h2").map(heading => heading.innerText),
            pictures: all("figure svg").filter(svg => svg.getBoundingClientRect().height > 100).length,
            links: all("*").flatMap(node => [...node.attributes]).filter(link => /href|src/.test(link.name) && !/^(data:|#)/.test(link.value)).length,
            text: document.body.innerText,
            drawn: all("svg text").map(text => text.textContent),
        };
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void Average()
    {
        string file = scratch[OperatingSystem.IsWindows() ? "左 &amp;'.h5" : $"{Awkward}.h5"];
        File.Copy(Sample.Head, file);
        JsonElement page = Open(json => Each(json, "averages", "peak_sar_w_kg"), pictures: 2, "average", file);
        Assert.Contains(file, page.Text("text"));
    }

    [SkippableFact]
    public void Scan() => Open(json => Each(json, "averages", "peak_sar_w_kg"), pictures: 2, "scan", Study("1950_zoom.csv"));

    [SkippableFact]
    public void Multiband()
    {
        Array.ForEach(Directory.GetFiles(Study("")), file => File.Copy(file, scratch[Path.GetFileName(file)]));
        File.WriteAllText(scratch["study.toml"], File.ReadAllText(Study("study.toml")).Replace("\"WLAN\"", $"'''{Awkward} '''"));
        JsonElement page = Open(json => [json.Number("methods.3.sar_w_kg")], pictures: 3, "multiband", scratch["study.toml"]);
        Assert.Contains(Awkward, page.Text("text"));
        Assert.Contains(page.Texts("drawn"), text => text.Contains(Awkward, StringComparison.Ordinal));
    }

    [SkippableFact]
    public void WorstCase() => Open(json => Each(json, "averages", "peak_sar_w_kg"), pictures: 2, "worst-case", Sample.Head, "--total-power", "1", "--mass", "10");

    [SkippableFact]
    public void Sweep()
    {
        File.WriteAllLines(scratch["beams.csv"], [
            "name,power_1,phase_1,power_2,phase_2,power_3,phase_3,power_4,phase_4", "off,0,0,0,0,0,0,0,0", $"\"{Awkward.Replace("\"", "\"\"")}\",1,0,1,90,0,0,0,0"]);
        JsonElement page = Open(
            json => Each(json, "excitations.1.averages", "peak_sar_w_kg"), pictures: 3, "sweep", Sample.Head, "--codebook", scratch["beams.csv"]);
        Assert.Contains(Awkward, page.Text("text"));
        Assert.Contains(Awkward, page.Texts("drawn"));
    }

    [SkippableFact]
    public void Correlation() =>
        Open(json => Each(json, "averages", "worst_case.peak_sar_w_kg"), pictures: 3, "correlation", Sample.Head, "--mass", "10", "--draws", "10");

    private static string Study(string name) => Path.Combine(Needs.RepositoryRoot, "data", "study", name);

    private static double[] Each(JsonElement json, string list, string key) => [.. json.At(list).EnumerateArray().Select(item => item.Number(key))];

    private JsonElement Open(Func<JsonElement, double[]> peaksOf, int pictures, params string[] words)
    {
        Outcome run = Sargpu.Run([.. words, "--limit", "icnirp", "--json", "--report", scratch["report.html"]]);
        JsonElement json = run.Json, page = Chromium.Ask(scratch["report.html"], Reader);
        run.Exited(json.At("limit.exceeded").GetBoolean() ? 1 : 0);

        Assert.Equal(peaksOf(json).Length, page.Texts("peaks").Length);
        Assert.All(peaksOf(json).Zip(page.Texts("peaks")), peak => Close.Relative(peak.First, double.Parse(peak.Second, CultureInfo.InvariantCulture), 5e-4));
        Assert.Contains($"{(run.Status == 1 ? "EXCEEDS" : "Within")} the limit by {Math.Abs(json.Number("limit.margin_db")):F2} dB", page.Text("verdict"));
        Assert.Equal(["Inputs", "Assumptions", "Warnings", "Program"], page.Texts("headings")[^4..]);
        Assert.InRange(page.Number("pictures"), pictures, 20);
        Assert.Equal(0, page.Number("links"));
        Assert.NotEmpty(page.At("sliders").EnumerateArray());
        Assert.All(page.At("sliders").EnumerateArray(), slider =>
        {
            Assert.True(slider.At("sameCount").GetBoolean() && slider.At("newImage").GetBoolean(), slider.ToString());
            Assert.EndsWith($"= {slider.Text("reading")}", slider.Text("title"));
        });
        return page;
    }
}
