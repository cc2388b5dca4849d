using System.Diagnostics;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Scans;
using SarGpu.Views;

namespace SarGpu.Running;

/// <summary>The jobs on measured scans.</summary>
internal static class ScanJobs
{
    public static Result Scan(Job job, ScanRequest request, JobContext context)
    {
        Limit? limit = request.Limit.ToLimit();
        Warning[] aboutMachine = CheckMachine(context);
        var clock = Stopwatch.StartNew();
        var reading = new ScanOptions
        {
            LengthUnitMm = request.LengthUnitMm,
            ConductivitySM = request.ConductivitySM,
            Amplitude = Twins.Inner<Amplitude>(request.Amplitude),
            Budget = new ScanBudget(context.Resources.MemoryBytes),
        };
        Scan measured = ScanReader.Read(job.Files[0], reading);
        TimeSpan read = clock.Elapsed;

        var power = ScanPower.Of(request.PowerW, request.SourcePowerW, [measured]);
        Scan scan = power.Checked(measured).Scaled(power.Ratio);
        double? frequencyHz = request.FrequencyMhz * 1e6;
        var peaks = ScanPeaks.Of(scan, Masses.InKg(request.MassesG, limit), frequencyHz, limit);
        var source = new DrivenSource(
            scan.Name, frequencyHz ?? scan.Stated.FrequencyHz, power.SourcePowerW, power.IsStated, power.PowerW, 0);
        var result = new ScanResult(
            peaks, measured, new AppliedDrive("power", [source]), Timing.Split(clock.Elapsed, read, TimeSpan.Zero));
        result.Add(aboutMachine);
        return context.Reported(job, result, options => ScanViews.Of(peaks, options));
    }

    public static Result Multiband(Job job, MultibandRequest request, JobContext context)
    {
        Warning[] aboutMachine = CheckMachine(context);
        Study study = StudyReader.Read(job.Files[0], request.LengthUnitMm, new ScanBudget(context.Resources.MemoryBytes));
        study = study with
        {
            Limit = request.Limit.ToLimit(study.Limit),
            Rules = request.Rules is { } name ? RuleSet.Named(name.ToLowerInvariant()) : study.Rules,
        };
        var result = new MultibandResult(Assessment.Run(study, request.MassG / 1000, context.Cancellation));
        result.Add(aboutMachine);
        return context.Reported(job, result, options => ScanViews.Of(study, result.Assessed, options));
    }

    /// <summary>Scans are too small to gain from a GPU. The option is taken so that scripts can pass it to every command.</summary>
    private static Warning[] CheckMachine(JobContext context)
    {
        if (context.BackendName is BackendFactory.Auto or "cpu")
        {
            return [];
        }

        string name = context.Backends.Get(context.BackendName, context.Machine.Device).Name;
        return [new Warning(WarningCode.OptionNotApplied, $"Scans are always processed on the CPU, so --backend {name} changes nothing.")];
    }
}
