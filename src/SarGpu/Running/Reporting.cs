using SarGpu.Compute.Model;
using SarGpu.Views;

namespace SarGpu.Running;

/// <summary>A job's report. A job that wants none loads nothing that draws.</summary>
internal static class Reporting
{
    /// <summary>The job's budget, less what drawing will take.</summary>
    public static Resources ResourcesBesideReport(this JobContext context, Job job)
    {
        Resources resources = context.Resources;
        return job.Request is IReportedRequest { Report.IsWanted: true }
            ? resources with { ReservedBytes = resources.ReservedBytes + VolumeViews.MemoryBytes }
            : resources;
    }

    /// <summary>A few pictures at once stay within the memory that is set aside for them.</summary>
    public static int ReportThreads(this JobContext context) => Math.Min(context.Resources.Threads, 4);

    /// <summary>Opening the inputs leaves a core idle, which can load what draws.</summary>
    public static void WarmUpReport(this JobContext context, Job job)
    {
        if (job.Request is IReportedRequest { Report.IsWanted: true } && context.ReportThreads() > 1)
        {
            context.Reporter!.WarmUp();
        }
    }

    /// <summary>If the job wants a report, gathers what that shows and has it drawn.</summary>
    /// <returns>The same result.</returns>
    public static Result Reported(this JobContext context, Job job, Result result, Func<ReportOptions, ReportContent> gather)
    {
        if (job.Request is IReportedRequest { Report: { IsWanted: true } options })
        {
            (result.Outputs, IReadOnlyList<Warning> warnings) = context.Reporter!.Write(job, result, gather(options), context.ReportThreads());
            result.Add(warnings);
        }

        return result;
    }
}
