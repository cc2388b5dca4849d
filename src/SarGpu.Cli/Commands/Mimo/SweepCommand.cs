using System.CommandLine;
using System.Text.Json;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;
using SarGpu.Formats.Mimo;
using SarGpu.Reports.Mimo;
using static SarGpu.Cli.Commands.Mimo.MatrixOptions;

namespace SarGpu.Cli.Commands.Mimo;

internal sealed class SweepCommand : SarCommand
{
    private readonly InputFileOption codebook = new("--codebook", "F.csv", "One beam a row: name,power_1,phase_1,power_2,phase_2,...") { Required = true };
    private readonly Option<int?> top = ValueOption.Count("--top", "N", "Show only the N worst beams in the table. Default: all.");
    private readonly OutputFileOption output = OutputFileOption.Primary("OUT.csv", "Write every beam's peaks as CSV, in the codebook's order.");
    private readonly MatrixOptions study;
    private readonly JsonOption json;

    public SweepCommand()
        : base("sweep", "The psSAR of every beam of a codebook.")
    {
        Add(codebook);
        Add(top);
        Add(output);
        study = new MatrixOptions(this, AnyInput, Parts.Settings | Parts.Limit | Parts.Report);
        json = new JsonOption(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        using OutputFile? file = args.GetValue(output) is { } path ? OutputFile.Create(path, Inputs(args)) : null;
        (Sweep sweep, StudyFacts facts) = study.Run(
            args,
            context,
            matrices => Sweep.Run(matrices, CodebookFile.Read(args.GetValue(codebook)!, matrices.Sources)),
            (open, found) => SweepReport.Of(open, found, args.GetValue(codebook)!));
        if (file is not null)
        {
            SweepFile.Write(file, sweep);
        }

        Verdict? verdict = facts.Judge(sweep);
        json.Show(args, context, keys => keys.WriteStudy(facts, verdict, () => Write(keys, sweep)), printer =>
        {
            printer.Fit(facts.Fit);
            Print(printer, sweep, facts.GoverningMass, args.GetValue(top) ?? int.MaxValue);
            printer.Verdict(verdict);
        });
        return VerdictOutput.Status(verdict);
    }

    private static void Write(Utf8JsonWriter keys, Sweep sweep) => keys.WriteObjects("excitations", sweep.Beams, beam =>
    {
        keys.WriteString("name", beam.Beam.Name);
        keys.WriteObjects("averages", sweep.MassesKg.Zip(beam.Peaks), mass => keys.WritePeak(mass.First, mass.Second));
    });

    private static void Print(Printer printer, Sweep sweep, int rankingMass, int most)
    {
        printer.Line($"{Printer.Count(sweep.Beams.Count)} beams, worst first at {StudyOutput.Grams(sweep.MassesKg[rankingMass])}.");
        printer.Table(
            ["Beam", "Power (W)", .. sweep.MassesKg.SelectMany(massKg => new[] { $"{StudyOutput.Grams(massKg)} (W/kg)", "Position (mm)" })],
            sweep.Ranked(rankingMass).Take(most).Select(beam => (string[])
            [
                beam.Beam.Name,
                Printer.Number(beam.Beam.PowerW.Sum(), 4),
                .. beam.Peaks.SelectMany(peak => new[] { Printer.Number(peak.SarWKg), StudyOutput.Position(peak) }),
            ]));
    }
}
