using SarGpu.Compute.Model;
using static System.FormattableString;

namespace SarGpu.Compute.Scans;

/// <summary>
/// Whether a scan is fine enough. The steps follow IEC 62209-1, and under the FCC's limit KDB 865664 where that is
/// stricter; with no frequency they are the widest that any frequency allows.
/// </summary>
internal static class ScanChecks
{
    /// <summary>The second depth under the peak must read at least this fraction of the first.</summary>
    private const double LeastDecayRatio = 0.3;

    /// <summary>A file's frequency may be that of any channel of the band.</summary>
    private const double WidestBandRatio = 1.15;

    public static double AreaStepMm(double? frequencyHz, Limit? limit) =>
        Math.Min(60 / Gigahertz(frequencyHz), Fcc(frequencyHz, limit).AreaMm);

    public static double LateralStepMm(double? frequencyHz, Limit? limit) =>
        Math.Min(24 / Gigahertz(frequencyHz), Fcc(frequencyHz, limit).LateralMm);

    public static double DepthStepMm(double? frequencyHz, Limit? limit) =>
        Math.Min(10 / (Gigahertz(frequencyHz) - 1), Fcc(frequencyHz, limit).DepthMm);

    public static double DeepestFirstPointMm(double? frequencyHz) =>
        Gigahertz(frequencyHz) > 3 ? Liquid.Head(frequencyHz!.Value).PenetrationDepthMm * Math.Log(2) / 2 : 5;

    /// <summary>A warning if a zoom scan is narrower or shallower than the rules ask.</summary>
    public static IEnumerable<Warning> SizeWarnings(Scan zoom, double? frequencyHz, Limit? limit)
    {
        frequencyHz ??= zoom.Stated.FrequencyHz;
        double depthMm = frequencyHz <= 3e9 ? 30 : 22;
        double sideMm = frequencyHz is null ? depthMm : Math.Max(depthMm, Fcc(frequencyHz, limit).SideMm);
        Region region = zoom.Region;
        if (Math.Min(region.WidthMm, region.HeightMm) < sideMm - Region.ToleranceMm
            || zoom.DepthsMm[^1] < depthMm - Region.ToleranceMm)
        {
            yield return new Warning(
                WarningCode.ScanTooSmall,
                Invariant($"{zoom.Name}: the scan is {region.WidthMm:0.##} by {region.HeightMm:0.##} mm and ")
                    + Invariant($"{zoom.DepthsMm[^1]:0.##} mm deep, ")
                    + Invariant($"too small; a side of {sideMm} mm and a depth of {depthMm} mm are asked for ")
                    + Invariant($"{At(frequencyHz)}. Scan a larger volume."));
        }
    }

