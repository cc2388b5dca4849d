using System.Runtime.InteropServices;
using SarGpu.Cli.Commands;
using SarGpu.Cli.Output;
using SarGpu.Cli.Worker;

namespace SarGpu.Cli;

internal static class Program
{
    /// <summary>128 + SIGTERM, as shells report it.</summary>
    private const int TerminatedStatus = 143;

    public static int Main(string[] args)
    {
        if (args is [PythonWorker.Command])
        {
            return PythonWorker.Run();
        }

        if (args is ["average" or "worst-case" or "sweep" or "correlation" or "matrices" or "best-drive", _, ..])
        {
            Engine.WarmUp();
            if (!args.Contains("--json"))
            {
                Printer.WarmUp();
            }
        }

        using var stop = new CancellationTokenSource();
        bool terminated = false;

        // The first signal lets the job remove its unfinished outputs; a second one ends the process at once.
        void OnSignal(PosixSignalContext signal)
        {
            terminated = signal.Signal == PosixSignal.SIGTERM;
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);

        // The console's own writer would send a long result a few hundred characters at a time.
        var terminal = new Terminal(
            Console.IsOutputRedirected ? new StreamWriter(Console.OpenStandardOutput(), Console.Out.Encoding, 1 << 14) { AutoFlush = true } : Console.Out,
            Console.Error)
        {
            OwnsProcess = true,
            OutIsTerminal = !Console.IsOutputRedirected,
            ErrorIsTerminal = !Console.IsErrorRedirected,
        };
        using Engine engine = CommandLine.EngineFor(terminal);
        int status = CommandLine.Run(args, engine, terminal, stop.Token);
        return status == ExitStatus.Interrupted && terminated ? TerminatedStatus : status;
    }
}
