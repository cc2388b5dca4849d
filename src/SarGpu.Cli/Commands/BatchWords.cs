using System.CommandLine;

namespace SarGpu.Cli.Commands;

/// <summary>What is special to the words of <c>batch</c>: after <c>--</c> they are the command that each case runs.</summary>
internal static class BatchWords
{
    /// <summary>This very program: its own executable, or the dotnet host and its assembly.</summary>
    private static string[] Launcher => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, Path.Combine(AppContext.BaseDirectory, $"{typeof(BatchWords).Assembly.GetName().Name}.dll")]
        : [Environment.ProcessPath!];

    public static Job JobOf(JobCommand command, ParseResult args, IReadOnlyList<string> words)
    {
        string[] template = [.. words.SkipWhile(word => word != "--").Skip(1)];
        string[] cases = command.Operands(args)[..^template.Length];
        if (Array.Find(cases, word => word.StartsWith('-') && !File.Exists(word)) is { } stray)
        {
            throw new InputException(
                $"batch has no option '{stray}'. The cases' own options follow --, as in: batch \"runs/*.h5\" -o results -- average --mass 10");
        }

        Job job = command.JobOf(args, cases);
        var request = (BatchRequest)job.Request;
        return job with
        {
            Request = request with
            {
                Template = template.Length == 0 ? null : Template(template[0].StartsWith('-') ? ["average", .. template] : template),
                Slurm = request.Slurm with { Launcher = Launcher },
            },
        };
    }

    private static Job Template(string[] words)
    {
        ParseResult args = CommandLine.Parse(words);
        return args is { Action: null, CommandResult.Command: JobCommand command }
            ? command.JobOf(args, command.Operands(args))
            : throw new InputException($"For help on the cases' options, run 'sargpu {words[0]} --help'.");
    }
}
