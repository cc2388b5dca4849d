using SarGpu.Compute.Scans;
using static System.FormattableString;

namespace SarGpu.Compute.Multiband;

/// <summary>
/// Channels that count as measured because conditions of one family have them, but that no condition adds to each
/// other. The study does not say whether they can be on together.
/// </summary>
/// <param name="Name">The condition and the channels.</param>
/// <param name="SarWKg">What they give together, which is more than any condition of the family.</param>
internal sealed record ChannelCrossing(string Name, double SarWKg)
{
    /// <summary>Beyond this many combinations, only each band's highest channels are tried.</summary>
    private const int MostTried = 64;

    public string Text =>
        Invariant($"{Name}: no condition has these channels together, and they would give {SarWKg:G4} W/kg. ")
        + "List them in one condition; if they cannot be on together, give their conditions different states.";

    /// <summary>The highest such combination, or null when none exceeds the family's own results.</summary>
    public static ChannelCrossing? Worst(IReadOnlyList<ConditionResult> family, Methods methods)
    {
        if (family.Count < 2 || ConditionResult.Largest(family) is not { Deciding.SarWKg: { } largestWKg } largest)
        {
            return null;
        }

        int each = Math.Max(1, (int)Math.Pow(MostTried + 0.5, 1.0 / largest.Bands.Count));
        IEnumerable<BandResult[]> byBand = family
            .SelectMany(condition => condition.Bands).Where(band => band.Peak is not null).GroupBy(band => band.Name)
            .Select(band => band.OrderByDescending(test => test.Peak!.SarWKg).DistinctBy(test => test.Test.Channel)
                .Take(each).ToArray());
        HashSet<string> listed = [.. family.Select(condition => Channels(condition.Bands))];

        // No method gives more than the sum of the peaks.
        return Methods.Combinations([.. byBand])
            .Where(bands => bands.Sum(band => band.Peak!.SarWKg) > largestWKg && !listed.Contains(Channels(bands)))
            .Select(bands => new ChannelCrossing($"{largest.Setup}, {Channels(bands)}", Together(bands, methods)))
            .Where(crossing => crossing.SarWKg > largestWKg)
            .MaxBy(crossing => crossing.SarWKg);
    }

    private static string Channels(IEnumerable<BandResult> bands) =>
        string.Join(" with ", bands.Select(band => $"{band.Name} at {band.Test.Channel}").Order(StringComparer.Ordinal));

    /// <summary>Scans of different conditions need not overlap, and then only their peaks can be added.</summary>
    private static double Together(BandResult[] bands, Methods methods)
    {
        bool Overlap(Func<BandModel, IDistribution?> kind) =>
            bands.Any(band => kind(band.Model) is null)
                || CubeSearch.Fits(Region.Common(bands.Select(band => kind(band.Model)!.Region)), methods.MassKg);
        bool overlap = Overlap(model => model.Area) && Overlap(model => model.Volume);
        MethodResult? deciding = overlap ? methods.Of(bands).LastOrDefault(method => method.IsApplicable) : null;
        return deciding?.SarWKg ?? bands.Sum(band => band.Peak!.SarWKg);
    }
}
