using System.CommandLine;
using System.Text.Json;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Benchmarking;
using SarGpu.Compute.Model;

namespace SarGpu.Cli.Commands;

internal sealed class BenchmarkCommand : SarCommand
{
    private readonly Option<double?> step = ValueOption.Number("--step", "MM", "Cell size of the head. Default: 2. On a GPU, try 0.5.", Bound.Positive);
    private readonly MachineOptions machine;
    private readonly JsonOption json;

    public BenchmarkCommand()
        : base("benchmark", "Time each stage on a built-in head, on every back end that works here or on the one named, and compare with reference.")
    {
        Add(step);
        machine = new MachineOptions(this);
        json = new JsonOption(this);
    }

    public override bool Computes => false;

    public override int Run(ParseResult args, RunContext context)
    {
        double stepMm = args.GetValue(step) ?? 2;
        Report report;
        using (var progress = new ProgressDisplay(context, "Timing"))
        {
            Resources resources = machine.Resources(args, context, progress);
            var benchmark = new BackendBenchmark(stepMm / 1000, resources);
            List<Warning> warnings = [];
            List<IBackend> backends = Backends(args, context, warnings);
            double comparedMm = stepMm * Math.Round(benchmark.ComparedStepM * 1000 / stepMm);
            report = new Report(stepMm, comparedMm, resources.Threads, backends, benchmark.Run(backends), warnings);
        }

        context.Warn(report.Warnings);
        json.Show(args, context, report.WriteKeys, report.Print);
        return ExitStatus.Done;
    }

    // The reference always runs, so it is never in this list.
    private List<IBackend> Backends(ParseResult args, RunContext context, List<Warning> warnings)
    {
        string named = machine.BackendName(args);
        List<IBackend> backends = [];
        foreach (string name in BackendFactory.Names.Where(name => name != "reference" && (named == BackendFactory.Auto || named == name)))
        {
            try
            {
                IBackend backend = machine.Backend(args, context, name);
                backends.Add(SelfTest.Run(backend) is { } wrong ? throw new MachineException(wrong) : backend);
            }
            catch (MachineException fault) when (named == BackendFactory.Auto)
            {
                warnings.Add(new Warning(WarningCode.DeviceAbsent, fault.Message));
            }
        }

        return backends;
    }

    private sealed record Report(
        double StepMm, double ComparedStepMm, int Threads, List<IBackend> Backends, List<StageTiming> Timings, List<Warning> Warnings)
    {
        public void WriteKeys(Utf8JsonWriter json)
        {
            json.WriteNumber("step_mm", StepMm);
            json.WriteNumber("reference_step_mm", ComparedStepMm);
            json.WriteNumber("threads", Threads);
            json.WriteObjects("results", Timings, timing =>
            {
                json.WriteString("stage", Name(timing.Stage));
                json.WriteString("backend", timing.Backend);
                json.WriteString("device", timing.Device);
                json.WriteNumber("cells", timing.Cells);
                json.WriteNumber("time_s", timing.Time.TotalSeconds);
                json.WriteOptional("cells_per_s", timing.CellsPerSecond);
                json.WriteOptional("difference_from_reference", timing.Difference);
                if (timing.PeaksWKg.Length > 0)
                {
                    json.WriteNumbers("peak_sar_w_kg", timing.PeaksWKg.Select(peak => (double)peak));
                }

                if (timing.Traffic is { } traffic)
                {
                    json.WriteNumber("launches", traffic.Launches);
                    json.WriteNumber("transfers", traffic.Transfers);
                    json.WriteNumber("bytes_to_device", traffic.BytesToDevice);
                    json.WriteNumber("bytes_from_device", traffic.BytesFromDevice);
                    json.WriteNumber("peak_device_bytes", traffic.PeakDeviceBytes);
                }
            });
            json.WriteWarnings(Warnings);
        }

        public void Print(Printer printer)
        {
            string compared = ComparedStepMm == StepMm ? "" : $"; reference runs, and results are compared, at {Printer.Number(ComparedStepMm)} mm";
            printer.Facts(
                [("Head", $"{Printer.Number(StepMm)} mm cells{compared}"), ("Threads", $"{Threads}"), .. Backends.Select(one => (one.Name, one.Device))]);
            printer.Table(["Stage", "Back end", "Cells", "Seconds", "Million cells/s", "From reference", "1 g, 10 g (W/kg)"], Timings.Select(Row));
            if (Timings.FindAll(timing => timing.Traffic is not null) is { Count: > 0 } onDevices)
            {
                printer.Table(["Averaging on", "Launches", "Transfers", "Bytes a cell up", "Bytes a cell down", "Device MiB"], onDevices.Select(TrafficRow));
            }
        }

        private static string[] TrafficRow(StageTiming timing)
        {
            DeviceTraffic traffic = timing.Traffic!.Value;
            string PerCell(long bytes) => Printer.Number((double)bytes / timing.Cells, 3);
            return
            [
                timing.Backend, Printer.Count(traffic.Launches), Printer.Count(traffic.Transfers),
                PerCell(traffic.BytesToDevice), PerCell(traffic.BytesFromDevice), Printer.Count(traffic.PeakDeviceBytes >> 20),
            ];
        }

        private static string[] Row(StageTiming timing) =>
        [
            Name(timing.Stage),
            timing.Backend,
            Printer.Count(timing.Cells),
            Printer.Number(timing.Time.TotalSeconds, 3),
            $"{timing.CellsPerSecond / 1e6:N1}",
            timing.Backend == "reference" ? "" : $"{timing.Difference:0.0e+0}",
            string.Join(", ", timing.PeaksWKg.Select(peak => Printer.Number(peak))),
        ];

        private static string Name(Stage stage) => stage.ToString().ToLowerInvariant();
    }
}
