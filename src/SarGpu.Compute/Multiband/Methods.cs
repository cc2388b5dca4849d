using SarGpu.Compute.Model;

namespace SarGpu.Compute.Multiband;

/// <summary>Methods 1 to 4 over one mass. It keeps the maps that it makes, so one serves one test condition.</summary>
internal sealed class Methods(RuleSet rules, Limit? limit, double massKg)
{
    private readonly MapCache maps = new();

    public double MassKg => massKg;

    /// <summary>Every way to take one channel of each band.</summary>
    public static IEnumerable<BandResult[]> Combinations(IEnumerable<IEnumerable<BandResult>> byBand) => byBand.Aggregate(
        (IEnumerable<BandResult[]>)[[]],
        (chosen, channels) =>
            chosen.SelectMany(others => channels.Select(channel => (BandResult[])[.. others, channel])));

    public MethodResult[] Of(IReadOnlyList<BandResult> bands)
    {
        var peaks = new PeakMethods(rules, limit, massKg, maps);
        var volumes = new VolumeMethods(massKg, maps);
        return [peaks.Method1(bands), peaks.Method2(bands), volumes.Method3(bands), volumes.Method4(bands)];
    }
}
