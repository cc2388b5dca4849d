using System.Text.Json;

namespace SarGpu.Tests.Support;

/// <summary>What a finished command left.</summary>
internal sealed record Outcome(int Status, string Out, string Error)
{
    public JsonElement Json => JsonElement.Parse(Out);

    public Outcome Succeeded() => Exited(0);

    public Outcome Exited(int status)
    {
        Assert.True(Status == status, $"Exit status {Status}, expected {status}.\n{Error}\n{Out}");
        return this;
    }

    /// <summary>Asserts exit status 2, no result, and an error of a line or two that holds every phrase.</summary>
    public void Refused(params string[] phrases) => Failed(2, phrases);

    public void Failed(int status, params string[] phrases)
    {
        Assert.Empty(Exited(status).Out);
        string[] lines = [.. Error.Split('\n', StringSplitOptions.RemoveEmptyEntries).SkipWhile(line => !line.StartsWith("error: ", StringComparison.Ordinal))];
        Assert.True(lines.Length is 1 or 2, $"Expected an error of a line or two, got:\n{Error}");
        Assert.All(phrases, phrase => Assert.True(lines.Any(line => line.Contains(phrase, StringComparison.Ordinal)), $"No '{phrase}' in:\n{Error}"));
    }
}

internal static class JsonPaths
{
    /// <summary>The element at a path such as <c>averages.0.peak_sar_w_kg</c>.</summary>
    public static JsonElement At(this JsonElement json, string path) =>
        path.Split('.').Aggregate(json, (at, step) => at.ValueKind == JsonValueKind.Array ? at[int.Parse(step, provider: null)] : at.GetProperty(step));

    public static double Number(this JsonElement json, string path) => json.At(path).GetDouble();

    public static string Text(this JsonElement json, string path) => json.At(path).GetString();

    public static double[] Numbers(this JsonElement json, string path) => [.. json.At(path).EnumerateArray().Select(item => item.GetDouble())];

    public static string[] Texts(this JsonElement json, string path) => [.. json.At(path).EnumerateArray().Select(item => item.GetString())];
}
