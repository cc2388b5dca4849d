using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using static System.FormattableString;

namespace SarGpu.Compute.Multiband;

/// <summary>Methods 1 and 2, which work from each band's own peak.</summary>
internal sealed class PeakMethods(RuleSet rules, Limit? limit, double massKg, MapCache maps)
{
    private const double LargestAreaRatio = 1.05;

    /// <summary>The sum of the peaks, wherever they lie.</summary>
    public MethodResult Method1(IReadOnlyList<BandResult> bands)
    {
        if (Lack.Of(bands, band => band.HasMeasuredPeak || (rules.AllowsFastSar && band.Peak is not null), PeakData(massKg)) is { } lack)
        {
            return new MethodResult(1, null, bands.Any(band => band.Peak is { Source: PeakSource.Fast }) && !rules.AllowsFastSar
                ? $"{lack} The rules {rules.Name} do not allow fast SAR from area scans."
                : rules.AllowsFastSar && bands.Any(band => band is { Peak: null, Model.Area: not null })
                ? $"{lack} Fast SAR from an area scan needs the band's frequency_mhz."
                : lack);
        }

        bool fast = !bands.All(band => band.HasMeasuredPeak);
        string terms = string.Join(" + ", bands.Select(band => Invariant($"{band.Peak!.SarWKg:G4}")));
        string reason = $"{terms} W/kg{(fast ? ", by fast SAR from area scans" : "")}.";
        return new MethodResult(1, bands.Sum(band => band.Peak!.SarWKg), reason) { IsFast = fast };
    }

    /// <summary>The largest peak, if the bands hardly add.</summary>
    public MethodResult Method2(IReadOnlyList<BandResult> bands)
    {
        string? lack = Lack.Of(bands, band => band.Model.Area is not null, "an area scan")
            ?? Lack.Of(bands, band => band.HasMeasuredPeak, PeakData(massKg));
        if (lack is not null)
        {
            return new MethodResult(2, null, lack);
        }

        IDistribution[] areas = [.. bands.Select(band => band.Model.Area!)];
        Region common = Region.Common(areas.Select(area => area.Region));
        if (bands.FirstOrDefault(band => band.Model.AreaScans.Any(scan => !HoldsPeak(common, scan))) is { } outside)
        {
            return new MethodResult(
                2, null, $"The peak of {outside.Name} lies outside the region that all area scans cover ({common}). Scan one region for all bands.");
        }

        Raster? measured = rules.SumsAreasOnFineGrid ? null : MeasuredPoints([.. bands.SelectMany(band => band.Model.AreaScans)], common);
        SarMap[] planes = Array.ConvertAll(areas, area => measured is null ? maps.Plane(area, common) : area.Plane(measured, 0));
        double largestWKg = planes.Max(plane => plane.PeakWKg), ratio = largestWKg > 0 ? SarMap.Sum(planes).PeakWKg / largestWKg : 1;
        string test = Invariant($"The summed area scans peak {100 * (ratio - 1):F1} % above the largest single one");
        string? refusal = ratio >= LargestAreaRatio ? $"{test}; it must be less than 5 %." : ShareRefusal(bands);
        double? sarWKg = refusal is null ? bands.Max(band => band.Peak!.SarWKg) : null;
        return new MethodResult(2, sarWKg, refusal ?? $"{test}, less than 5 %.") { AreaPeakRatio = ratio };
    }

    private static string PeakData(double massKg) => massKg is 0.001 or 0.01 ? Invariant($"a zoom scan or sar_{massKg * 1000}g") : "a zoom scan";

    private static bool HoldsPeak(Region region, Scan area) => area.Layer(0).PeakPoint is var (xMm, yMm) && region.Contains(xMm, yMm);

    /// <summary>The scans' own lines. Where the grids are the same, nothing is interpolated.</summary>
    private static Raster MeasuredPoints(Scan[] scans, Region region) => new(
        [.. scans.SelectMany(scan => scan.XMm).Where(xMm => region.Contains(xMm, region.Y0Mm)).Distinct()],
        [.. scans.SelectMany(scan => scan.YMm).Where(yMm => region.Contains(region.X0Mm, yMm)).Distinct()]);

    private string? ShareRefusal(IReadOnlyList<BandResult> bands)
    {
        if (rules.LargestShareOfLimit is not { } share)
        {
            return null;
        }

        string rule = Invariant($"the rules {rules.Name} need each peak below {100 * share:F0} % of the limit");
        if (limit is null)
        {
            return $"There is no limit, and {rule}. Give --limit.";
        }

        if (Lack.Of(bands, band => band.Model.Peak(limit.MassKg) is { IsMeasured: true }, $"{PeakData(limit.MassKg)} (the limit's mass)") is { } lack)
        {
            return lack;
        }

        double ShareOf(BandResult band) => band.Model.Peak(limit.MassKg)!.SarWKg / limit.SarWKg;
        BandResult top = bands.MaxBy(ShareOf)!;
        return ShareOf(top) >= share - 1e-12 ? Invariant($"{top.Name} is at {100 * ShareOf(top):F1} %, and {rule}.") : null;
    }
}

internal static class Lack
{
    /// <summary>A sentence that names the bands without something, or null when all have it.</summary>
    public static string? Of(IReadOnlyList<BandResult> bands, Func<BandResult, bool> has, string what) =>
        bands.All(has) ? null : $"Needs {what} for {string.Join(", ", bands.Where(band => !has(band)).Select(band => band.Name))}.";
}
