using System.Text.Json;
using SarGpu.Compute.Benchmarking;
using SarGpu.Compute.Model;
using static SarGpu.Cli.Output.Printer;

namespace SarGpu.Cli.Output;

/// <summary>The result of <c>verify</c>.</summary>
internal sealed class VerificationOutput(Verification check, string backend, Grid grid, IReadOnlyList<Warning> warnings)
{
    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("backend", backend);
        json.WriteBoolean("passed", check.Passed);
        json.WriteShape(grid);
        json.WriteOptional("tissue_mass_difference", check.MassDifference);
        json.WriteOptional("absorbed_power_difference", check.PowerDifference);
        json.WriteOptional("peak_local_sar_difference", check.LocalPeakDifference);
        json.WriteObjects("averages", check.Masses, mass =>
        {
            (int i, int j, int k) = grid.CellOf(mass.WorstCell);
            json.WriteNumber("mass_g", Grams(mass.MassKg));
            json.WriteOptional("peak_sar_w_kg", mass.PeakWKg);
            json.WriteNumber("reference_peak_sar_w_kg", mass.ReferencePeakWKg);
            json.WriteOptional("peak_difference", mass.PeakDifference);
            json.WriteNumber("tissue_cells", mass.TissueCells);
            json.WriteNumber("cells_with_other_status", mass.OtherStatus);
            json.WriteNumber("cells_that_disagree", mass.Disagreeing);
            json.WriteOptional("largest_cell_difference", mass.LargestDifference);
            json.WriteNumbers("worst_cell", i, j, k);
        });
        json.WriteObject("thresholds", () =>
        {
            json.WriteNumber("figure", Verification.FigureTolerance);
            json.WriteNumber("cell", Verification.CellTolerance);
            json.WriteNumber("agreeing_share", Verification.LeastAgreement);
        });
        json.WriteWarnings(warnings);
    }

    public void Print(Printer printer)
    {
        printer.Table(
            ["mass (g)", $"{backend} (W/kg)", "reference (W/kg)", "difference", "tissue cells", "other status", "disagree", "worst cell"],
            check.Masses.Select(mass => new[]
            {
                Number(Grams(mass.MassKg)), Number(mass.PeakWKg), Number(mass.ReferencePeakWKg), Small(mass.PeakDifference),
                Count(mass.TissueCells), Count(mass.OtherStatus), Count(mass.Disagreeing), Small(mass.LargestDifference),
            }));
        printer.Facts(
            ("Differences", $"tissue mass {Small(check.MassDifference)}, absorbed power {Small(check.PowerDifference)}, " +
                $"local peak {Small(check.LocalPeakDifference)}"),
            ("Allowed", $"{Small(Verification.FigureTolerance)} in these and the peaks; {100 * Verification.LeastAgreement:G4} % of the cells " +
                $"with the same status and their average within {Small(Verification.CellTolerance)}"),
            ("Verdict", check.Passed ? $"{backend} agrees with reference" : $"{backend} DIFFERS from reference"));
    }

    private static string Small(double difference) => difference == 0 ? "0" : $"{difference:0.#e+0}";
}
