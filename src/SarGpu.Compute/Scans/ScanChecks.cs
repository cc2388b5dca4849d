using SarGpu.Compute.Model;
using static System.FormattableString;

namespace SarGpu.Compute.Scans;

/// <summary>Whether a scan is fine enough. The steps follow IEC 62209-1; with no frequency they are the widest that any frequency allows.</summary>
internal static class ScanChecks
{
    private const double DeepestFirstPointMm = 5;

    /// <summary>The second depth under the peak must read at least this fraction of the first.</summary>
    private const double LeastDecayRatio = 0.3;

    public static double AreaStepMm(double? frequencyHz) => 60 / Gigahertz(frequencyHz);

    public static double LateralStepMm(double? frequencyHz) => 24 / Gigahertz(frequencyHz);

    public static double DepthStepMm(double? frequencyHz) => 10 / (Gigahertz(frequencyHz) - 1);

    public static IEnumerable<Warning> Warnings(Scan scan, double? frequencyHz)
    {
        bool isArea = scan.DepthsMm.Length == 1;
        string allowed = frequencyHz is { } hz ? Invariant($"allowed at {hz / 1e6:0.#} MHz") : "allowed at any frequency";
        double lateralMm = isArea ? AreaStepMm(frequencyHz) : LateralStepMm(frequencyHz);
        if (scan.LateralStepMm > lateralMm + Region.ToleranceMm)
        {
            yield return new Warning(
                WarningCode.LateralStepsTooCoarse,
                Invariant($"{scan.Name}: lateral steps of {scan.LateralStepMm:0.##} mm are too coarse; {lateralMm:0.#} mm is {allowed}."));
        }

        if (!isArea && !DepthStepsSuit(scan.DepthsMm, frequencyHz))
        {
            yield return new Warning(
                WarningCode.DepthStepsTooCoarse,
                Invariant($"{scan.Name}: the steps in depth are too coarse; {DepthStepMm(frequencyHz):0.#} mm is {allowed}, ")
                    + Invariant($"or a first step of {FirstGradedStepMm(frequencyHz):0.#} mm with each next at most 1.5 times the last."));
        }

        double firstMm = Gigahertz(frequencyHz) > 3 ? Liquid.Head(frequencyHz!.Value).PenetrationDepthMm * Math.Log(2) / 2 : DeepestFirstPointMm;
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

    private static double FirstGradedStepMm(double? frequencyHz) => 12 / Gigahertz(frequencyHz);

    private static bool DepthStepsSuit(double[] depthsMm, double? frequencyHz)
    {
        double[] stepsMm = [.. depthsMm[1..].Select((depthMm, i) => depthMm - depthsMm[i])];
        return stepsMm.Max() <= DepthStepMm(frequencyHz) + Region.ToleranceMm
            || stepsMm.Select((stepMm, i) => stepMm - (i == 0 ? FirstGradedStepMm(frequencyHz) : 1.5 * stepsMm[i - 1])).Max() <= Region.ToleranceMm;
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
