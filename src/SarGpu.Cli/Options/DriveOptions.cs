using System.CommandLine;
using SarGpu.Compute.Scenes;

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

    public DriveOptions(Command command, bool withRule = true, bool withPower = true, bool withPhase = true)
    {
        command.Add(sourcePower);
        AddIf(withPower, power);
        AddIf(withPhase, phase);
        AddIf(withRule, rule);

        void AddIf(bool wanted, Option option)
        {
            if (wanted)
            {
                command.Add(option);
            }
        }
    }

    public Drive Read(ParseResult args) => new()
    {
        Rule = args.GetValue(rule),
        SourcePowerW = args.GetValue(sourcePower) ?? [],
        PowerW = args.GetValue(power) ?? [],
        PhaseDeg = args.GetValue(phase) ?? [],
    };
}
