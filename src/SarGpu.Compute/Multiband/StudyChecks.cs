using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using static System.FormattableString;

namespace SarGpu.Compute.Multiband;

/// <summary>Advice on a study, and doubts about it.</summary>
internal static class StudyChecks
{
    /// <summary>A lesser peak of an area scan within 2 dB of the highest needs a zoom scan of its own.</summary>
    private const double LesserPeakShare = 0.631;

    private const double LargestMismatch = 0.25;

    public static IEnumerable<string> Notes(Study study)
    {
        foreach ((Band a, Band b, double apartMhz) in Pairs(study).Where(pair => pair.ApartMhz is > 0 and <= 100))
        {
            yield return Invariant($"{a.Name} and {b.Name} are {apartMhz:0.#} MHz apart, ")
                + "so they can be measured together with one probe calibration and one liquid"
                + (apartMhz <= 50 ? "." : ", if the calibration is valid that far.");
        }

        foreach (BandTest test in study.Tests.Where(test => test.Group is not null))
        {
            var group = new CorrelatedAntennas(test.Group!);
            string[] left = [.. group.KindsLeftToFcs];
            yield return $"The {test.Group!.Antennas.Count} antennas of {test.Band.Name} are combined by {group.Rule.ToString().ToLowerInvariant()}"
                + (group.Rule == Combine.Tvs ? ", which holds for the study's phases only." : ", which holds for any phases.")
                + (left.Length > 0 ? $" Their {string.Join(" and ", left)} scans lack the components or the common grid for that, and go by fcs." : "")
                + (test.Measurement.IsEmpty ? "" : " What was measured with all of them on is their time average, and comes first.");
        }
    }

    public static IEnumerable<Warning> Warnings(Study study) =>
    [
        .. study.Limit is null
            ? [new Warning(
                WarningCode.NoLimit,
                "There is no limit, so there is no verdict and no channels are called for. Give --limit, or set limit in the study.")]
            : Limit.Warnings(study.Tests.Select(test => test.Band.FrequencyHz)),
        .. Pairs(study).Where(pair => pair.ApartMhz == 0).Select(pair =>
            new Warning(
                WarningCode.BandsShareFrequency,
                $"{pair.A.Name} and {pair.B.Name} share a frequency and are added as uncorrelated. "
                    + "If they send one signal, list them as [[band.antenna]] of one band.")),
        .. study.Tests.SelectMany(test => test.Measurements.SelectMany(measurement => Warnings(measurement, test.Band))),
    ];

    public static IEnumerable<Warning> Warnings(ConditionResult condition) =>
    [
        .. condition.Bands.SelectMany(band => Warnings(band, $"{condition.Name}, {band.Name}", condition.Deciding)),
        .. condition.Methods.SelectMany(method => method.Cube?.Warnings($"{condition.Name}, method {method.Method}") ?? []),
        .. DepthWarnings(condition),
    ];

    private static IEnumerable<Warning> Warnings(BandResult band, string name, MethodResult? deciding)
    {
        const string Remedy = "Check the files and the device's power.";
        foreach (Warning warning in band.Peak?.Cube?.Warnings(name) ?? [])
        {
            yield return warning;
        }

        if (band.Model.Mismatch > LargestMismatch)
        {
            yield return new Warning(
                WarningCode.AreaZoomMismatch,
                Invariant($"{name}: the area and zoom scans differ by {100 * band.Model.Mismatch:F0} % where they overlap. {Remedy}"));
        }

        if (band.HasMeasuredPeak && deciding?.SarWKg < 0.95 * band.Peak!.SarWKg)
        {
            yield return new Warning(
                WarningCode.BandExceedsSum,
                $"{name}: its own peak exceeds what method {deciding!.Method} gives for all bands together. {Remedy}");
        }
    }

    private static IEnumerable<Warning> DepthWarnings(ConditionResult condition)
    {
        double[] depthsMm = [.. condition.Bands.SelectMany(band => band.Model.AreaScans).Select(scan => scan.DepthsMm[0])];
        return condition.Methods[1].IsApplicable && depthsMm.Max() - depthsMm.Min() > 0.5
            ? [new Warning(
                WarningCode.AreaDepthsDiffer,
                $"{condition.Name}: the area scans lie at different depths, and method 2 adds them as they are.")]
            : [];
    }

    private static IEnumerable<Warning> Warnings(Measurement measurement, Band band) =>
        measurement.Scans.SelectMany(scan => ScanChecks.Warnings(scan, band.FrequencyHz)).Concat(UnzoomedPeaks(measurement).Take(1));

    private static IEnumerable<Warning> UnzoomedPeaks(Measurement measurement)
    {
        if (measurement is not { Area: { } area, Zooms.Count: > 0 })
        {
            yield break;
        }

        double[] sarWKg = area.SarWKg;
        double leastWKg = LesserPeakShare * sarWKg.Max();
        int ny = area.YMm.Length;
        for (int point = 0; point < sarWKg.Length; point++)
        {
            (double xMm, double yMm) = area.Raster.PointOf(point);
            if (sarWKg[point] > leastWKg && IsPeak(point / ny, point % ny) && !measurement.Zooms.Any(zoom => zoom.Region.Contains(xMm, yMm)))
            {
                yield return new Warning(
                    WarningCode.PeakWithoutZoom,
                    Invariant($"{area.Name}: the peak at x {xMm:0.#}, y {yMm:0.#} mm ")
                        + "is within 2 dB of the highest and has no zoom scan. Add one.");
            }
        }

        bool IsPeak(int i, int j) => Enumerable.Range(0, 9).All(n =>
            sarWKg[(Math.Clamp(i + (n / 3) - 1, 0, area.XMm.Length - 1) * ny) + Math.Clamp(j + (n % 3) - 1, 0, ny - 1)] <= sarWKg[(i * ny) + j]);
    }

    /// <summary>The bands that send together and have frequencies, two at a time.</summary>
    private static IEnumerable<(Band A, Band B, double ApartMhz)> Pairs(Study study) => study.Conditions
        .Select(condition => condition.Tests.Select(test => test.Band).Where(band => band.FrequencyHz is not null).Distinct().ToList())
        .SelectMany(
            bands => bands.SelectMany((a, i) => bands.Skip(i + 1).Select(b => (a, b, Math.Abs(a.FrequencyHz!.Value - b.FrequencyHz!.Value) / 1e6))));
}
