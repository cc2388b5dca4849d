using SarGpu.Cli.Commands.Mimo;
using SarGpu.Cli.Shell;

namespace SarGpu.Cli.Commands;

internal static class CommandList
{
    /// <summary>Every command, in the order of the help. A run builds only the one that it names, to keep start-up short.</summary>
    public static readonly (string Name, Func<SarCommand> Create)[] All =
    [
        ("average", () => new AverageCommand()),
        ("verify", () => new VerifyCommand()),
        ("info", () => new InfoCommand()),
        ("batch", () => new BatchCommand()),
        ("merge", () => new MergeCommand()),
        ("scan", () => new ScanCommand()),
        ("multiband", () => new MultibandCommand()),
        ("convert", () => new ConvertCommand()),
        ("export", () => new ExportCommand()),
        ("devices", () => new DevicesCommand()),
        ("benchmark", () => new BenchmarkCommand()),
        ("worst-case", () => new WorstCaseCommand()),
        ("sweep", () => new SweepCommand()),
        ("correlation", () => new CorrelationCommand()),
        ("matrices", () => new MatricesCommand()),
        ("settings", () => new SettingsCommand()),
        ("fit", () => new FitCommand()),
    ];
}
