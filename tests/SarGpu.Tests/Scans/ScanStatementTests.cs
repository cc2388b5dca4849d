using MathNet.Numerics.Distributions;
using SarGpu.Compute.Model;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Scans;
using static SarGpu.Tests.Scans.Bench;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

/// <summary>What a scan's file states beside its readings, and grids as robots leave them.</summary>
public sealed class ScanStatementTests : IDisposable
{
    /// <summary>It gives 1.889 W/kg over 1 g and 1.088 over 10 g.</summary>
    private static readonly Sar Hot = Gaussian(3, 1.3, -2.1);

    private static readonly double[] Lines = Around(0, 5, 7), Planes = Steps(4, 5, 7);
    private static readonly string[] Readings = [.. Rows(Hot, Lines, Lines, Planes)];

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Theory]
    [InlineData("Zoom scan 3 of 12, left cheek, 2024-05-01")]
    [InlineData("Frequency: 1922.4 MHz; Duty Cycle: 1:1; Power Drift = -0.05 dB")]
    [InlineData("Medium parameters: f = 1950 MHz; σ = 1.4 S/m; εr = 40; ρ = 1000 kg/m3")]
    [InlineData("SAR(1 g) = 1.89 W/kg; SAR(10 g) = 1.09 W/kg")]
    [InlineData("# Scale factor: 1, z offset: 0 mm, units: mm and W/kg")]
    [InlineData("Local SAR in W/kg, not averaged over 10 g")]
    [InlineData("Sensor-Surface: 4 mm, temperature drift 0.4 K")]
    [InlineData("Scalar probe 3; boundary correction: EX3DV4 SN 3578; crest factor: 8.3")]
    [InlineData("Unit under test: model M; frequency band 5; field unit: V/m")]
    [InlineData("Scaled to 1 W; scaled SAR(10 g) = 1.1 W/kg")]
    public void A_title_that_changes_nothing_is_passed_over(string title) =>
        Assert.Empty(Judge(Read([title, Header, .. Readings])).Warnings);

    [Theory]
    [InlineData("# Scale factor: 2.5", "scan-statement-not-applied", "Inconclusive")]
    [InlineData("Scaling factor,1.2", "scan-statement-not-applied", "Within")]
    [InlineData("Tune-up correction = 3 dB", "scan-statement-not-applied", "Inconclusive")]
    [InlineData("Power drift: -0.4 dB", "scan-statement-not-applied", "Within")]
    [InlineData("Duty cycle: 12.5 %", "scan-statement-not-applied", "Within")]
    [InlineData("Probe offset: 8 mm", "scan-statement-not-applied", "Inconclusive")]
    [InlineData("Density: 1200 kg/m3", "scan-statement-not-applied", "Within")]
    [InlineData("SAR normalised to its peak", "scan-statement-not-applied", "Inconclusive")]
    [InlineData("SAR averaged over 10 g", "scan-statement-not-applied", "Inconclusive")]
    [InlineData("Unit: W/g", "scan-statement-not-applied", "Inconclusive")]
    [InlineData("SAR(10 g) = 2.2 W/kg", "stated-value-mismatch", "Inconclusive")]
    [InlineData("Frequency (GHz),5.8", "scan-of-other-frequency", "Within")]
    public void A_title_or_comment_that_could_change_the_answer_is_named(string title, string code, string finding)
    {
        foreach (ScanPeaks peaks in new[] { Judge(Read([title, Header, .. Readings])),
            Judge(Read([Header, .. Readings, $"# {title}"])) })
        {
            Assert.Equal([code], peaks.Warnings.Codes());
            Assert.Equal(Enum.Parse<Finding>(finding), peaks.Verdict!.Finding);
        }
    }

    [Fact]
    public void Units_in_a_title_serve_where_the_header_has_none()
    {
        Scan scan =
            Read(["# Coordinates in cm; SAR in mW/kg", "x,y,z,sar", .. Rows(
                (x, y, z) => 1000 * Hot(10 * x, 10 * y, 10 * z), Tenth(Lines), Tenth(Lines), Tenth(Planes))]);

        AssertHot(scan);
        Assert.Contains("multiplied by 0.001", Assert.Single(scan.Stated.Notes), StringComparison.Ordinal);

        static double[] Tenth(double[] mm) => Array.ConvertAll(mm, value => value / 10);
    }

    [Fact]
    public void Other_columns_state_things_too()
    {
        Scan scan = Read(
            [$"{Header},time_s,frequency_mhz,power_mw,scale", .. Readings.Select((row, n) => $"{row},{n},28000,100,2")]);

        Assert.Equal((28e9, 0.1), (scan.Stated.FrequencyHz, scan.Stated.PowerW));
        Assert.Equal(2, Assert.Single(scan.Stated.Warnings).DoubtFactor);
        Assert.Contains("frequency-above-range", ScanPeaks.Of(scan, [0.01], null, Icnirp).Warnings.Codes());
    }

    [Theory]
    [InlineData("sar_corrected", 3)]
    [InlineData("valid", 1)]
    [InlineData("power_w", 1)]
    [InlineData("sar_uncertainty", null)]
    [InlineData("temperature", null)]
    public void A_column_that_varies_is_named_if_it_could_matter(string title, int? factor)
    {
        Scan scan =
            Read([$"{Header},{title}", .. Rows((x, y, z) => $"{Hot(x, y, z)},{3 * Hot(x, y, z)}", Lines, Lines, Planes)]);

        Assert.Equal(factor, (int?)scan.Stated.Warnings.Select(warning => (double?)Math.Round(warning.DoubtFactor, 9))
            .SingleOrDefault());
    }

    [Theory]
    [InlineData("Conductivity: 1.4 S/m; peak fields", 0)]
    [InlineData("Conductivity: 1.8 S/m; fields are rms", 2)]
    public void What_a_scan_of_fields_states_is_held_against_the_options(string title, int warnings)
    {
        string path =
            lab.Write(
                [title, "x_mm,y_mm,z_mm,ex,ey,ez", .. Rows(
                    (x, y, z) => $"{Math.Sqrt(Hot(x, y, z))},0,0", Lines, Lines, Planes)]);

        Assert.Equal(warnings, ScanReader.Read(
            path, new ScanOptions { ConductivitySM = 1.4, Amplitude = Amplitude.Peak }).Stated.Warnings.Count);
    }

    [Theory]
    [InlineData("Input power: 100 mW", 0.25, null, 2.5, 0)]
    [InlineData("Power (dBm);20", 0.25, null, 2.5, 0)]
    [InlineData("Input power: 100 mW", null, null, 1, 0)]
    [InlineData("Input power: 100 mW; normalized to 1 W", 0.25, null, 0.25, 0)]
    [InlineData("Input power: 100 mW", 0.25, 0.5, 0.5, 1)]
    [InlineData("Nothing on power", null, 0.5, 2, 0)]
    public void A_stated_power_is_the_source_power_unless_one_is_given(
        string title, double? powerW, double? sourceW, double ratio, int warnings)
    {
        Scan scan = Read([title, Header, .. Readings]);
        ScanPower power = ScanPower.Of(powerW, sourceW, [scan]);

        Assert.Equal(ratio, power.Ratio, 1e-12);
        Assert.Equal(warnings, power.Checked(scan).Stated.Warnings.Count);
    }

    [Theory]
    [InlineData(0.05, "")]
    [InlineData(0.13, "scan-positions-off-grid")]
    public void Positions_may_jitter(double rmsMm, string codes)
    {
        var random = new Random(1);
        Scan scan = Moved((x, y, z) =>
            (Normal.Sample(random, x, rmsMm), Normal.Sample(random, y, rmsMm), Normal.Sample(random, z, rmsMm)));

        AssertHot(scan, 5e-3);
        Assert.Equal(codes, string.Join(' ', scan.Stated.Warnings.Codes()));
    }

    [Fact]
    public void A_rotated_or_curved_grid_is_refused_for_that_reason()
    {
        (double sin, double cos) = Math.SinCos(0.35);

        Assert.Contains("rotated", Refusal(
            () => Moved((x, y, z) => ((x * cos) - (y * sin), (x * sin) + (y * cos), z))), StringComparison.Ordinal);
        Assert.Contains("curved", Refusal(
            () => Moved((x, y, z) => (x, y, z + (((x * x) + (y * y)) / 180)))), StringComparison.Ordinal);
    }

    [Fact]
    public void A_reading_slightly_below_zero_is_zero() =>
        AssertHot(Read([Header, .. Readings[..^1], "15,15,34,-0.0004"]));

    [Theory]
    [InlineData(0, "")]
    [InlineData(35, "scan-points-missing")]
    public void An_area_scan_may_lack_its_corners(double peakAt, string codes)
    {
        Sar sar = Gaussian(3, peakAt, peakAt);
        double[] lines = Around(0, 15, 9);
        Scan area =
            Read([Header, .. from x in lines from y in lines where double.Hypot(
                x, y) < 70 select $"{x},{y},4,{sar(x, y, 4)}"], isArea: true);
        AssessedStudy study = Assess(new Measurement { Area = area, Zooms = [ZoomOf(sar, peakAt, peakAt)] });

        Close.Relative(1.088, study.Governing.Methods[2].SarWKg!.Value, 2e-3);
        Assert.Equal(codes, string.Join(' ', study.Warnings.Codes()));
    }

    [Fact]
    public void A_file_that_was_cut_short_is_not_taken_for_one_without_corners() =>
        Assert.Contains("is missing", Refusal(() => Read([Header, .. Readings[..^14]])), StringComparison.Ordinal);

    [Fact]
    public void Scans_that_the_memory_cannot_hold_are_refused_with_a_budget_that_will_do()
    {
        string path = lab.Write([Header, .. Readings]);
        string refusal = Assert.Throws<MachineException>(
            () => ScanReader.Read(path, new ScanOptions { Budget = new ScanBudget(32 << 20) })).Message;
        long advised = long.Parse(refusal.Split("--memory ")[1].Split('M')[0], null);

        AssertHot(ScanReader.Read(path, new ScanOptions { Budget = new ScanBudget(advised << 20) }));
    }

    private static string Refusal(Func<Scan> read) => Assert.Throws<InputException>(read).Message;

    private static void AssertHot(Scan scan, double tolerance = 1e-3) =>
        Assert.All(Judge(scan).Cubes.Zip([1.889, 1.088]), pair =>
            Close.Relative(pair.Second, pair.First.SarWKg, tolerance));

    private Scan Read(IEnumerable<string> lines, bool isArea = false) =>
        ScanReader.Read(lab.Write(lines), new ScanOptions { IsArea = isArea });

    private Scan Moved(Func<double, double, double, (double X, double Y, double Z)> place) => Read(
        [Header, .. from x in Lines from y in Lines from z in Planes let at =
            place(x, y, z) select $"{at.X},{at.Y},{at.Z},{Hot(x, y, z)}"]);
}
