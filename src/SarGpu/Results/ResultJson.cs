using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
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
    public static JsonWriterOptions Layout => new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Write(Result result, TextWriter text)
    {
        using var json = new Utf8JsonWriter(new TextBuffer(text), Layout);
        JsonSerializer.Serialize(json, result, Default.GetTypeInfo(result.GetType())!);
    }

    /// <summary>JSON has no infinity and no NaN, so such a value's key is left out.</summary>
    public static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    /// <summary>Passes each stretch of bytes on as text, so that a long result is never held whole.</summary>
    private sealed class TextBuffer(TextWriter text) : IBufferWriter<byte>
    {
        private byte[] bytes = new byte[1 << 14];

        // The writer hands over whole tokens, so no character is ever split.
        public void Advance(int count) => text.Write(Encoding.UTF8.GetString(bytes, 0, count));

        public Memory<byte> GetMemory(int sizeHint) => bytes = sizeHint > bytes.Length ? new byte[sizeHint] : bytes;

        public Span<byte> GetSpan(int sizeHint) => GetMemory(sizeHint).Span;
    }
}
