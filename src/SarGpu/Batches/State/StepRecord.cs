using System.Text.Json;
using System.Text.Json.Serialization;
using SarGpu.Batches.Cases;
using SarGpu.Batches.Slurm;
using SarGpu.Compute.Model;

namespace SarGpu.Batches.State;

/// <summary>How a step ended. It is written last, so a step without one is simply still to do.</summary>
/// <param name="Name">For people who look into the folder.</param>
/// <param name="Fingerprint">Of the program, the options and the inputs, taken before the step began.</param>
/// <param name="Status">The job's exit status.</param>
/// <param name="Device">Which of the machine's devices ran it.</param>
/// <param name="Outputs">The stamp of each file that it wrote.</param>
/// <param name="Error">Why it failed.</param>
/// <param name="Result">The result's JSON.</param>
internal sealed record StepRecord(
    string Name, string Fingerprint, int Status, int Device, Dictionary<string, string> Outputs, string? Error, JsonElement? Result)
{
    /// <summary>The program that wrote it. The first release did not say.</summary>
    public string? Version { get; init; }

    public bool Failed => Status > ExitStatus.CheckFailed;

    public bool IsOfThisVersion => Version == Formats.Shards.Fingerprint.ProgramVersion;

    public LimitVerdict? Verdict() => Key(Result, "limit") switch
    {
        null => null,
        { } limit when Key(limit, "verdict") is { } name => Enum.Parse<LimitVerdict>(name.GetString()!, ignoreCase: true),
        { } limit => limit.GetProperty("exceeded").GetBoolean() ? LimitVerdict.Exceeded : LimitVerdict.Within,
    };

    public Warning[] Warnings()
    {
        string[] codes = Texts("warning_codes");
        IEnumerable<Warning> own = Texts("warnings").Select((text, place) =>
            new Warning(Warning.CodeNamed(codes.ElementAtOrDefault(place) ?? "") ?? WarningCode.EarlierRelease, text));
        return IsOfThisVersion ? [.. own] :
        [
            new(WarningCode.EarlierRelease, "another version of SarGpu computed this case. Running the batch again computes it anew."),
            .. own,
        ];
    }

    private static JsonElement? Key(JsonElement? json, string key) =>
        json is { ValueKind: JsonValueKind.Object } keys && keys.TryGetProperty(key, out JsonElement value) ? value : null;

    private string[] Texts(string key) => Key(Result, key) is { } list ? [.. list.EnumerateArray().Select(text => text.GetString()!)] : [];
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    IgnoreReadOnlyProperties = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(StepRecord))]
[JsonSerializable(typeof(Case[]))]
[JsonSerializable(typeof(Submission))]
internal sealed partial class StateJson : JsonSerializerContext;
