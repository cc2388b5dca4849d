using SarGpu.Cli.Output;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Model;

namespace SarGpu.Cli.Shell;

/// <summary>All that one run of a command knows of the process around it.</summary>
/// <param name="Out">For results.</param>
/// <param name="Error">For progress and messages.</param>
/// <param name="Backends">Owns the back ends; a command does not dispose them.</param>
internal sealed record RunContext(TextWriter Out, TextWriter Error, BackendPool Backends)
{
    public CancellationToken Cancellation { get; init; }

    public bool OutIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    /// <summary>Looks up an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>Shared by the cases of a batch; null in a single run.</summary>
    public CubePlanCache? Plans { get; init; }

    /// <summary>The budget and threads of a batch's case that names none; null in a single run.</summary>
    public Allowance? Share { get; init; }

    /// <summary>The words after <c>sargpu</c>.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];

    /// <summary>The command as a shell would take it, for outputs that say how they were made.</summary>
    public string CommandText => ShellText.Join(["sargpu", .. Words]);

    public void Warn(params IEnumerable<Warning> warnings) => Warn(warnings.Texts());

    public void Warn(params IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Error.WriteLine($"warning: {ShellText.Printable(warning)}");
        }
    }
}
