using System.Text.Json;
using nietras.SeparatedValues;

namespace SarGpu.Tests.Batches;

/// <summary>Inputs, a manifest and a folder for results, for one test.</summary>
internal sealed class BatchScratch : IDisposable
{
    private readonly Scratch scratch = new();

    public string Results => scratch["results"];

    public JsonElement Summary => JsonElement.Parse(File.ReadAllText(Path.Combine(Results, "summary.json")));

    public string this[string name] => scratch[name];

    /// <summary>Both summaries, to be compared byte for byte.</summary>
    public static string SummariesIn(string folder) =>
        File.ReadAllText(Path.Combine(folder, "summary.json")) + File.ReadAllText(Path.Combine(folder, "summary.csv"));

    /// <summary>A body with the same SAR everywhere, which is therefore its peak at any mass.</summary>
    public string Even(string name, double sarWKg) => new BodyFile { Sar = (_, _, _) => sarWKg }.Write(scratch[name]);

    public string Manifest(string text)
    {
        File.WriteAllText(scratch["cases.toml"], text);
        return scratch["cases.toml"];
    }

    /// <summary>Runs <c>batch</c> into <see cref="Results"/>.</summary>
    public Outcome Run(params string[] words) => Sargpu.Run(["batch", "-o", Results, .. words]);

    /// <summary>How many steps a run had to do.</summary>
    public int Computed(params string[] words) => (int)Run(["--json", .. words]).Succeeded().Json.Number("computed");

    public string[] Column(string name)
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(Path.Combine(Results, "summary.csv"));
        return [.. reader.Enumerate(row => row[name].ToString())];
    }

    public void AssertPeaks(string column, params double[] expectedWKg) =>
        Assert.Equal(expectedWKg, Column(column).Select(cell => double.Parse(cell, provider: null)), (a, b) => Math.Abs(a - b) <= 1e-5 * a);

    public void Dispose() => scratch.Dispose();
}
