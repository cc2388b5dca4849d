using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using static System.FormattableString;

namespace SarGpu.Compute.Multiband;

/// <summary>
/// Holds the area, zoom and volume scans and the stated values of one source against each other. The data cannot show
/// which of two that disagree is right, so <see cref="Worst"/> has every one of them at the level of the highest.
/// </summary>
internal sealed class MeasurementReview
{
    /// <summary>An area scan's depth is less exact than a zoom scan's, and it has few points to compare.</summary>
    private const double OrdinaryAreaRatio = 1.1;

    /// <summary>Fast SAR assumes the decay of a plane wave, which a near field may miss by this factor.</summary>
    private const double GrossFastRatio = 1.6;

    private const string Remedy = "Check the files, the device's power, and that it did not move.";

    private readonly List<Doubt> doubts = [];
    private readonly string name;
    private readonly double massKg;

    /// <param name="given">As it was read.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="liquid">Null when the study gives no frequency.</param>
    /// <param name="massKg">The mass that is judged.</param>
    public MeasurementReview(Measurement given, string name, Liquid? liquid, double massKg)
    {
        (this.name, this.massKg) = (name, massKg);
        ScanReview[] reviews = [.. given.Scans.Select(scan => new ScanReview(scan, liquid?.FrequencyHz))];
        doubts.AddRange(reviews.SelectMany(review => review.Doubts));
        Measurement worst = given.WithScans([.. reviews.Select(review => review.Mended)]);
        worst = WithOrderedValues(worst);
        worst = reviews.Any(review => review.IsTurned) ? worst : WithStated(Levelled(worst), worst, liquid);
        worst = WithPeakOutside(worst);
        Worst = doubts.Count == 0 ? given : worst.Scaled(reviews.Select(review => review.Factor).Append(1).Max());
    }

    public IReadOnlyList<Doubt> Doubts => doubts;

    /// <summary>The measurement with every doubt settled for the worse.</summary>
    public Measurement Worst { get; }

    /// <summary>Whether its scans disagree on where the peak lies, so that it could lie on another band's.</summary>
    public bool IsUnplaced { get; private set; }

    private static double Gain(double wantedWKg, double hadWKg) =>
        hadWKg > 0 ? Math.Clamp(wantedWKg / hadWKg, 1, ScanReview.LargestFactor) : 1;

    /// <summary>Raises each scan to the highest of those that it overlaps, and of those that they overlap.</summary>
    private Measurement Levelled(Measurement measurement)
    {
        Scan[] scans = [.. measurement.Scans];
        List<(int A, int B, double Ratio)> links = [];
        for (int a = 0; a < scans.Length; a++)
        {
            for (int b = a + 1; b < scans.Length; b++)
            {
                if (!(scans[a].IsNoise && scans[b].IsNoise) && ScanComparison.Of(scans[a], scans[b]) is { } comparison)
                {
                    links.Add((a, b, Disagreement(measurement, scans[a], scans[b], comparison)));
                }
            }
        }

        double[] gains = [.. scans.Select(_ => 1.0)];
        foreach ((int a, int b, double ratio) in links.Where(link => link.Ratio != 1))
        {
            int lower = ratio > 1 ? b : a;
            gains[lower] = Math.Max(gains[lower], Math.Min(Doubt.Apart(ratio, 1), ScanReview.LargestFactor));
        }

        // A scan that agrees with one that was raised goes up with it.
        double[] direct = [.. gains];
        foreach ((int a, int b, _) in links.Where(link => link.Ratio == 1))
        {
            (gains[a], gains[b]) = (Math.Max(gains[a], direct[b]), Math.Max(gains[b], direct[a]));
        }

        // A scan of zeros cannot be raised, so the highest reading of the others stands for it.
        Measurement raised = measurement.WithScans([.. scans.Zip(gains, (scan, gain) => scan.Scaled(gain))]);
        return gains.Contains(ScanReview.LargestFactor)
            ? raised.AtLeast(massKg, scans.Max(scan => scan.SarWKg.Max()))
            : raised;
    }

