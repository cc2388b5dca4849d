using System.CommandLine;
using SarGpu.Compute.Model;
using SarGpu.Formats.Mimo;

namespace SarGpu.Cli.Options;

/// <summary>How the sources are driven and combined. A command that chooses part of the drive itself takes only the other parts.</summary>
internal sealed class DriveOptions
{
    private readonly Option<Combine?> rule = ValueOption.Choice<Combine>(
        "--combine", "How sources on one frequency add: true vector sum, second or first conservative sum, or powers. Default: tvs for fields, else power.");

    private readonly Option<double[]?> sourcePower = ValueOption.List(
        "--source-power", "W,...", "Power at which each stored source was computed. Default: the file's, else 1.", Bound.Positive);

    private readonly Option<double[]?> power = ValueOption.List(
        "--power", "W,...", "Power to drive each source with; one value serves all. Default: 1.", Bound.NotNegative);

    private readonly Option<double[]?> phase = ValueOption.List(
        "--phase", "DEG,...", "Phase of each source; a positive phase leads. Default: 0.", Bound.Any);

    private readonly InputFileOption covariance = new(
        "--covariance", "R.csv", "Partly correlated signals: R in watts, as N rows of N complex numbers such as 0.1-0.2j. Its diagonal is each source's power.");

    private readonly InputFileOption signals = new(
        "--signals", "F.csv", "Estimate R from recorded complex samples: a column for each source, in √W, or in any unit if --power gives their powers.");

    public DriveOptions(Command command, bool withRule = true, bool withPower = true, bool withPhase = true)
    {
        command.Add(sourcePower);
        AddIf(withPower, power);
        AddIf(withPhase, phase);
        AddIf(withRule, rule);
        AddIf(withRule, covariance);
        AddIf(withRule, signals);

        void AddIf(bool wanted, Option option)
        {
            if (wanted)
            {
                command.Add(option);
            }
        }
    }

    public Drive Read(ParseResult args)
    {
        var drive = new Drive
        {
            Rule = args.GetValue(rule),
            SourcePowerW = args.GetValue(sourcePower) ?? [],
            PowerW = args.GetValue(power) ?? [],
            PhaseDeg = args.GetValue(phase) ?? [],
        };
        return (args.GetValue(covariance), args.GetValue(signals)) switch
        {
            (null, null) => drive,
            ({ } path, null) => drive with { CovarianceW = CovarianceFile.Read(path), CovarianceName = path },
            (null, { } path) => drive with { CovarianceW = SignalsFile.Read(path, drive.PowerW), CovarianceName = path, PowerW = [] },
            _ => throw new InputException("--covariance gives R, and --signals estimates it. Give one of them."),
        };
    }
}
