using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Reports.Mimo;
using static SarGpu.Cli.Commands.Mimo.MatrixOptions;

namespace SarGpu.Cli.Commands.Mimo;

internal sealed class WorstCaseCommand : SarCommand
{
    private readonly Option<double?> totalPower = ValueOption.Number(
        "--total-power",
        "W",
        "Share this power among the sources in the worst way. Without it, each has its --power and only the phases are free.",
        Bound.Positive);

    private readonly MatrixOptions study;
    private readonly JsonOption json;

    public WorstCaseCommand()
        : base("worst-case", "The largest psSAR that any excitation gives, with a proven upper bound and the drive that reaches it.")
    {
        Add(totalPower);
        study = new MatrixOptions(this, AnyInput, Parts.Power | Parts.Settings | Parts.Limit | Parts.Report);
        json = new JsonOption(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        (double? totalW, IReadOnlyList<double> powerW) = (args.GetValue(totalPower), study.Drive(args).PowerW);
        if (totalW is not null && powerW.Count > 0)
        {
            throw new InputException("--total-power shares the power freely, and --power fixes each source's. Give one of them.");
        }

        (WorstCase[] cases, StudyFacts facts) = study.Run(
            args,
            context,
            matrices => totalW is { } sharedW ? WorstCase.AtTotalPower(matrices, sharedW) : WorstCase.OverPhases(matrices, matrices.Powers(powerW)),
            (open, found) => WorstCaseReport.Of(open, found, totalW));
        Verdict? verdict = facts.Judge(cases);
        json.Show(
            args,
            context,
            keys => keys.WriteStudy(facts, verdict, () =>
            {
                keys.WriteOptional("total_power_w", totalW);
                keys.WriteObjects("averages", cases, keys.WriteWorstCase);
            }),
            printer =>
            {
                printer.Fit(facts.Fit);
                printer.Line(totalW is { } sharedW
                    ? $"{facts.SourceNames.Count} sources share {Printer.Number(sharedW)} W, with any phases."
                    : $"{facts.SourceNames.Count} sources at fixed powers, with any phases.");
                printer.WorstCases(cases);
                printer.Verdict(verdict);
            });
        return VerdictOutput.Status(verdict);
    }
}