    /// <summary>The level of the first scan over that of the second; 1 if they agree.</summary>
    private double Disagreement(Measurement measurement, Scan first, Scan second, ScanComparison comparison)
    {
        bool withArea = ReferenceEquals(first, measurement.Area);
        double apart = Doubt.Apart(comparison.Ratio, 1);
        if (!comparison.DiffersInShape && apart <= (withArea ? OrdinaryAreaRatio : Doubt.OrdinaryRatio))
        {
            return 1;
        }

        IsUnplaced |= comparison.DiffersInShape;
        string how = comparison.DiffersInShape ? "differ in shape where they overlap"
            : apart > 100 ? "differ more than a hundredfold where they overlap"
            : Invariant($"differ where they overlap: the first reads {comparison.Ratio:G3} times the second");
        doubts.Add(new Doubt(
            ReferenceEquals(second, measurement.Volume) ? WarningCode.VolumeMismatch
                : withArea ? WarningCode.AreaZoomMismatch : WarningCode.ZoomsMismatch,
            $"{name}: {Kind(first)} {first.Name} and {Kind(second)} {second.Name} {how}. {Remedy}",
            !comparison.DiffersInShape && apart <= Doubt.GrossRatio));
        return comparison.Ratio;

        string Kind(Scan scan) => ReferenceEquals(scan, measurement.Area) ? "the area scan"
            : ReferenceEquals(scan, measurement.Volume) ? "the volume scan"
            : "the zoom scan";
    }

    /// <summary>
    /// A 10 g cube holds a 1 g cube, so the peak over 10 g lies between a tenth of that over 1 g and all of it.
    /// </summary>
    private Measurement WithOrderedValues(Measurement measurement)
    {
        if (measurement is not { Sar1gWKg: { } oneWKg, Sar10gWKg: { } tenWKg }
            || Math.Max(tenWKg - (Doubt.OrdinaryRatio * oneWKg), (oneWKg / 10) - tenWKg) <= Scan.FaintWKg)
        {
            return measurement;
        }

        doubts.Add(new Doubt(
            WarningCode.StatedValueMismatch,
            Invariant($"{name}: sar_10g is {tenWKg:G4} W/kg, but it must lie between a tenth of sar_1g ({oneWKg:G4}) ")
                + "and all of it. Check that they are not swapped or mistyped."));
        return measurement with { Sar1gWKg = Math.Max(oneWKg, tenWKg), Sar10gWKg = Math.Max(oneWKg, tenWKg) };
    }

    private Measurement WithStated(Measurement measurement, Measurement stated, Liquid? liquid)
    {
        if (!measurement.Scans.Any() || stated is { Sar1gWKg: null, Sar10gWKg: null })
        {
            return measurement;
        }

        BandModel scanned = BandModel.Of(measurement with { Sar1gWKg = null, Sar10gWKg = null }, liquid);
        double scanGain = 1;
        foreach (double statedKg in new[] { 0.001, 0.01 })
        {
            bool fits = measurement.Scans.All(scan =>
                scan.DepthsMm.Length == 1 ? CubeSearch.Fits(scan.Region, statedKg) : CubeSearch.Fits(scan, statedKg));
            if (fits && stated.StatedWKg(statedKg) is { } statedWKg && scanned.Peak(statedKg) is { } peak
                && (peak.IsMeasured || Doubt.Apart(statedWKg, peak.SarWKg) > GrossFastRatio)
                && ScanReview.StatedDoubt($"{name}: the study", statedKg, statedWKg, peak.SarWKg) is { } doubt)
            {
                doubts.Add(doubt);
                scanGain = Math.Max(scanGain, Gain(statedWKg, peak.SarWKg));
                measurement = measurement.AtLeast(statedKg, peak.SarWKg);

                // Scans of zeros cannot be raised, so only the stated value is left to go by.
                IsUnplaced |= peak.SarWKg == 0;
            }
        }

        return measurement.WithScans([.. measurement.Scans.Select(scan => scan.Scaled(scanGain))]);
    }

