using System.Text.Json;

namespace SarGpu.Batches;

/// <summary>A recorded result as the columns of one row: <c>averages[mass_g = 10].peak_sar_w_kg</c> becomes <c>10g_peak_sar_w_kg</c>.</summary>
internal static class SummaryColumns
{
    /// <summary>These say how a result was reached, or have their place in the JSON summary alone.</summary>
    private static readonly string[] LeftOut = ["schema", "mass_g", "method", "reason"];

    private static readonly string[] Axes = ["x", "y", "z"];

    /// <summary>Whether a key differs from run to run of one case, and so has no place in a summary.</summary>
    public static bool IsAboutTheRun(string key) => key is "timing" or "device_work";

    public static IEnumerable<(string Column, object Value)> Of(JsonElement result, string prefix = "") =>
        result.EnumerateObject().Where(key => !IsAboutTheRun(key.Name))
            .Where(key => !LeftOut.Contains(key.Name) || (key.Name == "mass_g" && !char.IsAsciiDigit(prefix.FirstOrDefault())))
            .SelectMany(key => Columns(prefix, key.Name, key.Value));

    private static IEnumerable<(string, object)> Columns(string prefix, string key, JsonElement value) => (key, value.ValueKind) switch
    {
        (_, JsonValueKind.Number) => [(prefix + key, value.GetDouble())],
        (_, JsonValueKind.String) => [(prefix + key, value.GetString()!)],
        (_, JsonValueKind.True or JsonValueKind.False) => [(prefix + key, value.GetBoolean())],
        (_, JsonValueKind.Object) => Of(value, $"{prefix}{key}_"),
        ("warnings" or "warning_codes" or "doubts", _) => [(prefix + key, string.Join(' ', value.EnumerateArray().Select(warning => warning.GetString())))],
        ("position_mm", _) => value.EnumerateArray().Zip(Axes, (mm, axis) => ($"{prefix}{axis}_mm", (object)mm.GetDouble())),
        ("averages", _) => value.EnumerateArray().SelectMany(average => Of(average, $"{MassOf(average)}g_")),
        ("methods", _) => value.EnumerateArray().SelectMany(method => Of(method, $"method{method.GetProperty("method")}_")),
        ("excitations", _) => WorstExcitations(value),
        _ => [],
    };

    private static IEnumerable<(string, object)> WorstExcitations(JsonElement excitations) =>
        from excitation in excitations.EnumerateArray()
        from average in excitation.GetProperty("averages").EnumerateArray()
        group (Name: excitation.GetProperty("name").GetString()!, Average: average) by MassOf(average) into mass
        let worst = mass.MaxBy(beam => beam.Average.GetProperty("peak_sar_w_kg").GetDouble())
        from column in Of(worst.Average, $"{mass.Key}g_").Append(($"{mass.Key}g_excitation", worst.Name))
        select column;

    private static string MassOf(JsonElement average) => average.GetProperty("mass_g").GetRawText();
}
