using System.CommandLine;
using System.CommandLine.Help;
using SarGpu.Cli.Commands;
using SarGpu.Cli.Output;
using SarGpu.Formats.Files;

namespace SarGpu.Cli.Shell;

/// <summary>From the words of a command line to an exit status.</summary>
internal static class CommandLine
{
    // A file may be named "@run.h5", and "-90,0" is a list of phases.
    private static readonly ParserConfiguration Literal = new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false };

    public static int Run(IReadOnlyList<string> words, RunContext context)
    {
        try
        {
            return Execute(words.Count == 0 ? ["--help"] : words, context);
        }
        catch (Exception error)
        {
            var failure = Failure.From(error);
            context.Error.WriteLine($"error: {ShellText.Printable(failure.Message)}");
            if (context.Variable("SARGPU_TRACE") == "1")
            {
                context.Error.WriteLine(error);
            }

            return failure.Status;
        }
    }

    /// <summary>Checks the usage, and touches no file.</summary>
    public static ParseResult Parse(IReadOnlyList<string> words)
    {
        var root = new Command("sargpu", "Peak spatial-average SAR under simultaneous transmission.")
        {
            new HelpOption { Recursive = true },
            new VersionOption(),
        };
        var named = Array.FindAll(CommandList.All, entry => entry.Name == words[0]);
        if (named.Length == 0 && !words[0].StartsWith('-'))
        {
            throw new InputException($"'{words[0]}' is not a command. The commands are {string.Join(", ", CommandList.All.Select(entry => entry.Name))}.");
        }

        foreach ((_, Func<SarCommand> create) in named.Length > 0 ? named : CommandList.All)
        {
            root.Add(create());
        }

        ParseResult args = root.Parse(words, Literal);
        return args.Errors.Count == 0 ? args
            : throw new InputException($"{args.Errors[0].Message} See 'sargpu {(named.Length > 0 ? words[0] + " " : "")}--help'.");
    }

    /// <summary>Like <see cref="Run"/>, but leaves a failure to the caller as an exception.</summary>
    public static int Execute(IReadOnlyList<string> words, RunContext context)
    {
        ParseResult args = Parse(words);
        if (args.Action is null && args.CommandResult.Command is SarCommand command)
        {
            CheckOutputs(command, args);
            return command.Run(args, context with { Words = words });
        }

        return args.Invoke(new InvocationConfiguration { Output = context.Out, Error = context.Error, EnableDefaultExceptionHandler = false });
    }

    /// <summary>Tries every output before the computing starts, against every input that the command has.</summary>
    private static void CheckOutputs(SarCommand command, ParseResult args)
    {
        List<string> earlier = [];
        foreach (string output in command.Outputs(args))
        {
            OutputFile.Create(output, command.Inputs(args)).Dispose();
            earlier.Add(earlier.Exists(other => FileIdentity.Same(other, output))
                ? throw new InputException($"{output}: two outputs have this path. Give each its own.")
                : output);
        }
    }
}
