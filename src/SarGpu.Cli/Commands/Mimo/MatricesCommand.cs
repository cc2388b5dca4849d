using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Formats.Files;
using SarGpu.Formats.Mimo;
using SarGpu.Formats.Writing;
using static SarGpu.Cli.Commands.Mimo.MatrixOptions;

namespace SarGpu.Cli.Commands.Mimo;

internal sealed class MatricesCommand : SarCommand
{
    private const double DefaultMarginPercent = 5;

    private readonly OutputFileOption output = OutputFileOption.Primary("OUT.h5", "The file of matrices to write.");

    private readonly Option<double?> margin = ValueOption.Number(
        "--margin", "PERCENT", "Write virtual observation points that exceed the psSAR by at most this share of the worst case. Default: 5.", Bound.Positive);

    private readonly Option<string[]> cubes = new("--cube")
    {
        HelpName = "X,Y,Z",
        Description = "Write the exact matrices of the cubes at this position in mm, in place of observation points. It may be repeated.",
    };

    private readonly MatrixOptions study;
    private readonly JsonOption json;

    public MatricesCommand()
        : base("matrices", "Write SAR matrices as HDF5: virtual observation points, or those of chosen cubes.")
    {
        output.Required = true;
        Add(output);
        Add(margin);
        Add(cubes);
        study = new MatrixOptions(this, AnyInput, Parts.Settings);
        json = new JsonOption(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        (double, double, double)[] positionsM = Array.ConvertAll(args.GetValue(cubes) ?? [], ParsePosition);
        if (positionsM.Length > 0 && args.GetValue(margin) is not null)
        {
            throw new InputException("--margin is for observation points, and --cube for exact matrices. Give one of them.");
        }

        if (args.GetValue(margin) > 100)
        {
            throw new InputException("--margin is a percentage of the worst case. Give at most 100.");
        }

        using OutputFile file = OutputFile.Create(args.GetValue(output)!, Inputs(args));
        (MatrixSet set, StudyFacts facts) = study.Run(args, context, matrices => positionsM.Length > 0
            ? matrices.Nearest(positionsM)
            : ObservationPoints.Find(matrices, (args.GetValue(margin) ?? DefaultMarginPercent) / 100));
        MatrixFile.Write(file, set, new Provenance(context.CommandText, [.. Inputs(args)], facts.Backend));
        json.Show(
            args,
            context,
            keys => keys.WriteStudy(facts, null, () => keys.WriteObjects("matrices", set.Masses, mass =>
            {
                keys.WriteNumber("mass_g", Printer.Grams(mass.MassKg));
                keys.WriteNumber("count", mass.Matrices.Count);
                keys.WriteNumber("margin_w_kg_per_w", mass.MarginWKgPerW);
            })),
            printer =>
            {
                printer.Fit(facts.Fit);
                printer.Table(
                    ["Mass", set.Kind == MatrixKind.Cubes ? "Cubes" : "Observation points", "Largest overestimate (W/kg per W)"],
                    set.Masses.Select(mass =>
                        new[] { StudyOutput.Grams(mass.MassKg), Printer.Count(mass.Matrices.Count), Printer.Number(mass.MarginWKgPerW, 4) }));
            });
        return ExitStatus.Done;
    }

    private static (double, double, double) ParsePosition(string text)
    {
        try
        {
            return Array.ConvertAll(text.Split(','), item => ValueOption.ParseNumber(item, Bound.Any) / 1000) is [var x, var y, var z]
                ? (x, y, z)
                : throw new FormatException($"'{text}' is not a position. Give x, y and z in millimetres, such as 62,10.5,0.");
        }
        catch (FormatException error)
        {
            throw new InputException($"--cube: {error.Message}", error);
        }
    }
}
