using SarGpu.Compute.Model;

namespace SarGpu.Compute.Multiband;

/// <summary>
/// What results call for next: more channels when they come within 3 dB of the limit, and zoom scans where fast SAR cannot rule a condition out.
/// </summary>
/// <param name="judged">Every condition, over the limit's mass.</param>
/// <param name="crossings">The channels that no condition adds to each other.</param>
/// <param name="rules">The rule set.</param>
/// <param name="limit">Without one, no channels are called for.</param>
internal sealed class FollowUp(
    IReadOnlyList<ConditionResult> judged, IReadOnlyList<ChannelCrossing> crossings, RuleSet rules, Limit? limit)
{
    private const double NearDb = 3;

    private readonly ILookup<string, ConditionResult> families = judged.ToLookup(condition => condition.Family);
    private readonly Dictionary<string, MissingChannel[]> missing = [];
    private readonly double? largestMeasuredWKg =
        ConditionResult.Largest(judged.Where(condition => condition.Deciding is { IsFast: false }))?.Deciding!.SarWKg;

    /// <summary>A condition's results over any mass, with what its results over the limit's mass call for.</summary>
    public ConditionResult Annotate(ConditionResult shown, ConditionResult atLimitMass) => shown with
    {
        IsScreenedOut = IsScreenedOut(atLimitMass),
        Methods = [.. shown.Methods.Select((method, i) => method with { MissingChannels = Missing(atLimitMass, atLimitMass.Methods[i]) })],
    };

    /// <summary>What each condition's deciding method leaves to be measured.</summary>
    public IEnumerable<string> Outstanding() => families
        .SelectMany(family => ZoomsOutstanding(family).Concat(ChannelsOutstanding(family)))
        .Concat(crossings.Where(crossing => IsNearLimit(crossing.SarWKg)).Select(crossing => crossing.Text));

    private IEnumerable<string> ZoomsOutstanding(IEnumerable<ConditionResult> family) => family
        .Where(condition => condition.Deciding is null or { IsFast: true } && !IsScreenedOut(condition))
        .Select(condition => condition.Deciding is null
            ? $"{condition.Name}: no method applies, so it is not in the verdict. {condition.Methods[0].Reason}"
            : $"{condition.Name}: fast SAR cannot rule it out. {Lack.Of(condition.Bands, band => band.HasMeasuredPeak, "a zoom scan")}");

    private IEnumerable<string> ChannelsOutstanding(IEnumerable<ConditionResult> family)
    {
        IEnumerable<ConditionResult> calling = family.Where(condition => condition.Deciding is { } method && Missing(condition, method).Length > 0);
        if (ConditionResult.Largest(calling) is { Deciding: { } near } worst)
        {
            yield return $"{worst.Name}: method {near.Method} is within 3 dB of the limit or above it, "
                + $"which calls for channels of {MissingChannel.Describe(Missing(worst, near))}.";
        }
    }

    private bool IsNearLimit(double? sarWKg) => sarWKg is { } value && limit?.Judge(value).MarginDb <= NearDb;

    private bool IsScreenedOut(ConditionResult condition) =>
        condition.Deciding is { IsFast: true, SarWKg: var fastWKg } && fastWKg * FastSar.Allowance < largestMeasuredWKg
            && !IsNearLimit(fastWKg * FastSar.Allowance);

    /// <summary>A channel is shown when a condition of the same family has it, with the data for this method or a more exact one.</summary>
    private MissingChannel[] Missing(ConditionResult condition, MethodResult method)
    {
        string key = $"{method.Method}{condition.Family}";
        if (IsNearLimit(method.SarWKg) && !missing.ContainsKey(key))
        {
            HashSet<MissingChannel> shown = [.. families[condition.Family]
                .Where(other => other.Deciding?.Method >= method.Method)
                .SelectMany(other => other.Bands.Select(band => new MissingChannel(band.Name, band.Test.Channel)))];
            missing[key] = [.. condition.Bands.SelectMany(CalledFor).Where(channel => !shown.Contains(channel))];
        }

        return IsNearLimit(method.SarWKg) ? missing[key] : [];

        IEnumerable<MissingChannel> CalledFor(BandResult band) =>
            rules.ChannelsCalledFor(method.Method, band.Test.Band.Channels).Select(channel => new MissingChannel(band.Name, channel));
    }
}
