using SarGpu.Compute.Multiband;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;
using SarGpu.Views;

namespace SarGpu.Reports.Scans;

internal static class MultibandReport
{
    public static Report Of(MultibandResult result, ReportContent content)
    {
        Study study = content.Study!;
        string condition = result.Conditions.Count > 1 ? $", in condition {result.Condition}" : "";
        return new Report("Several bands at once", [study.Name], content.Backend)
        {
            Headlines =
            [
                new($"Over {Words.Figure(result.MassG)} g", result.SarWKg, $"by method {result.Method}, the most exact that applies{condition}"),
            ],
            Outstanding = result.Outstanding,
            Results = [result.MethodsTable(), ResultTable.Facts(("Next", result.NextStep))],
            Pictures = [Methods(result.Assessed), .. ScanPictures.Of(content)],
            Details = [result.BandsTable().Titled("Each band alone"), result.ConditionsTable().Titled("Every test condition, in W/kg")],
            Inputs = [Liquids(study), Scans(study)],
            Assumptions =
            [
                $"The rule set is {result.Rules}. Bands are uncorrelated, so their SAR adds, and the device did not move between them.",
                .. result.Advice,
                ScanPictures.Method,
            ],
        };
    }

    private static Picture Methods(AssessedStudy result)
    {
        SarBar BarOf(MethodResult method) => new(
            $"Method {method.Method}: {method.Title}",
            method.SarWKg,
            !method.IsApplicable ? "not applicable" : method.UncertaintyWKg is { } doubt ? $"± {Words.Number(doubt, 2)}" : "",
            Stands: method.Method == result.Governing.Deciding!.Method);
        Level[] limit = Level.Of(result.Limit, result.MassKg);
        return new Picture(
            "methods",
            limit.Length > 0 ? "The four methods against the limit" : "The four methods",
            "Any method that applies is valid. The dark bar is the most exact of them.",
            BarChart.Of($"Peak {Words.Grams(result.MassKg)} SAR", [.. result.Governing.Methods.Select(BarOf)], limit));
    }

    private static ResultTable Liquids(Study study) => new(
        "Liquids, as the study gives them or else those for the head",
        ["Band", "Frequency (MHz)", "Permittivity", "Conductivity (S/m)"],
        from band in study.Tests.Select(test => test.Band).Distinct()
        let liquid = band.Liquid
        where liquid is not null
        select new[]
        {
            band.Name, Words.Megahertz(liquid.FrequencyHz), Words.Number(liquid.Permittivity), Words.Number(liquid.ConductivitySM),
        });

    private static ResultTable Scans(Study study)
    {
        var scans = study.Tests.SelectMany(test => test.Measurements.SelectMany(measured => measured.Scans).Select(scan => (test.Band, Scan: scan)));
        string[][] rows =
            [.. scans.DistinctBy(entry => entry.Scan.Name).Select(entry => new[] { entry.Band.Name, entry.Scan.Name, ScanResult.Describe(entry.Scan) })];
        return rows.Length > 0 ? new ResultTable("", ["Band", "Scan", "Grid"], rows) : ResultTable.Facts(("Stated values", study.Name));
    }
}
