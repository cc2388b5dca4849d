using SarGpu.Compute.Model;
using SarGpu.Views;

namespace SarGpu;

/// <summary>What draws an engine's reports and figures. The package <c>SarGpu.Reports</c> has one.</summary>
public abstract class Reporter
{
    private protected Reporter()
    {
    }

    /// <summary>Has an idle core load and compile what draws, while the job runs.</summary>
    internal abstract void WarmUp();

    /// <returns>The files that it wrote, and warnings about the figures.</returns>
    internal abstract (IReadOnlyList<string> Paths, IReadOnlyList<Warning> Warnings) Write(
        Job job, Result result, ReportContent content, int threads);
}
