using System.Runtime.InteropServices;
using SarGpu.Compute.Benchmarking;
using SarGpu.Compute.Model;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>Each stage's time on a built-in head, and its difference from the reference.</summary>
public sealed class BenchmarkResult : Result
{
    internal BenchmarkResult(double stepMm, double referenceStepMm, int threads, IEnumerable<StageTiming> timings, IEnumerable<Warning> warnings)
        : base(warnings)
    {
        StepMm = stepMm;
        ReferenceStepMm = referenceStepMm;
        Threads = threads;
        Results = [.. timings.Select(timing => new StageRecord(timing))];
    }

    /// <summary>The version of SarGpu.</summary>
    public string Version { get; } = typeof(BenchmarkResult).Assembly.GetName().Version!.ToString(3);

    /// <summary>The operating system and the processor's architecture.</summary>
    public string Platform { get; } = $"{RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}";

    /// <summary>The head's cell size, in millimetres.</summary>
    public double StepMm { get; }

    /// <summary>The cell size at which the reference ran and the results were compared, in millimetres.</summary>
    public double ReferenceStepMm { get; }

    /// <summary>The threads that were used.</summary>
    public int Threads { get; }

    /// <summary>Each stage on each back end.</summary>
    public IReadOnlyList<StageRecord> Results { get; }

    private protected override IEnumerable<ResultTable> Tables()
    {
        string compared = ReferenceStepMm == StepMm ? "" : $"; reference runs, and results are compared, at {Figure(ReferenceStepMm)} mm";
        return
        [
            ResultTable.Facts(
            [
                ("Head", $"{Figure(StepMm)} mm cells{compared}"),
                ("Threads", $"{Threads}"),
                .. Results.Where(stage => !stage.IsReference).Select(stage => (stage.Backend, stage.Driver is null ? stage.Device : $"{stage.Device} ({stage.Driver})")).Distinct(),
            ]),
            new("", ["Stage", "Back end", "Cells", "Seconds", "Million cells/s", "From reference", "1 g, 10 g (W/kg)"], Results.Select(Row)),
            new(
                "",
                ["Averaging on", "Launches", "Waits", "Transfers", "Bytes a cell up", "Bytes a cell down", "Device MiB"],
                Results.Where(stage => stage.Launches is not null).Select(TrafficRow)),
        ];
    }

    private static string[] Row(StageRecord stage) =>
    [
        stage.Stage,
        stage.Backend,
        Count(stage.Cells),
        Number(stage.TimeS, 3),
        FormattableString.Invariant($"{stage.CellsPerS / 1e6:N1}"),
        stage.IsReference ? "" : FormattableString.Invariant($"{stage.DifferenceFromReference:0.0e+0}"),
        string.Join(", ", (stage.PeakSarWKg ?? []).Select(Figure)),
    ];

    private static string[] TrafficRow(StageRecord stage) =>
    [
        stage.Backend,
        Count(stage.Launches!.Value),
        Count(stage.Syncs!.Value),
        Count(stage.Transfers!.Value),
        Number((double)stage.BytesToDevice! / stage.Cells, 3),
        Number((double)stage.BytesFromDevice! / stage.Cells, 3),
        Count(stage.PeakDeviceBytes!.Value >> 20),
    ];
}

/// <summary>One stage on one back end. The counts of a device's work are set for averaging on a GPU back end.</summary>
public sealed class StageRecord
{
    private readonly StageTiming timing;

    internal StageRecord(StageTiming timing) => this.timing = timing;

    /// <summary>The stage's name.</summary>
    public string Stage => Lower(timing.Stage);

    /// <summary>The back end's name.</summary>
    public string Backend => timing.Backend;

    /// <summary>Its hardware, in words.</summary>
    public string Device => timing.Device;

    /// <summary>Its driver and the driver's version; null where there is none.</summary>
    public string? Driver => timing.Driver;

    /// <summary>The cells that were timed, air included.</summary>
    public long Cells => timing.Cells;

    /// <summary>The shortest of the runs in seconds, after one that compiled the kernels.</summary>
    public double TimeS => timing.Time.TotalSeconds;

    /// <summary>The cells over that time.</summary>
    public double? CellsPerS => ResultJson.Finite(timing.CellsPerSecond);

    /// <summary>The largest difference in any cell over the largest SAR, or in a peak over that peak.</summary>
    public double? DifferenceFromReference => ResultJson.Finite(timing.Difference);

    /// <summary>Whether that difference is within 1e-4. A back end that fails its self-test is not timed at all.</summary>
    public bool Agrees => timing.Difference <= 1e-4;

    /// <summary>For averaging, the peaks at 1 g and 10 g in W/kg.</summary>
    public IReadOnlyList<double>? PeakSarWKg => timing.PeaksWKg.Length == 0 ? null : [.. timing.PeaksWKg.Select(peak => (double)peak)];

    /// <summary>The kernels launched.</summary>
    public long? Launches => timing.Traffic?.Launches;

    /// <summary>The times that the host blocked until the device had caught up.</summary>
    public long? Syncs => timing.Traffic?.Syncs;

    /// <summary>The copies to and from the device.</summary>
    public long? Transfers => timing.Traffic?.Transfers;

    /// <summary>The bytes copied to the device.</summary>
    public long? BytesToDevice => timing.Traffic?.BytesToDevice;

    /// <summary>The bytes copied from the device.</summary>
    public long? BytesFromDevice => timing.Traffic?.BytesFromDevice;

    /// <summary>The most memory held on the device, in bytes.</summary>
    public long? PeakDeviceBytes => timing.Traffic?.PeakDeviceBytes;

    internal bool IsReference => Backend == "reference";
}