    /// <summary>
    /// Where a wider scan shows more than the zoom scans hold, the source's own peak could be the wider scan's.
    /// </summary>
    private Measurement WithPeakOutside(Measurement measurement)
    {
        IReadOnlyList<Scan> fine = measurement is { Zooms: [], Volume: { } only } ? [only] : measurement.Zooms;
        if (fine.Count == 0)
        {
            return measurement;
        }

        int before = doubts.Count;
        bool byVolume = measurement.Zooms.Count == 0;
        foreach (Scan wide in new[] { measurement.Area, byVolume ? null : measurement.Volume }.OfType<Scan>())
        {
            if (doubts.Count == before && UnzoomedPeak(wide.Layer(0), fine) is (double xMm, double yMm))
            {
                bool isArea = wide.DepthsMm.Length == 1;
                doubts.Add(new Doubt(
                    WarningCode.PeakWithoutZoom,
                    Invariant($"{wide.Name}: the peak at x {xMm:0.#}, y {yMm:0.#} mm is within 2 dB of the highest and ")
                        + (byVolume ? "lies outside the volume scan. Scan a wider volume." : "has no zoom scan. Add one."),
                    !isArea || (byVolume && fine[0].IsNoise)));
            }
        }

        // The best cube of all the zoom scans is reported with its band; a lesser one may hide more beyond its side.
        if (fine.Count > 1)
        {
            doubts.AddRange(fine.Where(zoom => CubeSearch.Fits(zoom, massKg) && !zoom.IsNoise)
                .SelectMany(zoom => CubeSearch.Find(new InterpolatedScan(zoom), massKg).Doubts(zoom.Name))
                .Select(doubt => doubt with { IsSlight = true }));
        }

        return doubts.Count > before ? Widened(measurement, massKg) : measurement;
    }

    /// <summary>The measurement, with the peak that its widest scans could hold as a stated value.</summary>
    public static Measurement Widened(Measurement measurement, double massKg)
    {
        Scan[] fine = [.. measurement.Scans.Where(scan => CubeSearch.Fits(scan, massKg))];
        if (fine.All(scan => scan.IsNoise))
        {
            return measurement;
        }

        InterpolatedScan[] scans = Array.ConvertAll(fine, scan => new InterpolatedScan(scan));
        IDistribution[] widest = measurement.Area is { } area
            ? [new ExtendedZoom(new InterpolatedScan(area), scans)]
            : [.. scans.Where(scan =>
                !scans.Any(other => other.Region.AreaMm2 > scan.Region.AreaMm2 && other.Region.Contains(scan.Region)))];
        return measurement.AtLeast(massKg, widest.Max(distribution => CubeSearch.Find(distribution, massKg).CouldBeWKg));
    }

    /// <summary>A peak of the plane within 2 dB of its highest that lies in none of the zoom scans.</summary>
    private static (double XMm, double YMm)? UnzoomedPeak(SarMap plane, IReadOnlyList<Scan> zooms)
    {
        double[] sarWKg = plane.SarWKg;
        double leastWKg = Overhang.LesserPeakShare * plane.PeakWKg;
        (int nx, int ny) = (plane.Raster.XMm.Length, plane.Raster.YMm.Length);
        for (int point = 0; point < sarWKg.Length; point++)
        {
            (double xMm, double yMm) = plane.Raster.PointOf(point);
            if (sarWKg[point] > leastWKg && IsPeak(point / ny, point % ny)
                && !zooms.Any(zoom => zoom.Region.Contains(xMm, yMm)))
            {
                return (xMm, yMm);
            }
        }

        return null;

        double At(int i, int j) => sarWKg[(Math.Clamp(i, 0, nx - 1) * ny) + Math.Clamp(j, 0, ny - 1)];
        bool IsPeak(int i, int j) => Enumerable.Range(0, 9).All(n => At(i + (n / 3) - 1, j + (n % 3) - 1) <= At(i, j));
    }
}
