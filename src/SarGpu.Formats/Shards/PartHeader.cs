using System.Text.Json;
using System.Text.Json.Serialization;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes.Readers;
using SarGpu.Formats.Writing;

namespace SarGpu.Formats.Shards;

/// <param name="Shard">The part to compute.</param>
/// <param name="Identity">By name, the inputs' fingerprints and the options that shape the result. All parts of one volume agree on them.</param>
/// <param name="Limit">For the merged result to be judged against.</param>
internal sealed record ShardOrder(Shard Shard, IReadOnlyDictionary<string, string> Identity, Limit? Limit);

/// <summary>What a shard's file holds beside its planes of the volumes: the JSON attribute <c>header</c> of the group <c>shard</c>.</summary>
internal sealed record PartHeader(
    ShardExtent Extent,
    Dictionary<string, string> Identity,
    Limit? Limit,
    Provenance Provenance,
    double? FrequencyHz,
    AverageFigures Result,
    [property: JsonPropertyName("Feed")] DriveTotals DriveTotals,
    BodyTotals? BeforeResampling,
    IReadOnlyList<string> Assumptions,
    IReadOnlyList<TissueFigures> Tissues,
    Timing Timing)
{
    /// <summary>The assumptions with their codes. Parts of the first release have only the texts.</summary>
    public IReadOnlyList<Warning>? CodedWarnings { get; init; }

    public CutFaces? CutFaces { get; init; }

    /// <summary>Parts of the first release have none.</summary>
    public AppliedDrive? Drive { get; init; }

    public bool IsCoarsened { get; init; }

    /// <summary>Parts of the first release have only <see cref="BeforeResampling"/>.</summary>
    public InputComparison? Comparison { get; init; }

    [JsonIgnore]
    public InputComparison? Input => Comparison ?? (BeforeResampling is { } totals ? new InputComparison(totals, [], false) : null);

    [JsonIgnore]
    public IEnumerable<Warning> Warnings =>
        CodedWarnings ?? Assumptions.Select(text => new Warning(WarningCode.EarlierRelease, text));

    public static PartHeader Of(AverageSummary summary, VolumeLayout layout, ShardOrder order)
    {
        var identity = new Dictionary<string, string>(order.Identity)
        {
            ["the program's version"] = Fingerprint.ProgramVersion,
            ["the number of shards"] = $"{order.Shard.Count}",
            ["--mass"] = string.Join(',', layout.MassesKg),
            ["--limit"] = $"{order.Limit}",
        };
        return new PartHeader(
            summary.Shard!, identity, order.Limit, layout.Provenance!, layout.FrequencyHz,
            summary.Result, summary.DriveTotals, summary.Input?.Totals, summary.Assumptions.Texts(), summary.Tissues, summary.Timing)
        {
            CodedWarnings = summary.Assumptions,
            CutFaces = summary.CutFaces,
            Comparison = summary.Input,
            IsCoarsened = layout.IsCoarsened,
            Drive = summary.Drive,
        };
    }

    public static PartHeader Read(VolumeInput part)
    {
        string text = part.Hdf5?.Find(SarGpuReader.ShardGroup)?.Text("header")
            ?? throw part.Error("it is not a shard's part. Give the files that 'average --shard I/N -o' wrote.");
        try
        {
            return JsonSerializer.Deserialize(text, PartJson.Default.PartHeader) ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw part.Error("its header is damaged, or comes from another version of SarGpu. Compute this shard again.", error);
        }
    }

    public void AppendTo(VolumeWriter writer) =>
        writer.AppendGroup(SarGpuReader.ShardGroup, new Dictionary<string, object> { ["header"] = JsonSerializer.Serialize(this, PartJson.Default.PartHeader) });
}

[JsonSourceGenerationOptions(
    IgnoreReadOnlyProperties = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(PartHeader))]
internal sealed partial class PartJson : JsonSerializerContext;
