using System.CommandLine;
using System.CommandLine.Help;
using SarGpu.Cli.Output;

namespace SarGpu.Cli.Commands;

/// <summary>From the words of a command line, through a job and its result, to an exit status.</summary>
internal static class CommandLine
{
    // A file may be named "@run.h5", and "-90,0" is a list of phases.
    private static readonly ParserConfiguration Literal = new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false };

    /// <summary>An engine that draws reports and speaks on this terminal. A log has no use for a bar, and gets a line for each step.</summary>
    public static Engine EngineFor(Terminal terminal) => new()
    {
        Reporter = new HtmlReporter(),
        Notice = terminal.Warn,
        Log = terminal.ErrorIsTerminal ? null : terminal.Say,
    };

    public static int Run(IReadOnlyList<string> words, Engine engine, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            return Execute(words.Count == 0 ? ["--help"] : words, engine, terminal, cancellation);
        }
        catch (Exception error)
        {
            var failure = new Failure(error);
            terminal.Say($"error: {failure.Message}");
            if (Environment.GetEnvironmentVariable("SARGPU_TRACE") == "1")
            {
                terminal.Error.WriteLine(error);
            }

            return failure.ExitStatus;
        }
    }

    /// <summary>Checks the usage, and touches no file. It builds only the command that is named, to keep start-up short.</summary>
    public static ParseResult Parse(IReadOnlyList<string> words)
    {
        var root = new Command("sargpu", "Peak spatial-average SAR under simultaneous transmission.")
        {
            new HelpOption { Recursive = true },
            new VersionOption(),
        };
        JobKind? named = JobKind.All.FirstOrDefault(kind => kind.Name == words[0]);
        if (named is null && !words[0].StartsWith('-'))
        {
            throw new InputException($"'{words[0]}' is not a command. The commands are {string.Join(", ", JobKind.All.Select(kind => kind.Name))}.");
        }

        foreach (JobKind kind in named is null ? JobKind.All : [named])
        {
            root.Add(new JobCommand(kind));
        }

        ParseResult args = root.Parse(words, Literal);
        return args.Errors.Count == 0
            ? args
            : throw new InputException($"{args.Errors[0].Message} See 'sargpu {(named is null ? "" : named.Name + " ")}--help'.");
    }

    /// <summary>The job that parsed words ask for.</summary>
    public static Job JobOf(JobCommand command, ParseResult args, IReadOnlyList<string> words)
    {
        Job job = command.Name == "batch" ? BatchWords.JobOf(command, args, words) : command.JobOf(args, command.Operands(args));
        return job with { CommandLine = ["sargpu", .. words] };
    }

    private static int Execute(IReadOnlyList<string> words, Engine engine, Terminal terminal, CancellationToken cancellation)
    {
        ParseResult args = Parse(words);
        if (args is not { Action: null, CommandResult.Command: JobCommand command })
        {
            return args.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        }

        Job job = JobOf(command, args, words);
        if (terminal.OwnsProcess)
        {
            Engine.Confine(job);
        }

        Result result;
        using (var progress = new ProgressDisplay(terminal, command.Name))
        {
            result = engine.Run(job, progress, cancellation);
        }

        terminal.Show(result, command.WantsJson(args), everyRow: job.Request is SweepRequest { Top: not null });
        return result.ExitStatus;
    }
}
