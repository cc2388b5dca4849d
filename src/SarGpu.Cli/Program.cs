using System.CommandLine;

namespace SarGpu.Cli;

internal static class Program
{
    public static int Main(string[] args) => new RootCommand("Peak spatial-average SAR under simultaneous transmission.").Parse(args).Invoke();
}
