using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using static System.FormattableString;

namespace SarGpu.Compute.Multiband;

/// <summary>Advice on a study, and doubts about it.</summary>
internal static class StudyChecks
{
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
            foreach ((int n, Antenna antenna) in test.Group.Antennas.Index().Where(entry => entry.Item.PowerRatio != 1))
            {
                yield return Invariant(
                    $"The data of antenna {n + 1} of {test.Band.Name} is scaled by {antenna.PowerRatio:G6}, ")
                    + Invariant($"from {antenna.SourcePowerW:G6} W as measured to ")
                    + Invariant($"{antenna.PowerRatio * antenna.SourcePowerW:G6} W.");
            }
        }

        foreach (Scan scan in study.Tests.SelectMany(test => test.Measurements)
            .SelectMany(measurement => measurement.Scans))
        {
            foreach (string note in scan.Stated.Notes)
            {
                yield return note;
            }
        }
    }

    public static IEnumerable<Warning> Warnings(Study study) =>
    [
        .. study.Limit is null
            ? [new Warning(
                WarningCode.NoLimit,
                "There is no limit, so there is no verdict and no channels are called for. Give --limit, or set limit in the study.")]
            : Limit.Warnings(study.Tests.SelectMany(FrequenciesHz)),
        .. Pairs(study).Where(pair => pair.ApartMhz == 0).Select(pair =>
            new Warning(
                WarningCode.BandsShareFrequency,
                $"{pair.A.Name} and {pair.B.Name} share a frequency and are added as uncorrelated. "
                    + "If they send one signal, list them as [[band.antenna]] of one band.")),
        .. study.Warnings,
        .. study.Tests.SelectMany(
            test => test.Measurements.SelectMany(measurement => Warnings(measurement, test.Band, study.Limit))),
    ];

    /// <summary>
    /// What is said of a condition over the mass that is shown. <see cref="ConditionDoubts"/> weighs the mass that is
    /// judged.
    /// </summary>
    public static IEnumerable<Warning> Warnings(ConditionResult condition) =>
    [
        .. condition.Methods.SelectMany(method => method.Cube?.Warnings($"{condition.Name}, method {method.Method}") ?? []),
        .. BandsAboveSum(condition).Where(doubt => !doubt.IsSlight).Select(doubt => doubt.Warning),
        .. DepthWarnings(condition),
    ];

    public static IEnumerable<Doubt> BandsAboveSum(ConditionResult condition) => condition.Bands
        .Where(band => band.HasMeasuredPeak && condition.Deciding?.SarWKg < 0.95 * band.Peak!.SarWKg)
        .Select(band => new Doubt(
            WarningCode.BandExceedsSum,
            $"{condition.Name}, {band.Name}: its own peak exceeds what method {condition.Deciding!.Method} gives for "
                + "all bands together. Check the files and the device's power.",
            band.Peak!.SarWKg <= Math.Max(Scan.FaintWKg, Doubt.GrossRatio * condition.Deciding.SarWKg!.Value)));

    private static IEnumerable<Warning> DepthWarnings(ConditionResult condition)
    {
        double[] depthsMm = [.. condition.Bands.SelectMany(band => band.Model.AreaScans).Select(scan => scan.DepthsMm[0])];
        return condition.Methods[1].IsApplicable && depthsMm.Max() - depthsMm.Min() > 0.5
            ? [new Warning(
                WarningCode.AreaDepthsDiffer,
                $"{condition.Name}: the area scans lie at different depths, and method 2 adds them as they are.")]
            : [];
    }

    private static IEnumerable<Warning> Warnings(Measurement measurement, Band band, Limit? limit) =>
    [
        .. measurement.Scans.SelectMany(scan => ScanChecks.Warnings(scan, band.FrequencyHz, limit)),
        .. measurement.Zooms.SelectMany(zoom => ScanChecks.SizeWarnings(zoom, band.FrequencyHz, limit)),
    ];

    /// <summary>All that the band, its channels and its scans state.</summary>
    private static IEnumerable<double?> FrequenciesHz(BandTest test) =>
    [
        test.Band.FrequencyHz,
        .. test.Band.Channels.FrequenciesMhz.Select(megahertz => megahertz * 1e6),
        .. test.Measurements.SelectMany(measurement => measurement.Scans)
            .Select(scan => test.Band.FrequencyHz ?? scan.Stated.FrequencyHz),
    ];

    /// <summary>The bands that send together and have frequencies, two at a time.</summary>
    private static IEnumerable<(Band A, Band B, double ApartMhz)> Pairs(Study study) => study.Conditions
        .Select(condition => condition.Tests.Select(test => test.Band).Where(band => band.FrequencyHz is not null).Distinct().ToList())
        .SelectMany(
            bands => bands.SelectMany((a, i) => bands.Skip(i + 1).Select(b => (a, b, Math.Abs(a.FrequencyHz!.Value - b.FrequencyHz!.Value) / 1e6))));
}
