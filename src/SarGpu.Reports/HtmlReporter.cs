using SarGpu.Compute.Model;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Mimo;
using SarGpu.Reports.Page;
using SarGpu.Reports.Scans;
using SarGpu.Reports.Volumes;
using SarGpu.Views;

namespace SarGpu;

/// <summary>Draws results as HTML reports that open offline, and as figures. Give one to <see cref="Engine.Reporter"/>.</summary>
public sealed class HtmlReporter : Reporter
{
    private static int warmUps;

    internal override void WarmUp()
    {
        if (Interlocked.Exchange(ref warmUps, 1) == 0)
        {
            // Nobody waits for it. If it fails, so does the real drawing, which says why.
            _ = Task.Run(() => FigureSvg.Of(BarChart.Of("SAR", [new SarBar("", 1)])(new FigureStyle()), "", allFrames: false));
        }
    }

    internal override (IReadOnlyList<string> Paths, IReadOnlyList<Warning> Warnings) Write(
        Job job, Result result, ReportContent content, int threads)
    {
        var files = new ReportFiles(job, ((IReportedRequest)job.Request).Report, threads);
        try
        {
            Report report = ReportOf(job, result, content) with { Limit = ((JudgedResult)result).Limit, Warnings = result.CodedWarnings };
            result.Figures = files.KeptFigures(report);
            return files.Write(report);
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new MachineException("The drawing library, SkiaSharp, does not load on this machine. Run without --report and --figures.", error);
        }
    }

    private static Report ReportOf(Job job, Result result, ReportContent content) => result switch
    {
        AverageResult average => AverageReport.Of(average, content),
        ScanResult scan => ScanReport.Of(scan, content),
        MultibandResult bands => MultibandReport.Of(bands, content),
        WorstCaseResult worst => WorstCaseReport.Of(new StudyPage(job, worst, content), worst),
        SweepResult sweep => SweepReport.Of(new StudyPage(job, sweep, content), sweep, ((SweepRequest)job.Request).CodebookPath),
        BestDriveResult best => BestDriveReport.Of(new StudyPage(job, best, content), best, ((BestDriveRequest)job.Request).ChannelPath),
        CorrelationResult correlation => CorrelationReport.Of(new StudyPage(job, correlation, content), correlation),
        _ => throw new NotSupportedException($"There is no report of a {result.GetType().Name}."),
    };
}
