using System.CommandLine;
using System.CommandLine.Parsing;
using SarGpu.Cli.Batch.State;
using SarGpu.Cli.Options;
using SarGpu.Cli.Shell;
using SarGpu.Formats.Text;

namespace SarGpu.Cli.Batch.Cases;

/// <summary>One case for each file, all with the same command: <c>batch 'runs/*.h5' -- average --mass 10</c>.</summary>
internal static class PatternCases
{
    /// <param name="list">Takes the cases.</param>
    /// <param name="patterns">Files, or patterns of files.</param>
    /// <param name="folder">The batch's.</param>
    /// <param name="template">A command and its options, without the case's file. Files named here follow that file in every case.</param>
    public static void AddTo(CaseList list, IReadOnlyList<string> patterns, BatchFolder folder, IReadOnlyList<string> template)
    {
        string[] words = template.Count == 0 || template[0].StartsWith('-') ? ["average", .. template] : [.. template];
        string command = list.CommandNamed(words[0]).Name;
        ParseResult args = CommandLine.Parse([command, "FILE", .. words[1..]]);
        if (args.Action is not null)
        {
            throw new InputException($"For help on the cases' options, run 'sargpu {command} --help'.");
        }

        string[] shared = [.. args.CommandResult.Command.Arguments.OfType<InputFilesArgument>().SelectMany(files => args.GetValue(files) ?? []).Skip(1)];
        Setting[] settings = [.. args.CommandResult.Children.OfType<OptionResult>().Where(given => !given.Implicit).SelectMany(SettingsOf)];
        foreach ((string name, string path) in FilePattern.Expand(patterns, folder))
        {
            try
            {
                list.Add(new Case(name, command, [path, .. shared], settings, 0), written => written);
            }
            catch (InputException fault)
            {
                throw new InputException($"Case {Spelling.Quote(name)}: {fault.Message}", fault);
            }
        }
    }

    private static IEnumerable<Setting> SettingsOf(OptionResult given) =>
        given.Tokens.Select(token => token.Value).DefaultIfEmpty().Select(value => new Setting(given.Option.Name, value));
}
