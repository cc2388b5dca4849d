namespace SarGpu.Compute.Multiband;

/// <summary>What differs between the two published forms of methods 1 to 4.</summary>
/// <param name="Name">As the user writes it.</param>
/// <param name="CallsForAllChannels">A result within 3 dB of the limit calls for all test channels, not only the lowest and the highest.</param>
/// <param name="AllowsFastSar">Method 1 may screen conditions by their area scans alone.</param>
/// <param name="LargestShareOfLimit">Method 2 needs every peak below this share of the limit; null for no such condition.</param>
/// <param name="SumsAreasOnFineGrid">Method 2 compares the area scans on one grid of 1 mm or finer, not only where they were measured.</param>
/// <param name="RepeatsMethod3">Method 3 is repeated on all test channels when within 3 dB of the limit.</param>
internal sealed record RuleSet(
    string Name, bool CallsForAllChannels, bool AllowsFastSar, double? LargestShareOfLimit, bool SumsAreasOnFineGrid, bool RepeatsMethod3)
{
    /// <summary>The second committee draft of the revision of IEC 62209-1 (2015).</summary>
    public static RuleSet Iec { get; } =
        new("iec", CallsForAllChannels: true, AllowsFastSar: true, LargestShareOfLimit: 0.7, SumsAreasOnFineGrid: true, RepeatsMethod3: true);

    /// <summary>The Japanese council report of 2011, which follows IEC 62209-2.</summary>
    public static RuleSet Japan2011 { get; } =
        new("japan-2011", CallsForAllChannels: false, AllowsFastSar: false, LargestShareOfLimit: null,
            SumsAreasOnFineGrid: false, RepeatsMethod3: false);

    public static IReadOnlyList<RuleSet> All { get; } = [Iec, Japan2011];

    public static RuleSet Named(string name) => All.Single(rules => rules.Name == name);

    /// <summary>The channels of a band that a method's result calls for when it is within 3 dB of the limit.</summary>
    public IEnumerable<string> ChannelsCalledFor(int method, ChannelPlan plan) => method switch
    {
        1 => CallsForAllChannels ? plan.All : new[] { plan.Lowest, plan.Highest }.Distinct(),
        3 when RepeatsMethod3 => plan.All,
        _ => [],
    };
}
