using System.CommandLine;
using SarGpu.Cli.Shell;

namespace SarGpu.Cli.Batch.Cases;

/// <summary>One run of a command that computes. Its paths are absolute, so it means the same in any working folder.</summary>
/// <param name="Name">Unique in its batch.</param>
/// <param name="Command">Such as <c>average</c>.</param>
/// <param name="Files">The command's arguments.</param>
/// <param name="Settings">The command's options.</param>
/// <param name="Shards">Into how many parts its volume is cut; 0 leaves it whole.</param>
internal sealed record Case(string Name, string Command, string[] Files, Setting[] Settings, int Shards)
{
    public string[] Words() => [Command, .. Files, .. Settings.SelectMany(setting => setting.Words()), "--json"];

    public string? ValueOf(string option) => Array.Find(Settings, setting => setting.Option == option)?.Value;

    /// <summary>Also the files that its inputs name, for which it may have to read those.</summary>
    public string[] Inputs() => Paths((command, args) => command.Inputs(args));

    public string[] Outputs() => Paths((command, args) => command.Outputs(args));

    private string[] Paths(Func<SarCommand, ParseResult, IEnumerable<string>> select)
    {
        ParseResult args = CommandLine.Parse(Words());
        return [.. select((SarCommand)args.CommandResult.Command, args).Select(Path.GetFullPath)];
    }
}

/// <param name="Option">With its dashes.</param>
/// <param name="Value">Null for a flag.</param>
internal sealed record Setting(string Option, string? Value)
{
    public string[] Words() => Value is null ? [Option] : [Option, Value];
}
