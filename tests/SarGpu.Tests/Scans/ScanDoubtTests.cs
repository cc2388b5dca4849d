using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Scans;
using static SarGpu.Tests.Scans.Bench;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

/// <summary>What one scan shows to be wrong with itself.</summary>
public sealed class ScanDoubtTests
{
    private static readonly Limit Fcc = new(Regulation.Fcc);
    private static readonly Sar Hot = Gaussian(3, 1.3, -2.1);

    [Fact]
    public void Reversed_depth_withholds_a_pass_only_if_the_scan_turned_round_could_exceed_the_limit()
    {
        // The right way up it gives 1.97 W/kg over 1 g and 1.0 over 10 g.
        Scan flipped = ScanReader.Read(Path.Combine(SampleFolder, "1950_zoom.csv"), new ScanOptions()).Reversed();

        Assert.Contains("depth-reversed", Judge(flipped).Warnings.Codes());
        Assert.Equal(Finding.Within, Judge(flipped).Verdict!.Finding);
        Assert.Equal(Finding.Inconclusive, Judge(flipped, Fcc).Verdict!.Finding);
        Assert.Contains(WarningCode.DepthReversed, Judge(flipped, Fcc).Verdict!.Doubts);
    }

    [Theory]
    [InlineData(5, 5, 9, 0)]
    [InlineData(0, 0, 4, 0)]
    [InlineData(0, 0, 4, 0.5)]
    [InlineData(0, -5, 14, 0.1)]
    [InlineData(15, -15, 4, 0)]
    [InlineData(0, 0, 34, 0)]
    public void A_dropped_reading_is_named_with_the_value_that_it_should_have(
        double x0, double y0, double z0, double factor)
    {
        Scan scan = ZoomOf(Hot).Dropped((x, y, z) => (x, y, z) == (x0, y0, z0), factor);

        Warning warning = Assert.Single(Judge(scan).Warnings, warning => warning.CodeName == "reading-dropped");
        Assert.Contains($"at ({x0}, {y0}, {z0}) mm", warning.Text, StringComparison.Ordinal);
        Assert.Contains($"imply {Hot(x0, y0, z0):G3}.", warning.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_lost_row_plane_or_column_is_found_too()
    {
        Func<double, double, double, bool>[] losses =
            [(_, y, z) => y == 0 && z == 4, (_, _, z) => z == 14, (x, y, _) => x == 0 && y == 0];
        Scan sound = ZoomOf(Hot);
        foreach (Func<double, double, double, bool> lost in losses)
        {
            var review = new ScanReview(sound.Dropped(lost), null);

            Assert.Equal(WarningCode.ReadingDropped, Assert.Single(review.Doubts).Warning.Code);
            Assert.Equal(sound.SarWKg, review.Mended.SarWKg, (a, b) => Math.Abs(a - b) < 1e-9);
        }
    }

    [Fact]
    public void The_nulls_of_a_field_are_not_dropped_readings()
    {
        Sar[] fields =
        [
            (x, y, z) => Hot(x, y, z) * Math.Pow(Math.Sin(Math.PI * x / 30), 2),
            (x, y, z) => Hot(x, y, z) * Math.Pow(Math.Sin(Math.PI * (x + y) / 40), 2),
            (x, y, z) => Hot(x, y, z) * Math.Pow(Math.Sin(Math.PI * (x - (0.15 * (z - 4))) / 30), 2),
            (x, y, z) => Hot(x, y, z) * ((x * x) + (y * y)) / 200,
        ];

        Assert.All(fields, field => Assert.Empty(new ScanReview(VolumeOf(field), null).Doubts));
    }

    [Theory]
    [InlineData(0, 0.0012)]
    [InlineData(0, 0.01)]
    [InlineData(0.03, 0.002)]
    [InlineData(0.3, 0.005)]
    public void A_scan_at_the_noise_floor_passes_without_a_new_warning(double peakWKg, double floorWKg)
    {
        var random = new Random(7);
        for (int trial = 0; trial < 10; trial++)
        {
            ScanPeaks peaks = Judge(ZoomOf(Gaussian(peakWKg, 0, 0)).Noisy(random, 0.02, floorWKg), Fcc);

            Assert.Equal(Finding.Within, peaks.Verdict!.Finding);
            Assert.All(peaks.Warnings, warning =>
                Assert.Matches("touches the side|too coarse for this peak", warning.Text));
        }
    }

    [Fact]
    public void Noise_with_zeros_in_it_is_not_extrapolated_to_a_peak()
    {
        var random = new Random(11);
        for (int trial = 0; trial < 100; trial++)
        {
            Scan noise = ZoomOf((_, _, _) => 0).Noisy(random, 0, 0.0012);

            Assert.InRange(CubeSearch.Find(new InterpolatedScan(noise), 0.001).SarWKg, 0, 3 * noise.SarWKg.Max());
        }
    }

    [Theory]
    [InlineData(6, 0, 1.8, "Within")]
    [InlineData(20, 0, 1.0, "Within")]
    [InlineData(12, 0, 2.05, "Inconclusive")]
    [InlineData(-25, 0, 2.05, "Inconclusive")]
    [InlineData(18, -18, 2.05, "Inconclusive")]
    public void A_peak_outside_the_scan_withholds_a_pass_if_the_flank_leads_over_the_limit(
        double x0, double y0, double sar10g, string finding)
    {
        ScanPeaks peaks = Judge(ZoomOf(Spot(x0, y0, sar10g)));

        Assert.Contains("peak-at-scan-edge", peaks.Warnings.Codes());
        Assert.Equal(Enum.Parse<Finding>(finding), peaks.Verdict!.Finding);
        Assert.InRange(peaks.Cubes[1].CouldBeWKg, 0.99 * sar10g, 1.6 * sar10g);
    }

    [Fact]
    public void A_flank_at_the_side_counts_though_the_best_cube_is_elsewhere()
    {
        (Sar inside, Sar outside) = (Spot(-12, 0, 1.5, sigma: 9), Spot(34, 0, 2.4, sigma: 9));
        ScanPeaks peaks = Judge(VolumeOf((x, y, z) => inside(x, y, z) + outside(x, y, z)));

        Assert.False(peaks.Cubes[1].TouchesSide);
        Assert.Equal([WarningCode.PeakAtScanEdge], peaks.Verdict!.Doubts);
    }

    [Theory]
    [InlineData(2450, "Fcc", 8, 4, "lateral-steps-too-coarse scan-too-small")]
    [InlineData(2450, "Icnirp", 8, 4, "scan-too-small")]
    [InlineData(2450, "Fcc", 5, 7, "")]
    [InlineData(1950, "Fcc", 8, 5, "")]
    [InlineData(5800, "Fcc", 4, 7, "")]
    [InlineData(3500, "Fcc", 4, 7, "scan-too-small")]
    [InlineData(3500, "Icnirp", 4, 7, "")]
    public void The_grid_is_held_to_the_rules_of_the_limit_without_withholding_a_pass(
        double megahertz, string regulation, double step, int points, string codes)
    {
        Scan scan = Measure(Gaussian(1, 0, 0), Around(0, step, points), Around(0, step, points), Steps(2, 2, 16));
        ScanPeaks peaks =
            ScanPeaks.Of(scan, [0.001, 0.01], megahertz * 1e6, new Limit(Enum.Parse<Regulation>(regulation)));

        Assert.Equal(codes, string.Join(' ', peaks.Warnings.Codes()));
        Assert.Equal(Finding.Within, peaks.Verdict!.Finding);
    }

    [Fact]
    public void Deep_coarse_and_unresolved_scans_have_their_codes() => Assert.Equal(
        ["depth-steps-too-coarse", "first-point-too-deep", "peak-unresolved"],
        ScanChecks.Warnings(Measure(Hot, Around(0, 5, 7), Around(0, 5, 7), Steps(7, 15, 4)), null).Codes());
}
