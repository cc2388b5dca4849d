using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;

namespace SarGpu.Cli.Output;

/// <summary>The JSON that commands print. It is written by hand because the serializer's reflection would slow every start.</summary>
internal static class Json
{
    public const int Schema = 1;

    public static string Document(Action<Utf8JsonWriter> writeKeys)
    {
        using var bytes = new MemoryStream();
        Write(bytes, writeKeys);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    public static void Write(Stream stream, Action<Utf8JsonWriter> writeKeys)
    {
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteNumber("schema", Schema);
        writeKeys(json);
        json.WriteEndObject();
    }

    public static void WriteShape(this Utf8JsonWriter json, Grid grid) =>
        json.WriteObject("grid", () => json.WriteNumbers("shape", grid.X.Count, grid.Y.Count, grid.Z.Count));

    public static void WriteTiming(this Utf8JsonWriter json, Timing timing) => json.WriteObject("timing", () =>
    {
        json.WriteNumber("read_s", timing.Read.TotalSeconds);
        json.WriteNumber("compute_s", timing.Compute.TotalSeconds);
        json.WriteNumber("write_s", timing.Write.TotalSeconds);
    });

    /// <summary>Leaves the key out when there is no finite value.</summary>
    public static void WriteOptional(this Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(key, number);
        }
    }

    public static void WriteObject(this Utf8JsonWriter json, string key, Action writeKeys)
    {
        json.WriteStartObject(key);
        writeKeys();
        json.WriteEndObject();
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeKeys) =>
        json.WriteList(key, items, item =>
        {
            json.WriteStartObject();
            writeKeys(item);
            json.WriteEndObject();
        });

    public static void WriteNumbers(this Utf8JsonWriter json, string key, params IEnumerable<double> values) =>
        json.WriteList(key, values, json.WriteNumberValue);

    public static void WriteWarnings(this Utf8JsonWriter json, IReadOnlyList<Warning> warnings)
    {
        json.WriteStrings("warnings", warnings.Texts());
        json.WriteStrings("warning_codes", warnings.Codes());
    }

    public static void WriteStrings(this Utf8JsonWriter json, string key, IEnumerable<string> values) =>
        json.WriteList(key, values, json.WriteStringValue);

    private static void WriteList<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeValue)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            writeValue(item);
        }

        json.WriteEndArray();
    }
}
