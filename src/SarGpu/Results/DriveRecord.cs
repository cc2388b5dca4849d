using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>What a result was computed for.</summary>
public sealed class DriveRecord
{
    private readonly AppliedDrive drive;

    internal DriveRecord(AppliedDrive drive) => this.drive = drive;

    /// <summary>How sources on one frequency were added: <c>tvs</c>, <c>scs</c>, <c>fcs</c>, <c>power</c> or <c>covariance</c>.</summary>
    public string Combine => drive.Rule;

    /// <summary>The sum of the sources' powers, in watts.</summary>
    public double TotalPowerW => drive.Sources.Sum(source => source.PowerW);

    /// <summary>The sources, in the order of a drive's lists.</summary>
    public IReadOnlyList<SourceRecord> Sources => [.. drive.Sources.Select(source => new SourceRecord(source))];

    /// <summary>The tissues that were left out of the body; null if none was.</summary>
    public IReadOnlyList<string>? ExcludedTissues => drive.ExcludedTissues is { Count: > 0 } excluded ? excluded : null;

    /// <summary>Whether nothing tells the power, so that the result is for the values as they are stored.</summary>
    private bool IsAsStored => drive.Sources.All(source => !source.IsSourcePowerStated && source.PowerW == 1);

    internal ResultTable SourcesTable() => new(
        "",
        ["source", "frequency (MHz)", "computed at (W)", "driven at (W)", "phase (deg)"],
        drive.Sources.Select(source => new[]
        {
            source.Name,
            Words.Megahertz(source.FrequencyHz),
            source.IsSourcePowerStated ? Words.Number(source.SourcePowerW, 6) : "1 (assumed)",
            Words.Number(source.PowerW, 6),
            Combine == "tvs" ? Words.Number(source.PhaseDeg, 6) : "",
        }));

    internal IEnumerable<(string, string)> Facts()
    {
        string total = $"{Words.Number(TotalPowerW, 6)} W in all";
        string power = IsAsStored ? $"as exported or measured, since no power is stated (taken as {total})" : total;
        yield return ("Drive", drive.Sources.Count == 1 ? power : $"{power}; sources on one frequency add {RuleText}");
        yield return ("Left out", string.Join(", ", ExcludedTissues ?? []));
    }

    private string RuleText => Combine switch
    {
        "tvs" => "by the true vector sum (tvs)",
        "scs" => "by the second conservative sum (scs)",
        "fcs" => "by the first conservative sum (fcs)",
        AppliedDrive.Covariance => "as partly correlated signals, by the given covariance",
        _ => "as uncorrelated signals (power)",
    };
}

/// <summary>One source of a drive. Its stored SAR was multiplied by its power over its source power.</summary>
public sealed class SourceRecord
{
    private readonly DrivenSource source;

    internal SourceRecord(DrivenSource source) => this.source = source;

    /// <summary>Its file, and its place there.</summary>
    public string Name => source.Name;

    /// <summary>Its frequency in hertz; null where nothing states it.</summary>
    public double? FrequencyHz => source.FrequencyHz;

    /// <summary>The power at which it was computed, in watts; 1 where nothing states it.</summary>
    public double SourcePowerW => source.SourcePowerW;

    /// <summary>The power that it was driven with, in watts.</summary>
    public double PowerW => source.PowerW;

    /// <summary>Its phase in degrees; a positive phase leads.</summary>
    public double PhaseDeg => source.PhaseDeg;
}
