using System.Runtime.InteropServices;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Backends.Cpu;

namespace SarGpu.Cli;

internal static class Program
{
    public static int Main(string[] args)
    {
        if (args is ["average" or "worst-case" or "sweep" or "correlation" or "matrices", _, ..])
        {
            CpuWarmUp.Start();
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
        using var backends = new BackendPool();
        int status = CommandLine.Run(args, new RunContext(Console.Out, Console.Error, backends)
        {
            Cancellation = stop.Token,
            OutIsTerminal = !Console.IsOutputRedirected,
            ErrorIsTerminal = !Console.IsErrorRedirected,
        });
        return status == ExitStatus.Interrupted && terminated ? ExitStatus.Terminated : status;
    }
}
