using System.CommandLine;
using SarGpu.Cli.Options;

namespace SarGpu.Cli.Shell;

/// <summary>
/// A command of <c>sargpu</c>. It declares its options in its constructor, keeps no state between runs and writes only through
/// the <see cref="RunContext"/>, so that <c>batch</c> and the tests can run it in process.
/// </summary>
internal abstract class SarCommand(string name, string description) : Command(name, description)
{
    /// <summary>Whether <c>batch</c> may run it as a case. Such a command has <c>--json</c>, from which the summary is made.</summary>
    public virtual bool Computes => true;

    /// <summary>Does the job. Bad input throws <see cref="InputException"/>, and a lack in the machine <see cref="MachineException"/>.</summary>
    /// <returns><see cref="ExitStatus.Done"/> or <see cref="ExitStatus.CheckFailed"/>.</returns>
    public abstract int Run(ParseResult args, RunContext context);

    /// <summary>Every file that the run reads. A command whose inputs name further files adds those.</summary>
    public virtual IEnumerable<string> Inputs(ParseResult args) =>
        Arguments.OfType<InputFilesArgument>().SelectMany(files => args.GetValue(files) ?? [])
            .Concat(Options.OfType<InputFileOption>().Select(args.GetValue).OfType<string>());

    /// <summary>Every file that the run writes.</summary>
    public virtual IEnumerable<string> Outputs(ParseResult args) => Options.OfType<OutputFileOption>().Select(args.GetValue).OfType<string>();
}