    /// <param name="scan">Of any kind.</param>
    /// <param name="frequencyHz">As the user gives it. Null takes the file's.</param>
    /// <param name="limit">Its regulation may ask for finer steps.</param>
    public static IEnumerable<Warning> Warnings(Scan scan, double? frequencyHz, Limit? limit = null)
    {
        if (frequencyHz is { } givenHz && scan.Stated.FrequencyHz is { } statedHz
            && Doubt.Apart(givenHz, statedHz) > WidestBandRatio)
        {
            yield return new Warning(
                WarningCode.ScanOfOtherFrequency,
                Invariant($"{scan.Name}: the file states {statedHz / 1e6:0.###} MHz, but it is taken for ")
                    + Invariant($"{givenHz / 1e6:0.###} MHz. Check that it is the right file, or correct the frequency."));
        }

        frequencyHz ??= scan.Stated.FrequencyHz;
        bool isArea = scan.DepthsMm.Length == 1;
        string allowed =
            $"allowed {At(frequencyHz)}{(limit?.Regulation == Regulation.Fcc ? " under the FCC's limit" : "")}";
        double lateralMm = isArea ? AreaStepMm(frequencyHz, limit) : LateralStepMm(frequencyHz, limit);
        if (scan.LateralStepMm > lateralMm + Region.ToleranceMm)
        {
            yield return new Warning(
                WarningCode.LateralStepsTooCoarse,
                Invariant($"{scan.Name}: lateral steps of {scan.LateralStepMm:0.##} mm are too coarse; {lateralMm:0.#} mm is {allowed}."));
        }

        if (!isArea && !DepthStepsSuit(scan.DepthsMm, frequencyHz, limit))
        {
            yield return new Warning(
                WarningCode.DepthStepsTooCoarse,
                Invariant($"{scan.Name}: the steps in depth are too coarse; {DepthStepMm(frequencyHz, limit):0.#} mm ")
                    + Invariant($"is {allowed}, ")
                    + Invariant($"or a first step of {FirstGradedStepMm(frequencyHz, limit):0.#} mm with each next at ")
                    + "most 1.5 times the last.");
        }

        double firstMm = DeepestFirstPointMm(frequencyHz);
        if (scan.DepthsMm[0] > firstMm + Region.ToleranceMm)
        {
            yield return new Warning(
                WarningCode.FirstPointTooDeep,
                Invariant($"{scan.Name}: the first point is {scan.DepthsMm[0]:0.##} mm deep, too far to extrapolate well; ")
                    + Invariant($"{firstMm:0.#} mm is {allowed}."));
        }

        if (!isArea && !ResolvesPeak(scan))
        {
            yield return new Warning(
                WarningCode.PeakUnresolved,
                $"{scan.Name}: the steps are too coarse for this peak, "
                    + "which falls by 3 dB within a lateral step or by 70 % within the first step in depth.");
        }
    }

    /// <summary>Up to 3 GHz the rules are those of 3 GHz.</summary>
    private static double Gigahertz(double? frequencyHz) => Math.Max(3, (frequencyHz ?? 0) / 1e9);

    private static string At(double? frequencyHz) =>
        frequencyHz is { } hz ? Invariant($"at {hz / 1e6:0.#} MHz") : "at any frequency";

    /// <summary>Under another limit, figures that ask for nothing.</summary>
    private static (double AreaMm, double LateralMm, double DepthMm, double FirstGradedMm, double SideMm) Fcc(
        double? frequencyHz, Limit? limit) =>
        (frequencyHz ?? 0) switch
        {
            _ when limit?.Regulation != Regulation.Fcc =>
                (double.MaxValue, double.MaxValue, double.MaxValue, double.MaxValue, 0),
            <= 2e9 => (15, 8, 5, 4, 30),
            <= 3e9 => (12, 5, 5, 4, 30),
            <= 4e9 => (12, 5, 4, 3, 28),
            <= 5e9 => (10, 4, 3, 2.5, 25),
            _ => (10, 4, 2, 2, 22),
        };

    private static double FirstGradedStepMm(double? frequencyHz, Limit? limit) =>
        Math.Min(12 / Gigahertz(frequencyHz), Fcc(frequencyHz, limit).FirstGradedMm);

    private static bool DepthStepsSuit(double[] depthsMm, double? frequencyHz, Limit? limit)
    {
        double[] stepsMm = [.. depthsMm[1..].Select((depthMm, i) => depthMm - depthsMm[i])];
        return stepsMm.Max() <= DepthStepMm(frequencyHz, limit) + Region.ToleranceMm
            || stepsMm
                .Select((stepMm, i) => stepMm - (i == 0 ? FirstGradedStepMm(frequencyHz, limit) : 1.5 * stepsMm[i - 1]))
                .Max() <= Region.ToleranceMm;
    }

    private static bool ResolvesPeak(Scan scan)
    {
        SarMap first = scan.Layer(0);
        int peak = first.PeakIndex, ny = scan.YMm.Length;
        double[] column = scan.Column(peak);
        return column[1] >= LeastDecayRatio * column[0] && FallsSlowly(ny, peak / ny, scan.XMm.Length) && FallsSlowly(1, peak % ny, ny);

        // The true peak may lie off the grid, so it is the higher neighbour that tells.
        bool FallsSlowly(int stride, int at, int count) =>
            at == 0 || at == count - 1 || Math.Max(first.SarWKg[peak - stride], first.SarWKg[peak + stride]) >= column[0] / 2;
    }
}
