namespace SarGpu.Compute.Multiband;

/// <summary>The test channels of a band. A channel is known by its name, such as "2412 MHz" or "lowest".</summary>
internal sealed class ChannelPlan
{
    private readonly double[] channelsMhz;
    private readonly double toleranceMhz;

    private ChannelPlan(double[] channelsMhz, double toleranceMhz, string source)
    {
        (this.channelsMhz, this.toleranceMhz, Source) = (channelsMhz, toleranceMhz, source);
        All = HasFrequencies ? Array.ConvertAll(channelsMhz, NameOf) : ["lowest", "centre", "highest"];
    }

    /// <summary>For a band whose channels the study does not give.</summary>
    public static ChannelPlan Unnamed { get; } = new([], 0, "default");

    /// <summary>From the lowest to the highest.</summary>
    public IReadOnlyList<string> All { get; }

    /// <summary>"list", "range" or "default".</summary>
    public string Source { get; }

    public IReadOnlyList<double> FrequenciesMhz => channelsMhz;

    public bool HasFrequencies => channelsMhz.Length > 0;

    public string Lowest => All[0];

    public string Centre => HasFrequencies ? NameOf(Nearest((channelsMhz[0] + channelsMhz[^1]) / 2)) : All[1];

    public string Highest => All[^1];

    public static ChannelPlan Listed(IEnumerable<double> channelsMhz) => new([.. channelsMhz.Distinct().Order()], 0.05, "list");

    /// <summary>
    /// The centre alone for a band no wider than 1 % of it; its ends too up to 10 %; beyond that 2·ceil(10 × width / centre) + 1, evenly spread.
    /// Real channels seldom fall on those frequencies, so one counts if it is within a quarter of their spacing.
    /// </summary>
    public static ChannelPlan Spanning(double lowMhz, double highMhz)
    {
        double centreMhz = (lowMhz + highMhz) / 2, widthMhz = highMhz - lowMhz;
        int steps = 2 * (int)Math.Ceiling(10 * widthMhz / centreMhz);
        return widthMhz <= 0.01 * centreMhz
            ? new ChannelPlan([centreMhz], widthMhz / 2, "range")
            : new ChannelPlan([.. Enumerable.Range(0, steps + 1).Select(step => lowMhz + (widthMhz * step / steps))], widthMhz / steps / 4, "range");
    }

    /// <summary>The test channel that a measurement at this frequency counts for, or else a name of its own.</summary>
    public string ChannelAt(double megahertz) =>
        NameOf(HasFrequencies && Math.Abs(Nearest(megahertz) - megahertz) <= toleranceMhz ? Nearest(megahertz) : megahertz);

    private static string NameOf(double megahertz) => FormattableString.Invariant($"{megahertz:0.###} MHz");

    private double Nearest(double megahertz) => channelsMhz.MinBy(channelMhz => Math.Abs(channelMhz - megahertz));
}
