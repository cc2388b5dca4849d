using SarGpu.Compute.Scans;

namespace SarGpu.Formats.Scans;

/// <summary>The lines of one axis of a scan, and the line on which each reading lies.</summary>
/// <param name="LinesMm">Increasing; each is the median of its readings.</param>
/// <param name="LineOfReading">In the file's order.</param>
/// <param name="JitterMm">How far any reading lies from its line.</param>
internal sealed record ScanAxis(double[] LinesMm, int[] LineOfReading, double JitterMm)
{
    /// <summary>Readings of one line may be this far from the next of them.</summary>
    public const double WidestGapMm = 0.3;

    /// <summary>A line may be this wide, and this share of the step to the next.</summary>
    private const double WidestLineMm = 1, WidestShareOfStep = 0.3;

    /// <summary>Coordinates within <see cref="Region.ToleranceMm"/> of the lowest of them are one line.</summary>
    public static ScanAxis Exact(List<double> positionsMm) =>
        Grouped(positionsMm, (sortedMm, first, next) => sortedMm[next] - sortedMm[first] <= Region.ToleranceMm);

    /// <summary>
    /// A robot's positions jitter: narrow clusters with clear gaps between them are lines. Null if there are none such.
    /// </summary>
    public static ScanAxis? Jittered(List<double> positionsMm)
    {
        ScanAxis axis = Grouped(positionsMm, (sortedMm, _, next) => sortedMm[next] - sortedMm[next - 1] <= WidestGapMm);
        double stepMm = axis.LinesMm.Zip(axis.LinesMm.Skip(1), (low, high) => high - low).Append(double.MaxValue).Min();
        return 2 * axis.JitterMm <= Math.Min(WidestLineMm, WidestShareOfStep * stepMm) ? axis : null;
    }

    private static ScanAxis Grouped(List<double> positionsMm, Func<double[], int, int, bool> joins)
    {
        double[] sortedMm = [.. positionsMm];
        int[] order = [.. Enumerable.Range(0, sortedMm.Length)], lineOfReading = new int[sortedMm.Length];
        Array.Sort(sortedMm, order);
        List<double> linesMm = [];
        double jitterMm = 0;
        for (int first = 0, end = 0; first < order.Length; first = end)
        {
            for (; end < order.Length && (end == first || joins(sortedMm, first, end)); end++)
            {
                lineOfReading[order[end]] = linesMm.Count;
            }

            linesMm.Add(sortedMm[(first + end) / 2]);
            jitterMm = Math.Max(jitterMm, Math.Max(linesMm[^1] - sortedMm[first], sortedMm[end - 1] - linesMm[^1]));
        }

        return new ScanAxis([.. linesMm], lineOfReading, jitterMm);
    }
}
