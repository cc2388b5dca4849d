using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;
using static SarGpu.Reports.Scans.ScanPictures;

namespace SarGpu.Reports.Scans;

internal static class MultibandReport
{
    // A band weaker than this share of the sum would not show on a linear scale.
    private const double FaintShare = 0.2;

    public static Report Of(Study study, AssessedStudy result, Scale? scale)
    {
        ConditionResult governing = result.Governing;
        MethodResult deciding = governing.Deciding!;
        string sar = $"{Words.Grams(result.MassKg)} SAR (W/kg)", condition = result.Conditions.Count > 1 ? $", in condition {governing.Name}" : "";
        return new Report("Several bands at once", [study.Name], "cpu")
        {
            Headlines = [new Headline(
                $"Over {Words.Grams(result.MassKg)}", deciding.SarWKg!.Value, $"by method {deciding.Method}, the most exact that applies{condition}")],
            Verdict = result.Verdict,
            Outstanding = result.Outstanding,
            Results = [new Table(
                "", ["Method", sar, "Basis"], [.. governing.Methods.Select(method => new[] { NameOf(method), Words.Sar(method.SarWKg), Remark(method) })])],
            Pictures = [Methods(result), .. Maps(governing, result.MassKg, scale), .. Decays(governing)],
            Details = [new Table("Each band alone", ["Band", "Channel", sar, "From", "Cube at x, y (mm)"], [.. governing.Bands.Select(Row)]), .. Conditions(result)],
            Inputs = [.. Scans(study)],
            Assumptions =
            [
                $"The rule set is {result.Rules.Name}. Bands are uncorrelated, so their SAR adds, and the device did not move between them.",
                .. governing.ProposedGrid is { } grid ? [$"For method 4, scan each band over {grid}."] : Array.Empty<string>(),
                .. result.Notes,
                Method,
            ],
            Warnings = result.Warnings,
        };
    }

    private static string NameOf(MethodResult method) => $"{method.Method}: {method.Title}";

    private static string Remark(MethodResult method) =>
        !method.IsApplicable ? $"Not applicable. {method.Reason}"
        : method.MissingChannels.Count > 0 ? $"{method.Reason} Calls for more channels: {MissingChannel.Describe(method.MissingChannels)}."
        : method.Reason;

    private static string[] Row(BandResult band) =>
        [band.Name, band.Test.Channel, Words.Sar(band.Peak?.SarWKg), band.Peak?.SourceText ?? "", band.Peak?.Cube is { } cube ? Place(cube.XMm, cube.YMm) : ""];

    private static Picture Methods(AssessedStudy result)
    {
        MethodResult deciding = result.Governing.Deciding!;
        SarBar[] bars = [.. result.Governing.Methods.Select(method => new SarBar(
            $"Method {NameOf(method)}",
            method.SarWKg,
            !method.IsApplicable ? "not applicable" : method.UncertaintyWKg is { } doubt ? $"± {Words.Number(doubt, 2)}" : "",
            Stands: method.Method == deciding.Method))];
        Level[] limit = Level.Of(result.Limit, result.MassKg);
        return new Picture(
            "methods",
            limit.Length > 0 ? "The four methods against the limit" : "The four methods",
            "Any method that applies is valid. The dark bar is the most exact of them.",
            BarChart.Of($"Peak {Words.Grams(result.MassKg)} SAR", bars, limit));
    }

    private static IEnumerable<Picture> Maps(ConditionResult condition, double massKg, Scale? scale)
    {
        if (condition.Maps() is not { Region.IsEmpty: false } first)
        {
            yield break;
        }

        double[] depthsMm = first.IsOnePlane ? [first.DepthMm] : Depths(massKg, first.DepthMm);
        BandMaps[] planes = [first, .. depthsMm.Skip(1).Select(depthMm => condition.Maps(depthMm)!)];
        SliceStack Stack(string name, Func<BandMaps, SarMap> mapOf, SurfaceCube? cube) =>
            new([.. planes.Zip(depthsMm, (plane, depthMm) => SliceOf(mapOf(plane), first.Region, Words.Shortened(name, 22), cube, depthMm))]);
        SliceStack[] stacks =
        [
            .. condition.Bands.Select((band, place) => Stack(band.Name, plane => plane.Bands[place], band.Peak?.Cube) with { StandIn = $"Band {place + 1}" }),
            Stack("Sum", plane => plane.Sum, condition.Deciding!.Cube),
        ];
        Scale chosen = scale ?? (first.Bands.Min(band => band.PeakWKg) < FaintShare * first.Sum.PeakWKg ? Scale.Db : Scale.Linear);
        yield return new Picture(
            "maps",
            "Each band and their sum",
            $"Local SAR {first.What}, on one {(chosen == Scale.Db ? "logarithmic " : "")}colour scale. A red square is the cube with the largest average.",
            MapFigure.Of(stacks, chosen, new Slider("Depth", depthsMm, [.. Enumerable.Range(0, stacks.Length)])));
    }

    private static IEnumerable<Picture> Decays(ConditionResult condition)
    {
        Curve[] curves = [.. condition.Bands
            .Select((band, place) => band.Decay() is { } decay ? CurveOf(band.Name, decay) with { StandIn = $"Band {place + 1}" } : null).OfType<Curve>()];
        return curves.Length > 0 ? [Decay(curves)] : [];
    }

    private static IEnumerable<Table> Conditions(AssessedStudy result)
    {
        ConditionResult governing = result.Governing;
        string Standing(ConditionResult condition) =>
            ReferenceEquals(condition, governing) ? "governs"
            : condition.IsScreenedOut ? "screened out by fast SAR"
            : condition.Deciding is null or { IsFast: true } ? "needs zoom scans"
            : "";
        return result.Conditions.Count == 1 ? [] :
        [
            new Table(
                "Every test condition, in W/kg",
                ["Condition", "Method 1", "Method 2", "Method 3", "Method 4", ""],
                [.. result.Conditions.Select(
                    condition => (string[])[condition.Name, .. condition.Methods.Select(method => Words.Sar(method.SarWKg)), Standing(condition)])]),
        ];
    }

    private static IEnumerable<Table> Scans(Study study)
    {
        var scans = study.Tests.SelectMany(test => test.Measurements.SelectMany(measured => measured.Scans).Select(scan => (test.Band, Scan: scan)));
        string[][] rows = [.. scans.DistinctBy(entry => entry.Scan.Name).Select(entry => new[] { entry.Band.Name, entry.Scan.Name, Describe(entry.Scan) })];
        return [rows.Length > 0 ? new Table("", ["Band", "Scan", "Grid"], rows) : Table.Facts("", ("Stated values", study.Name))];
    }
}
