using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>An exception from a job, as a user is to see it.</summary>
public sealed class Failure
{
    /// <summary>Finds what an exception means.</summary>
    /// <param name="error">What the job threw.</param>
    public Failure(Exception error) => (ExitStatus, Message) = Describe(error);

    /// <summary>The command's <see cref="SarGpu.ExitStatus"/>.</summary>
    public int ExitStatus { get; }

    /// <summary>The cause and the remedy, in a line or two.</summary>
    public string Message { get; }

    private static (int, string) Describe(Exception error) => error switch
    {
        AggregateException { InnerException: { } first } => Describe(first),
        InputException or FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException =>
            (SarGpu.ExitStatus.BadInput, error.Message),
        MachineException or IOException => (SarGpu.ExitStatus.Machine, error.Message),
        OutOfMemoryException when ProcessMemory.BoundBytes is { } bytes => (
            SarGpu.ExitStatus.Machine,
            $"{bytes >> 20}M of memory is too little for this job. Give a larger --memory, such as {bytes >> 19}M."),
        OutOfMemoryException => (
            SarGpu.ExitStatus.Machine,
            "The machine ran out of memory. Give a smaller --memory, so that the job works in smaller pieces."),
        OperationCanceledException => (SarGpu.ExitStatus.Interrupted, "Interrupted. No output was left half written."),
        _ => (
            SarGpu.ExitStatus.Fault,
            $"A fault in SarGpu: {error.GetType().Name}: {error.Message}\n"
                + "Please report it, with what the same command prints when SARGPU_TRACE=1 is set."),
    };
}

/// <summary>How a command or a batch's case ended.</summary>
public static class ExitStatus
{
    /// <summary>Done.</summary>
    public const int Done = 0;

    /// <summary>Done, with every output written, and a requested check failed or was inconclusive.</summary>
    public const int CheckFailed = 1;

    /// <summary>The files or the options cannot give a result.</summary>
    public const int BadInput = 2;

    /// <summary>The machine cannot do the job.</summary>
    public const int Machine = 3;

    /// <summary>A fault in SarGpu (EX_SOFTWARE of sysexits.h).</summary>
    public const int Fault = 70;

    /// <summary>Cancelled: 128 + SIGINT, as shells report it.</summary>
    public const int Interrupted = 130;
}
