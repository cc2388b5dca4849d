using System.Diagnostics;

namespace SarGpu.Tests.Support;

/// <summary>Runs other programs, with no shell between.</summary>
internal static class Processes
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(5);

    public static ProcessStartInfo Describe(params string[] words) =>
        new(words[0], words[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };

    public static Outcome Run(params string[] words) => Describe(words).Run();

    /// <summary>Runs it to its end. <paramref name="meanwhile"/> may watch or signal it.</summary>
    public static Outcome Run(this ProcessStartInfo start, Action<Process> meanwhile = null)
    {
        using Process process = Process.Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        try
        {
            meanwhile?.Invoke(process);
            Assert.True(process.WaitForExit(Deadline), $"{start.FileName} did not end.");
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }

        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    /// <summary>Waits for something that another process brings about.</summary>
    public static void Await(Func<bool> condition, string what, int pollMs = 1)
    {
        for (long start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(pollMs))
        {
            Assert.True(Stopwatch.GetElapsedTime(start) < Deadline, $"Gave up waiting for {what}.");
        }
    }

    /// <summary>Skips the test unless the program is on the search path.</summary>
    public static void Need(string program) => Needs.That(
        Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, program))), program);
}
