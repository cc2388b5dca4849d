using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Fitting;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using static SarGpu.Cli.Commands.Mimo.MatrixOptions;

namespace SarGpu.Cli.Commands.Mimo;

internal sealed class FitCommand : SarCommand
{
    private readonly MatrixOptions study;
    private readonly JsonOption json;

    public FitCommand()
        : base("fit", "Fit SAR matrices to scalar scans or volumes at known settings; predict one drive, and the worst phases at its powers.")
    {
        study = new MatrixOptions(
            this,
            "The scan (.csv) or SAR volume at each setting: in the order of the rows, or named after them.",
            Parts.Power | Parts.Phase | Parts.Settings | Parts.Limit);
        study.RequireSettings();
        json = new JsonOption(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        ((BeamPeaks predicted, WorstCase[] cases), StudyFacts facts) = study.Run(args, context, matrices =>
        {
            Excitation drive = matrices.ExcitationOf(study.Drive(args));
            return (Sweep.Run(matrices, [drive]).Beams[0], WorstCase.OverPhases(matrices, drive.PowerW));
        });
        (double MassKg, SitePeak Peak)[] peaks = [.. facts.MassesKg.Zip(predicted.Peaks)];
        Verdict? verdict = facts.Judge(cases);
        json.Show(
            args,
            context,
            keys => keys.WriteStudy(facts, verdict, () =>
            {
                keys.WriteDrive(predicted.Beam);
                keys.WriteObjects("averages", peaks, mass => keys.WritePeak(mass.MassKg, mass.Peak));
                keys.WriteObjects("worst_case", cases, keys.WriteWorstCase);
            }),
            printer =>
            {
                printer.Fit(facts.Fit);
                PrintMisfits(printer, facts.Fit!);
                printer.Line($"\nPredicted at {StudyOutput.Options(predicted.Beam)}:");
                printer.Table(
                    ["Mass", "psSAR (W/kg)", "Position (mm)"],
                    peaks.Select(mass => new[] { StudyOutput.Grams(mass.MassKg), Printer.Number(mass.Peak.SarWKg), StudyOutput.Position(mass.Peak) }));
                printer.Line("\nAt those powers, with any phases:");
                printer.WorstCases(cases);
                printer.Verdict(verdict);
            });
        return VerdictOutput.Status(verdict);
    }

    private static void PrintMisfits(Printer printer, FitResidual residual)
    {
        if (residual.Fit.HasResidual)
        {
            printer.Facts(("Largest", string.Join(", ", residual.Fit.Settings.Index().OrderByDescending(setting => residual.OfSetting(setting.Index)).Take(3)
                .Select(setting => $"{setting.Item.Name} ({Printer.Number(100 * residual.OfSetting(setting.Index), 3)} %)"))));
        }
    }
}
