using System.CommandLine;
using System.CommandLine.Parsing;

namespace SarGpu.Cli.Options;

/// <summary>
/// The files after a command. Paths are declared with this type and the two below, which is how the shell keeps an output
/// from replacing an input and how <c>batch</c> tells that a case has changed.
/// </summary>
internal sealed class InputFilesArgument : Argument<string[]>
{
    public InputFilesArgument(string description, bool many = true, string name = "FILE")
        : base(name)
    {
        Description = description;
        Arity = many ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne;
        CustomParser = result => [.. result.Tokens.Select(token => token.Value)];
        Validators.Add(RefuseOptions);
    }

    // The parser hands any word that it does not know to this argument, a misspelt option included.
    private static void RefuseOptions(ArgumentResult result)
    {
        if (result.Tokens.FirstOrDefault(token => token.Value.StartsWith('-') && !File.Exists(token.Value)) is { } stray)
        {
            result.AddError($"There is no option '{stray.Value}'.");
        }
    }
}

/// <summary>An option that names a file to read.</summary>
internal sealed class InputFileOption : Option<string?>
{
    public InputFileOption(string name, string helpName, string description)
        : base(name) => (HelpName, Description) = (helpName, description);
}

/// <summary>An option that names a file to write.</summary>
internal sealed class OutputFileOption : Option<string?>
{
    public OutputFileOption(string name, string helpName, string description, params string[] aliases)
        : base(name, aliases) => (HelpName, Description) = (helpName, description);

    /// <summary><c>-o</c>, or <c>--output</c>.</summary>
    public static OutputFileOption Primary(string helpName, string description) => new("--output", helpName, description, "-o");
}
