using SarGpu.Compute.Backends.Gpu;

namespace SarGpu.Cli.Shell;

/// <summary>An exception as the user sees it.</summary>
internal sealed record Failure(int Status, string Message)
{
    public static Failure From(Exception error) => error switch
    {
        AggregateException { InnerException: { } first } => From(first),
        InputException or FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException => new(ExitStatus.BadInput, error.Message),
        MachineException or IOException => new(ExitStatus.Machine, error.Message),
        OutOfMemoryException => new(ExitStatus.Machine, "The machine ran out of memory. Give a smaller --memory, so that the job works in smaller pieces."),
        OperationCanceledException => new(ExitStatus.Interrupted, "Interrupted. No output was left half written."),
        _ when GpuDrivers.IsDeviceFault(error) =>
            new(ExitStatus.Machine, $"The GPU failed: {error.Message.Split('\n')[0].TrimEnd('.')}. Give a smaller --memory, or use --backend cpu."),
        _ => new(
            ExitStatus.Fault,
            $"A fault in SarGpu: {error.GetType().Name}: {error.Message}\nPlease report it, with what the same command prints when SARGPU_TRACE=1 is set."),
    };
}
