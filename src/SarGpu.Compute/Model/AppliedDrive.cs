namespace SarGpu.Compute.Model;

/// <summary>What a result was computed for. It holds no input, so a saved volume or a shard's part can keep it.</summary>
/// <param name="Rule"><c>tvs</c>, <c>scs</c>, <c>fcs</c>, <c>power</c> or <c>covariance</c>.</param>
/// <param name="Sources">In the order of a drive's lists.</param>
internal sealed record AppliedDrive(string Rule, IReadOnlyList<DrivenSource> Sources)
{
    public const string Covariance = "covariance";

    /// <summary>The tissues that were treated as background.</summary>
    public IReadOnlyList<string>? ExcludedTissues { get; init; }
}

/// <param name="Name">Its file, and its place there.</param>
/// <param name="FrequencyHz">Null where nothing states it.</param>
/// <param name="SourcePowerW">The power at which its stored values were computed.</param>
/// <param name="IsSourcePowerStated">False where neither the file nor the user says, and 1 W stands for "as stored".</param>
/// <param name="PowerW">The power that it was driven with.</param>
/// <param name="PhaseDeg">Its phase; 0 under a covariance.</param>
internal sealed record DrivenSource(
    string Name, double? FrequencyHz, double SourcePowerW, bool IsSourcePowerStated, double PowerW, double PhaseDeg);
