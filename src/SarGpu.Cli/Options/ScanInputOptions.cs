using System.CommandLine;
using SarGpu.Cli.Shell;
using SarGpu.Formats.Text;

namespace SarGpu.Cli.Options;

/// <summary>What <c>scan</c> and <c>multiband</c> share.</summary>
internal sealed class ScanInputOptions
{
    private readonly Option<string?> lengthUnit = ValueOption.Choice(
        "--length-unit", "Unit of the coordinates, where a header does not say.", "mm", "cm", "m");
    private readonly MachineOptions machine;

    public ScanInputOptions(Command command)
    {
        command.Add(lengthUnit);
        machine = new MachineOptions(command);
    }

    public double? LengthUnitMm(ParseResult args) => args.GetValue(lengthUnit) is { } unit ? Units.LengthMm.ScaleOf(unit) : null;

    /// <summary>
    /// Scans are too small to gain from a GPU or a second thread. The options are taken so that scripts can pass them to every command.
    /// </summary>
    public void CheckMachine(ParseResult args, RunContext context)
    {
        if (machine.BackendName(args) is not ("auto" or "cpu"))
        {
            context.Warn($"Scans are always processed on the CPU, so --backend {machine.Backend(args, context).Name} changes nothing.");
        }
    }
}
