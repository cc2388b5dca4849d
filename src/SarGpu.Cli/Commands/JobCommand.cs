using System.CommandLine;
using System.CommandLine.Parsing;

namespace SarGpu.Cli.Commands;

/// <summary>A kind of job as a command. It only sorts the words into operands and settings; the library reads their values.</summary>
internal sealed class JobCommand : Command
{
    private readonly JobKind kind;
    private readonly Argument<string[]>? operands;
    private readonly Option<bool> json = new("--json") { Description = "Print JSON in place of the table.", Arity = ArgumentArity.Zero };

    public JobCommand(JobKind kind)
        : base(kind.Name, kind.Description)
    {
        this.kind = kind;
        if (kind.OperandName is { } name)
        {
            Add(operands = new Argument<string[]>(name) { Description = kind.OperandDescription, Arity = ArgumentArity.ZeroOrMore });
        }

        Add(json);
        foreach (OptionInfo option in kind.Options)
        {
            Add(OptionOf(option));
        }
    }

    public bool WantsJson(ParseResult args) => args.GetResult(json) is { Implicit: false };

    /// <summary>The words that are no options, nor their values.</summary>
    public string[] Operands(ParseResult args) =>
        operands is not null && args.GetResult(operands) is { } given ? [.. given.Tokens.Select(token => token.Value)] : [];

    public Job JobOf(ParseResult args, string[] words)
    {
        try
        {
            // The parser takes any word that it does not know for an operand, a misspelt option included.
            return Array.Find(words, word => word.StartsWith('-') && !File.Exists(word)) is { } stray
                ? throw new InputException($"There is no option '{stray}'.")
                : kind.Parse(words, args.CommandResult.Children.OfType<OptionResult>().SelectMany(SettingsOf));
        }
        catch (InputException error)
        {
            throw new InputException($"{error.Message} See 'sargpu {Name} --help'.", error);
        }
    }

    private static Option OptionOf(OptionInfo info)
    {
        string[] aliases = info.Name == "--output" ? ["-o"] : [];
        Option option = info.IsFlag ? new Option<bool>(info.Name, aliases)
            : info.IsRepeatable ? new Option<string[]>(info.Name, aliases) { HelpName = info.ValueName }
            : new Option<string>(info.Name, aliases) { HelpName = info.ValueName };
        option.Description = info.Description;
        option.Required = info.IsRequired;
        option.Hidden = info.IsHidden;
        return option;
    }

    private IEnumerable<Setting> SettingsOf(OptionResult given) => given switch
    {
        _ when given.Implicit || given.Option == json => [],
        { Option: Option<bool> flag } => given.GetValue(flag) ? [new Setting(flag.Name, null)] : [],
        _ => given.Tokens.Select(token => new Setting(given.Option.Name, token.Value)),
    };
}
