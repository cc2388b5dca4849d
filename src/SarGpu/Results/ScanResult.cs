using System.Text.Json.Serialization;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>The peak spatial-average SAR of a measured scan.</summary>
public sealed class ScanResult : JudgedResult
{
    internal ScanResult(ScanPeaks peaks, AppliedDrive drive, Timing timing)
        : base(peaks.Warnings, LimitResult.Of(peaks.Verdict, peaks.Warnings))
    {
        Peaks = peaks;
        Drive = new DriveRecord(drive);
        Timing = new TimingRecord(timing);
    }

    /// <summary>Always <c>cpu</c>: scans are too small to gain from a GPU.</summary>
    public string Backend { get; } = "cpu";

    /// <summary>The probe's points along x, y and depth.</summary>
    public GridRecord Grid => new(Peaks.Scan.XMm.Length, Peaks.Scan.YMm.Length, Peaks.Scan.DepthsMm.Length);

    /// <summary>The highest reading, in W/kg.</summary>
    public double PeakMeasuredSarWKg => Peaks.Scan.SarWKg.Max();

    /// <summary>The largest SAR extrapolated to the surface, in W/kg.</summary>
    public double PeakLocalSarWKg => Peaks.Surface.PeakWKg;

    /// <summary>Where that lies, in millimetres.</summary>
    public IReadOnlyList<double> PeakLocalPositionMm => [Peaks.Surface.PeakPoint.XMm, Peaks.Surface.PeakPoint.YMm, 0];

    /// <summary>The peak at each mass, in the request's order.</summary>
    public IReadOnlyList<ScanPeak> Averages => [.. Peaks.Cubes.Select(cube => new ScanPeak(cube))];

    /// <summary>The power that the readings were scaled from, and to.</summary>
    [JsonPropertyOrder(4)]
    public DriveRecord Drive { get; }

    /// <summary>Where the time went.</summary>
    [JsonPropertyOrder(5)]
    public TimingRecord Timing { get; }

    internal ScanPeaks Peaks { get; }

    internal static string Describe(Scan scan) =>
        $"{scan.XMm.Length} x {scan.YMm.Length} x {scan.DepthsMm.Length} points: {scan.Region}, "
        + $"z {Mm(scan.DepthsMm[0])}{(scan.DepthsMm.Length > 1 ? $" to {Mm(scan.DepthsMm[^1])}" : "")} mm";

    internal ResultTable ScanFacts()
    {
        SourceRecord source = Drive.Sources[0];
        return ResultTable.Facts(
        [
            ("Scan", Describe(Peaks.Scan)),
            .. Drive.Facts(),
            ("Scaled for power by", source.PowerW == source.SourcePowerW
                ? ""
                : $"{Number(source.PowerW / source.SourcePowerW, 6)}, from {Number(source.SourcePowerW, 6)} W"),
            ("Highest reading", $"{Number(PeakMeasuredSarWKg)} W/kg"),
            ("At the surface", $"{Number(PeakLocalSarWKg)} W/kg, extrapolated, at {Place(PeakLocalPositionMm)} mm"),
        ]);
    }

    private protected override IEnumerable<ResultTable> Tables() =>
    [
        new(
            "",
            ["Mass (g)", "Peak SAR (W/kg)", "Cube at x, y (mm)"],
            Averages.Select(peak => new[] { Figure(peak.MassG), Number(peak.PeakSarWKg), Place(peak.PositionMm) })),
        ScanFacts(),
        VerdictTable,
    ];
}

/// <summary>The best cube of one mass on a phantom's surface.</summary>
public sealed class ScanPeak
{
    private readonly SurfaceCube cube;

    internal ScanPeak(SurfaceCube cube) => this.cube = cube;

    /// <summary>The averaging mass, in grams.</summary>
    public double MassG => InGrams(cube.MassKg);

    /// <summary>The cube's average, in W/kg.</summary>
    public double PeakSarWKg => cube.SarWKg;

    /// <summary>The cube's centre, in millimetres.</summary>
    public IReadOnlyList<double> PositionMm => CentreMm(cube)!;

    internal static double[]? CentreMm(SurfaceCube? cube) => cube is null ? null : [cube.XMm, cube.YMm, cube.SideMm / 2];
}
