namespace SarGpu.Cli.Shell;

internal static class ExitStatus
{
    public const int Done = 0;

    /// <summary>Done, with every output written, and a requested check failed.</summary>
    public const int CheckFailed = 1;

    public const int BadInput = 2;

    public const int Machine = 3;

    /// <summary>A fault in this program (EX_SOFTWARE of sysexits.h).</summary>
    public const int Fault = 70;

    /// <summary>128 + SIGINT, as shells report it.</summary>
    public const int Interrupted = 130;

    /// <summary>128 + SIGTERM.</summary>
    public const int Terminated = 143;
}
