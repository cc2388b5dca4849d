using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Fitting;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;
using SarGpu.Formats.Mimo;

namespace SarGpu.Cli.Commands.Mimo;

internal sealed class SettingsCommand : SarCommand
{
    private readonly Argument<int> antennas = new("N") { Description = $"The number of antennas, 2 to {ScalarFit.MostSources}." };
    private readonly Option<double[]?> power = ValueOption.List("--power", "W,...", "Power of each antenna when it is on. Default: 1.", Bound.Positive);

    private readonly Option<bool> phasesOnly = new("--phases-only")
    {
        Description = "Keep every antenna on: N(N-1)+1 settings in place of N², which predict only drives with these powers.",
        Arity = ArgumentArity.Zero,
    };

    private readonly Option<int?> extra = ValueOption.Count(
        "--extra", "K", "Add K settings with mixed phases, which check the fit and average noise down. Default: 0.", least: 0, most: 1024);

    private readonly OutputFileOption output = OutputFileOption.Primary("OUT.csv", "Write the settings as a codebook, for --settings.");
    private readonly JsonOption json;

    public SettingsCommand()
        : base("settings", "The drive settings at which to measure scalar SAR, so that 'fit' can predict any other.")
    {
        Add(antennas);
        Add(power);
        Add(phasesOnly);
        Add(extra);
        Add(output);
        json = new JsonOption(this);
    }

    public override bool Computes => false;

    public override int Run(ParseResult args, RunContext context)
    {
        double[] powerW = args.GetValue(antennas) is >= 2 and <= ScalarFit.MostSources and var count
            ? DriveLists.Expand(args.GetValue(power) ?? [], count, "--power", 1)
            : throw new InputException($"Settings are planned for 2 to {ScalarFit.MostSources} antennas. Give a number in that range.");
        Excitation[] settings = MeasurementPlan.For(powerW, args.GetValue(phasesOnly), args.GetValue(extra) ?? 0);
        if (args.GetValue(output) is { } path)
        {
            using OutputFile file = OutputFile.Create(path, []);
            CodebookFile.Write(file, settings);
        }

        json.Show(
            args,
            context,
            keys => keys.WriteObjects("settings", settings, setting =>
            {
                keys.WriteString("name", setting.Name);
                keys.WriteDrive(setting);
            }),
            printer => printer.Facts(settings.Select(setting => (setting.Name, StudyOutput.Options(setting)))));
        return ExitStatus.Done;
    }
}
