using System.Text.Json.Serialization;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>The peak spatial-average SAR of a measured scan.</summary>
public sealed class ScanResult : JudgedResult
{
    internal ScanResult(ScanPeaks peaks, Scan measured, AppliedDrive drive, Timing timing)
        : base(peaks.Warnings, LimitResult.Of(peaks.Verdict, peaks.Warnings))
    {
        Peaks = peaks;
        PeakUnscaledSarWKg = measured.SarWKg.Max();
        Drive = new DriveRecord(drive);
        Timing = new TimingRecord(timing);
    }

    /// <summary>Always <c>cpu</c>: scans are too small to gain from a GPU.</summary>
    public string Backend { get; } = "cpu";

    /// <summary>The probe's points along x, y and depth.</summary>
    public GridRecord Grid => new(Peaks.Scan.XMm.Length, Peaks.Scan.YMm.Length, Peaks.Scan.DepthsMm.Length);

    /// <summary>The highest reading as the file has it, in W/kg.</summary>
    public double PeakUnscaledSarWKg { get; }

    /// <summary>What the readings were multiplied by: the power wanted over the power of the scan.</summary>
    public double ScaleFactor => Drive.Sources[0].PowerW / Drive.Sources[0].SourcePowerW;

    /// <summary>The highest reading after that scaling, in W/kg.</summary>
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

    /// <summary>What else was done to the readings, such as a change of unit.</summary>
    [JsonPropertyOrder(4)]
    public IReadOnlyList<string> Notes => Peaks.Scan.Stated.Notes;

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
        bool isScaled = ScaleFactor != 1;
        string powers = $"from {Number(source.SourcePowerW, 6)} W as scanned to {Number(source.PowerW, 6)} W";
        return ResultTable.Facts(
        [
            ("Scan", Describe(Peaks.Scan)),
            ("Frequency", source.FrequencyHz is { } hz ? $"{Megahertz(hz)} MHz" : ""),
            .. Drive.Facts(),
            ("Scaled for power by", isScaled ? $"{Number(ScaleFactor, 6)}, {powers}" : ""),
            ("Highest reading", $"{Number(PeakUnscaledSarWKg)} W/kg"
                + (isScaled ? $" as measured, {Number(PeakMeasuredSarWKg)} W/kg scaled" : "")),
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
        ResultTable.List("Notes:", Notes),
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
