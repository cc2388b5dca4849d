using SarGpu.Compute.Model;
using static System.FormattableString;

namespace SarGpu.Compute.Scans;

/// <summary>What one scan shows to be wrong with itself, and what it would be with that put right.</summary>
internal sealed class ScanReview
{
    /// <summary>Stands for a factor that nothing bounds, where readings must stay finite.</summary>
    public const double LargestFactor = 1e6;

    private const int MostNamed = 3;

    private readonly List<Doubt> doubts = [];
    private readonly Scan scan;

    /// <param name="scan">Of any kind.</param>
    /// <param name="frequencyHz">As the user gives it.</param>
    public ScanReview(Scan scan, double? frequencyHz)
    {
        this.scan = scan;
        IsTurned = DepthTrend.Of(scan).IsReversed;
        Mended = IsTurned ? Turned(frequencyHz ?? scan.Stated.FrequencyHz) : Filled();
        foreach (Warning warning in scan.Stated.Warnings)
        {
            doubts.Add(new Doubt(warning));
            Factor *= warning.DoubtFactor;
        }

        Factor *= Math.Max(
            StatedOverComputed(0.001, scan.Stated.Sar1gWKg), StatedOverComputed(0.01, scan.Stated.Sar10gWKg));
        Factor = Math.Min(Factor, LargestFactor);
    }

    public IReadOnlyList<Doubt> Doubts => doubts;

    /// <summary>The scan the right way up, without lost readings. It is the same object when nothing is wrong.</summary>
    public Scan Mended { get; }

    /// <summary>
    /// Whether <see cref="Mended"/> was turned round. Its depths are then a guess, by which it cannot be compared.
    /// </summary>
    public bool IsTurned { get; }

    /// <summary>How many times <see cref="Mended"/> the truth could be, by what the file states.</summary>
    public double Factor { get; } = 1;

    /// <summary>The scan's warnings, each with how far the best cube of this mass is in doubt.</summary>
    public IEnumerable<Warning> Weigh(SurfaceCube judged, IEnumerable<Doubt> others, Limit? limit)
    {
        SurfaceCube cube = ReferenceEquals(Mended, scan) || !CubeSearch.Fits(Mended, judged.MassKg)
            ? judged
            : CubeSearch.Find(new InterpolatedScan(Mended), judged.MassKg);
        double couldBeWKg = Factor * (Mended.IsNoise ? cube.SarWKg : cube.CouldBeWKg);
        return Doubt.Weigh([.. doubts, .. others], judged.SarWKg, couldBeWKg, limit);
    }

    /// <summary>
    /// The file does not show where the shell was, so the first plane is put as deep as the rules allow.
    /// </summary>
    private Scan Turned(double? frequencyHz)
    {
        doubts.Add(new Doubt(
            WarningCode.DepthReversed,
            $"{scan.Name}: SAR rises steadily with z, so z seems to run towards the shell. "
                + "Give z as the depth in the liquid, from 0 at the inner surface of the shell.",
            scan.SarWKg.Max() < Scan.FaintWKg));
        double shellMm = scan.DepthsMm[^1] + ScanChecks.DeepestFirstPointMm(frequencyHz);
        double[] depthsMm = [.. scan.DepthsMm.Reverse().Select(zMm => shellMm - zMm)];
        double[] sarWKg = [.. scan.SarWKg.Chunk(depthsMm.Length).SelectMany(Enumerable.Reverse)];
        var turned = new Scan(scan.Name, scan.XMm, scan.YMm, depthsMm, sarWKg);
        return turned with { SarWKg = Dropouts.Filled(turned) };
    }

    private Scan Filled()
    {
        double[] filledWKg = Dropouts.Filled(scan);
        int[] lost = [.. Enumerable.Range(0, filledWKg.Length).Where(point => filledWKg[point] != scan.SarWKg[point])];
        if (lost.Length == 0)
        {
            return scan;
        }

        string Describe(int point) =>
            Invariant($"at {scan.Describe(point)} is {scan.SarWKg[point]:G3} W/kg where its neighbours imply ")
                + Invariant($"{filledWKg[point]:G3}");
        string named =
            string.Join("; that ", lost.OrderByDescending(point => filledWKg[point]).Take(MostNamed).Select(Describe));
        doubts.Add(new Doubt(
            WarningCode.ReadingDropped,
            $"{scan.Name}: the reading "
                + $"{named}{(lost.Length > MostNamed ? $"; and {lost.Length - MostNamed} more are as low" : "")}. "
                + "A lost reading can move the result either way. Measure it again, or correct the row.",
            scan.IsNoise));
        return new Scan(scan.Name, scan.XMm, scan.YMm, scan.DepthsMm, filledWKg);
    }

    private double StatedOverComputed(double massKg, double? statedWKg)
    {
        if (statedWKg is not { } stated || IsTurned || !CubeSearch.Fits(Mended, massKg))
        {
            return 1;
        }

        double computedWKg = CubeSearch.Find(new InterpolatedScan(Mended), massKg).SarWKg;
        if (StatedDoubt($"{Mended.Name}: the file", massKg, stated, computedWKg) is not { } doubt)
        {
            return 1;
        }

        doubts.Add(doubt);
        return Math.Max(1, stated / computedWKg);
    }

    /// <summary>A doubt, unless a value that somebody states agrees with what the readings give.</summary>
    public static Doubt? StatedDoubt(string who, double massKg, double statedWKg, double computedWKg) =>
        Doubt.Apart(statedWKg, computedWKg) is > Doubt.OrdinaryRatio and var apart
            && Math.Abs(statedWKg - computedWKg) > Scan.FaintWKg
            ? new Doubt(
                WarningCode.StatedValueMismatch,
                Invariant($"{who} states {statedWKg:G4} W/kg over {massKg * 1000:0.###} g, but the readings give ")
                    + Invariant($"{computedWKg:G4}. Check that both are for the same power, position and channel."),
                apart <= Doubt.GrossRatio)
            : null;
}
