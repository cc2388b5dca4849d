using System.CommandLine;
using System.Diagnostics;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Scans;
using SarGpu.Reports.Scans;

namespace SarGpu.Cli.Commands;

internal sealed class ScanCommand : SarCommand
{
    private readonly InputFilesArgument file = new("A zoom or volume scan, with the columns x_mm, y_mm, z_mm and sar_w_kg.", many: false, "FILE.csv");

    private readonly Option<double?> frequency = ValueOption.Number(
        "--frequency", "MHZ", "Check the scan's steps against the rules for this frequency.", Bound.Positive);

    private readonly Option<double?> conductivity = ValueOption.Number(
        "--conductivity", "S/M", "Of the liquid, for a scan with field components and no SAR.", Bound.Positive);

    private readonly Option<Amplitude?> amplitude = ValueOption.Choice<Amplitude>("--amplitude", "What the field components are, for the same.");
    private readonly MassOption mass;
    private readonly LimitOptions limits;
    private readonly DriveOptions drive;
    private readonly ScanInputOptions input;
    private readonly JsonOption json;
    private readonly ReportOptions report;

    public ScanCommand()
        : base("scan", "Peak spatial-average SAR of a zoom or volume scan measured in a flat phantom.")
    {
        Add(file);
        Add(frequency);
        mass = new MassOption(this);
        limits = new LimitOptions(this);
        drive = new DriveOptions(this, withRule: false, withPhase: false);
        Add(conductivity);
        Add(amplitude);
        input = new ScanInputOptions(this);
        json = new JsonOption(this);
        report = new ReportOptions(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        Limit? limit = limits.Read(args);
        double? frequencyHz = args.GetValue(frequency) * 1e6;
        input.CheckMachine(args, context);

        var clock = Stopwatch.StartNew();
        var options = new ScanOptions
        {
            LengthUnitMm = input.LengthUnitMm(args),
            ConductivitySM = args.GetValue(conductivity),
            Amplitude = args.GetValue(amplitude),
        };
        Scan scan = ScanReader.Read(args.GetRequiredValue(file)[0], options).Scaled(PowerRatio(drive.Read(args)));
        TimeSpan read = clock.Elapsed;
        ScanPeaks result = ScanPeaks.Of(scan, LimitOptions.WithMassOf(limit, mass.ReadKg(args)), frequencyHz, limit);
        Timing timing = Timing.Split(clock.Elapsed, read, TimeSpan.Zero);

        context.Warn(result.Warnings);
        context.Warn(report.IsGiven(args) ? report.Write(args, context, scale => ScanReport.Of(result, PowerRatio(drive.Read(args)), scale)) : []);
        json.Show(args, context, keys => ScanOutput.Write(keys, result, timing), printer => ScanOutput.Print(printer, result));
        return VerdictOutput.Status(result.Verdict);
    }

    private static double PowerRatio(Drive drive)
    {
        double ratio = drive.PowerW.FirstOrDefault(1) / drive.SourcePowerW.FirstOrDefault(1);
        return drive is { PowerW.Count: <= 1, SourcePowerW.Count: <= 1 } && ratio <= 1e100
            ? ratio
            : throw new InputException("A scan is one source. Give one value, in watts, to --power and one to --source-power.");
    }
}
