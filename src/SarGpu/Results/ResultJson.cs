using System.Text.Json.Serialization;

namespace SarGpu;

/// <summary>The JSON of every result, from code that is generated at build time, so that no run pays for reflection.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(AverageResult))]
[JsonSerializable(typeof(VerifyResult))]
[JsonSerializable(typeof(InfoResult))]
[JsonSerializable(typeof(ConvertResult))]
[JsonSerializable(typeof(ExportResult))]
[JsonSerializable(typeof(ScanResult))]
[JsonSerializable(typeof(MultibandResult))]
[JsonSerializable(typeof(WorstCaseResult))]
[JsonSerializable(typeof(SweepResult))]
[JsonSerializable(typeof(BestDriveResult))]
[JsonSerializable(typeof(CorrelationResult))]
[JsonSerializable(typeof(MatricesResult))]
[JsonSerializable(typeof(FitResult))]
[JsonSerializable(typeof(SettingsResult))]
[JsonSerializable(typeof(DevicesResult))]
[JsonSerializable(typeof(BenchmarkResult))]
[JsonSerializable(typeof(BatchResult))]
[JsonSerializable(typeof(BatchCounts))]
internal sealed partial class ResultJson : JsonSerializerContext
{
    /// <summary>JSON has no infinity and no NaN, so such a value's key is left out.</summary>
    public static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
