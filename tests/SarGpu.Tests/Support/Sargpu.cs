using System.Diagnostics;
using SarGpu.Cli.Commands;
using SarGpu.Cli.Output;

namespace SarGpu.Tests.Support;

/// <summary>Runs the <c>sargpu</c> command.</summary>
internal static class Sargpu
{
    /// <summary>The command line that starts the built program.</summary>
    public static string[] Launcher { get; } = ["dotnet", typeof(CommandLine).Assembly.Location];

    /// <summary>In this process, which is far quicker.</summary>
    public static Outcome Run(params string[] words) => Run(Environment.GetEnvironmentVariable, words);

    /// <summary>In this process, with other environment variables.</summary>
    public static Outcome Run(Func<string, string> variable, params string[] words)
    {
        using StringWriter output = new(), error = new();
        var terminal = new Terminal(output, error);
        using Engine engine = CommandLine.EngineFor(terminal);
        engine.Variable = variable;
        int status = CommandLine.Run(words, engine, terminal, CancellationToken.None);
        return new Outcome(status, output.ToString(), error.ToString());
    }

    /// <summary>In this process with <c>--json</c>; it must succeed.</summary>
    public static System.Text.Json.JsonElement Json(params string[] words) => Run([.. words, "--json"]).Succeeded().Json;

    /// <summary>As a process of its own, for <see cref="Processes"/>.</summary>
    public static ProcessStartInfo Process(params string[] words) => Processes.Describe([.. Launcher, .. words]);
}
