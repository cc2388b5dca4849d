using System.CommandLine;
using System.Text.Json;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Reports.Mimo;
using static SarGpu.Cli.Commands.Mimo.MatrixOptions;

namespace SarGpu.Cli.Commands.Mimo;

internal sealed class CorrelationCommand : SarCommand
{
    private readonly Option<int?> steps = ValueOption.Count("--steps", "N", "Intervals between correlations 0 and 1. Default: 10.", most: 1000);
    private readonly Option<int?> draws = ValueOption.Count("--draws", "N", "Sets of random phases for the percentiles. Default: 1000.", most: 100_000);
    private readonly Option<int?> seed = ValueOption.Count("--seed", "N", "Seed of the random phases. Default: 1.", least: 0);
    private readonly MatrixOptions study;
    private readonly JsonOption json;

    public CorrelationCommand()
        : base("correlation", "Each rule of summing beside the worst case, the psSAR against correlation, and its spread over random phases.")
    {
        study = new MatrixOptions(this, "Complex fields of the antennas.", Parts.Power | Parts.Phase | Parts.Limit | Parts.Report);
        Add(steps);
        Add(draws);
        Add(seed);
        json = new JsonOption(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        CorrelationStudy Compute(CubeMatrices matrices) => CorrelationStudy.Run(
            matrices as FieldMatrices
                ?? throw new InputException($"{matrices.Name}: it holds matrices, and the conservative sums need the fields. Name those."),
            matrices.ExcitationOf(study.Drive(args)),
            args.GetValue(steps) ?? 10,
            args.GetValue(draws) ?? 1000,
            args.GetValue(seed) ?? 1);
        (CorrelationStudy result, StudyFacts facts) = study.Run(args, context, Compute, CorrelationReport.Of);
        Verdict? verdict = facts.Judge(result.Masses.Select(mass => mass.Worst));
        json.Show(args, context, keys => keys.WriteStudy(facts, verdict, () => Write(keys, result)), printer =>
        {
            Print(printer, result);
            printer.Verdict(verdict);
        });
        return VerdictOutput.Status(verdict);
    }

    private static void Write(Utf8JsonWriter keys, CorrelationStudy result)
    {
        keys.WriteDrive(result.Drive);
        keys.WriteNumber("draws", result.Draws);
        keys.WriteNumber("seed", result.Seed);
        keys.WriteObjects("averages", result.Masses, mass =>
        {
            keys.WriteNumber("mass_g", Printer.Grams(mass.Worst.MassKg));
            keys.WriteObject("worst_case", () => keys.WriteWorstCase(mass.Worst));
            keys.WriteObjects("sums", mass.Sums, sum =>
            {
                keys.WriteString("name", sum.Name);
                keys.WriteNumber("peak_sar_w_kg", sum.SarWKg);
                keys.WriteOptional("excess_db", mass.ExcessDb(sum.SarWKg));
            });
            keys.WriteObjects("correlations", mass.Curve, point =>
            {
                keys.WriteNumber("correlation", point.Correlation);
                keys.WriteNumber("equal_w_kg", point.EqualWKg);
                keys.WriteNumber("exponential_w_kg", point.ExponentialWKg);
            });
            keys.WriteObjects("random_phases", mass.RandomPhases, percentile =>
            {
                keys.WriteNumber("percent", percentile.Percent);
                keys.WriteNumber("peak_sar_w_kg", percentile.SarWKg);
            });
        });
    }

    private static void Print(Printer printer, CorrelationStudy result)
    {
        void Table(string first, string[] titles, Func<MassCorrelation, IEnumerable<(string Label, string[] Cells)>> rowsOf)
        {
            var masses = result.Masses.Select(mass => rowsOf(mass).ToArray()).ToArray();
            printer.Table(
                [first, .. result.Masses.SelectMany(mass => titles.Select(title => $"{StudyOutput.Grams(mass.Worst.MassKg)} {title}"))],
                masses[0].Select((row, at) => (string[])[row.Label, .. masses.SelectMany(rows => rows[at].Cells)]));
        }

        static string[] Beside(MassCorrelation mass, double sarWKg) =>
            [Printer.Number(sarWKg), sarWKg > 0 ? FormattableString.Invariant($"{mass.ExcessDb(sarWKg):+0.00;-0.00;0.00}") : ""];

        printer.Facts([
            ("Drive", StudyOutput.Options(result.Drive)),
            .. result.Masses.Select(mass => ($"Worst at {StudyOutput.Grams(mass.Worst.MassKg)}", StudyOutput.Options(mass.Worst.Drive))),
        ]);
        printer.Line("\nEach sum, and its excess over the worst case of any phases:");
        Table("Sum", ["(W/kg)", "(dB)"], mass => mass.Sums.Select(sum => (sum.Name, Beside(mass, sum.SarWKg))));
        printer.Line("\npsSAR in W/kg as the signals go from uncorrelated (power) to one signal at the given phases (tvs):");
        Table("Correlation", ["equal", "exponential"], mass => mass.Curve.Select(point =>
            (Printer.Number(point.Correlation, 3), new[] { Printer.Number(point.EqualWKg, 5), Printer.Number(point.ExponentialWKg, 5) })));
        printer.Line($"\nOne signal at {Printer.Count(result.Draws)} sets of random phases (seed {result.Seed}):");
        Table("Percentile", ["(W/kg)", "(dB)"], mass => mass.RandomPhases.Select(at => (Printer.Number(at.Percent), Beside(mass, at.SarWKg))));
    }
}
