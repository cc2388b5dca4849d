using System.Text.Json;
using System.Text.Json.Serialization;
using SarGpu.Cli.Batch.Cases;
using SarGpu.Cli.Batch.Slurm;
using SarGpu.Cli.Shell;

namespace SarGpu.Cli.Batch.State;

/// <summary>How a step ended. It is written last, so a step without one is simply still to do.</summary>
/// <param name="Name">For people who look into the folder.</param>
/// <param name="Fingerprint">Of the program, the options and the inputs, taken before the step began.</param>
/// <param name="Status">The command's exit status.</param>
/// <param name="Device">Which of the machine's devices ran it.</param>
/// <param name="Outputs">The stamp of each file that it wrote.</param>
/// <param name="Error">Why it failed.</param>
/// <param name="Result">The command's JSON.</param>
internal sealed record StepRecord(
    string Name, string Fingerprint, int Status, int Device, Dictionary<string, string> Outputs, string? Error, JsonElement? Result)
{
    public bool Failed => Status > ExitStatus.CheckFailed;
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
