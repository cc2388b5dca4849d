using System.Text.Json;

namespace SarGpu.Cli.Worker;

/// <summary>The JSON of a frame that opens a model, runs a job or closes a model.</summary>
internal sealed class Call(JsonElement json)
{
    /// <summary>The interpreter's working folder, so that paths stay as the user gave them.</summary>
    public string Folder => json.GetProperty("folder").GetString()!;

    /// <summary>The interpreter's number for an open model; null for a job that reads its own files.</summary>
    public long? Model => Optional(json, "model")?.GetInt64();

    public JobKind Kind => KindNamed(json.GetProperty("job").GetString()!);

    public string[] Files => [.. Items(json, "files").Select(file => file.GetString()!)];

    public Setting[] Settings => [.. Items(json, "settings").Select(pair => new Setting(pair[0].GetString()!, pair[1].GetString()))];

    /// <summary>The options whose files are the frame's further parts.</summary>
    public string[] Attached => [.. Items(json, "attached").Select(option => option.GetString()!)];

    public bool HasArrays => Optional(json, "arrays") is not null;

    /// <summary>Where the arrays can be mapped; null if they are the frame's second part.</summary>
    public string? SharedPath => Optional(json, "shared")?.GetString();

    public static Call Of(Frame frame) => new(JsonElement.Parse(frame.Parts[0].Bytes));

    public static JobKind KindNamed(string name) => JobKind.All.First(kind => kind.Name == name);

    /// <summary>The body and the sources that lie in a block.</summary>
    public SarVolume VolumeIn(Block block)
    {
        Dictionary<Extent, ReadOnlyMemory<float>> views = [];
        ReadOnlyMemory<float> Floats(JsonElement place)
        {
            var extent = new Extent(place[0].GetInt64(), place[1].GetInt32());
            return views.TryGetValue(extent, out ReadOnlyMemory<float> known) ? known : views[extent] = block.Floats(extent);
        }

        JsonElement arrays = json.GetProperty("arrays");
        double[][] edgesMm = [.. Items(arrays, "edges_mm").Select(axis => axis.EnumerateArray().Select(edge => edge.GetDouble()).ToArray())];
        var volume = new SarVolume(edgesMm[0], edgesMm[1], edgesMm[2], Floats(arrays.GetProperty("density")))
        {
            Name = "arrays",
            Labels = Optional(arrays, "labels") is { } labels ? Floats(labels) : default,
        };
        foreach (JsonElement source in Items(arrays, "sources"))
        {
            ReadOnlyMemory<float>[] values = [.. Items(source, "values").Select(Floats)];
            double? frequencyHz = Optional(source, "frequency_hz")?.GetDouble();
            double unit = source.GetProperty("unit").GetDouble();
            if (Optional(source, "conductivity") is { } conductivity)
            {
                PhasorAmplitude amplitude = Enum.Parse<PhasorAmplitude>(source.GetProperty("amplitude").GetString()!, ignoreCase: true);
                volume.AddPackedField(values[0], values[1], values[2], amplitude, Floats(conductivity), frequencyHz, unit);
            }
            else
            {
                volume.AddScaledSar(values[0], unit, frequencyHz);
            }
        }

        return volume;
    }

    private static JsonElement? Optional(JsonElement owner, string key) =>
        owner.TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static JsonElement[] Items(JsonElement owner, string key) => Optional(owner, key) is { } list ? [.. list.EnumerateArray()] : [];
}
