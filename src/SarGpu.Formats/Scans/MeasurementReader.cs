using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>Reads the scans and values of a band or an antenna. A file that several conditions name is read once.</summary>
internal sealed class MeasurementReader
{
    public const int MaxZooms = 16;

    private readonly Dictionary<Request, Scan> scans = [];

    public static string[] ScanKeys { get; } = ["area", "zoom", "volume"];

    public static string[] Keys { get; } = [.. ScanKeys, "sar_1g", "sar_10g"];

    public static InputException Empty(TomlSection entry, string what) => entry.Error($"the {what} has no data. Give any of {string.Join(", ", Keys)}.");

    public static void RequireOverlap(TomlSection entry, string key, Scan scan, IEnumerable<Scan> others)
    {
        if (others.FirstOrDefault(other => other.Region.Intersect(scan.Region).IsEmpty) is { } apart)
        {
            throw entry.Error(key, $"{scan.Name} ({scan.Region}) and {apart.Name} ({apart.Region}) do not overlap. Give all scans one origin and unit.");
        }
    }

    public Measurement Read(TomlSection entry, ScanOptions options)
    {
        IReadOnlyList<string> zoomPaths = entry.ExistingFiles("zoom");
        if (zoomPaths.Count > MaxZooms)
        {
            throw entry.Error("zoom", $"there are more than the limit of {MaxZooms} zoom scans. Give a volume scan instead.");
        }

        var measurement = new Measurement
        {
            Area = entry.ExistingFile("area") is { } area ? Scan(area, options with { IsArea = true }) : null,
            Zooms = [.. zoomPaths.Select(zoom => Scan(zoom, options))],
            Volume = entry.ExistingFile("volume") is { } volume ? Scan(volume, options) : null,
            Sar1gWKg = entry.Number("sar_1g", 0, ScanReader.MaxSarWKg),
            Sar10gWKg = entry.Number("sar_10g", 0, ScanReader.MaxSarWKg),
        };
        foreach (Scan zoom in measurement.Zooms)
        {
            RequireOverlap(entry, "zoom", zoom, measurement.Area is null ? [] : [measurement.Area]);
        }

        return measurement;
    }

    private Scan Scan(string path, ScanOptions options) =>
        scans.TryGetValue(new Request(path, options), out Scan? scan) ? scan : scans[new Request(path, options)] = ScanReader.Read(path, options);

    private sealed record Request(string Path, ScanOptions Options);
}
