using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace SarGpu.Cli.Output;

/// <summary>The JSON that commands print. It is written by hand because the serializer's reflection would slow every start.</summary>
internal static class Json
{
    public const int Schema = 1;

    public static string Document(Action<Utf8JsonWriter> writeKeys)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteNumber("schema", Schema);
            writeKeys(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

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
