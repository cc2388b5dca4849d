using SarGpu.Compute.Model;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Scans;
using static SarGpu.Tests.Scans.Bench;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

/// <summary>The measurements of a study, held against each other. The limit is 2 W/kg over 10 g.</summary>
public sealed class StudyDoubtTests : IDisposable
{
    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Theory]
    [InlineData(1.4, 1, "Exceeded", "")]
    [InlineData(1.4, 0.5, "Inconclusive", "volume-mismatch")]
    [InlineData(1.3, 0.85, "Inconclusive", "volume-mismatch")]
    [InlineData(1, 0.5, "Within", "volume-mismatch")]
    [InlineData(1, 0.85, "Within", "")]
    public void A_volume_scan_at_a_lower_power_withholds_a_pass_that_the_other_scans_would_not_give(
        double power, double volumePower, string finding, string codes)
    {
        // The sample's bands give 1.59 W/kg together.
        Measurement[] bands = [.. StudyReader.Read(Path.Combine(SampleFolder, "study.toml")).Tests
            .Select(test => test.Measurement.Scaled(power))];

        Expect(finding, codes, Assess(bands[0], bands[1] with { Volume = bands[1].Volume!.Scaled(volumePower) }));
    }

    [Fact]
    public void Methods_twelve_percent_apart_far_below_the_limit_are_a_plain_pass()
    {
        // Methods 1, 3 and 4 give 0.45, 0.45 and 0.40 W/kg.
        static Measurement Measured(Sar sar) => Everything(sar) with { Volume = VolumeOf(sar).Scaled(0.41 / 0.46) };

        Expect("Within", "", Assess(Measured(Spot(0, 0, 0.43)), Measured(Spot(0, 0, 0.02))));
    }

    [Fact]
    public void Doubts_about_two_bands_add_up_but_not_if_the_bands_lie_apart()
    {
        Measurement Halved(double x0) =>
            new() { Area = AreaOf(Spot(x0, 0, 1.1, 9)), Zooms = [ZoomOf(Spot(x0, 0, 0.55, 9), x0)] };

        Expect("Inconclusive", "area-zoom-mismatch", Assess(Halved(0), Halved(1)));
        Expect("Within", "area-zoom-mismatch", Assess(Halved(-25), Halved(25)));
    }

    [Fact]
    public void A_doubt_counts_in_a_condition_that_does_not_govern()
    {
        AssessedStudy study = Assess(
            Together("left", new Measurement { Sar10gWKg = 0.9 }),
            Together("right", new Measurement { Zooms = [ZoomOf(Spot(0, 0, 2.2)).Reversed()] }));

        Assert.Equal("left", study.Governing.Name);
        Expect("Inconclusive", "depth-reversed", study);
    }

    [Fact]
    public void Method_4_does_not_overrule_method_3_where_it_did_not_look()
    {
        // Each band has a lesser peak at (30, 30), where together they give 2.080 W/kg.
        Measurement Band(double x0, double y0, Region? volume)
        {
            Sar sar = (x, y, z) => Gaussian(5.4, x0, y0, 11)(x, y, z) + Gaussian(3.2, 30, 30, 11)(x, y, z);
            double[] Lines(double first, double length) => Steps(first, 5, (int)Math.Round(length / 5) + 1);
            return new Measurement
            {
                Area = AreaOf(sar, 11),
                Zooms = [ZoomOf(sar, x0, y0)],
                Volume = volume is { } box
                    ? Measure(sar, Lines(box.X0Mm, box.WidthMm), Lines(box.Y0Mm, box.HeightMm), Steps(4, 5, 7))
                    : null,
            };
        }

        AssessedStudy Study(Region? volume) => Assess(Band(-30, 0, volume), Band(0, -45, volume));
        AssessedStudy before = Study(null), narrow = Study(new Region(-45, 15, -60, 15)), after =
            Study(before.Governing.ProposedGrid!.Region);

        Expect("Inconclusive", "volume-misses-peak", narrow);
        Assert.Equal(before.Governing.ProposedGrid.Region, narrow.Governing.ProposedGrid!.Region);
        Expect("Exceeded", "", after);
        Close.Relative(2.080, after.Governing.Methods[3].SarWKg!.Value, 3e-3);
    }

    [Fact]
    public void A_device_that_moved_before_a_volume_scan_gives_no_pass()
    {
        Measurement still = Everything(Spot(0, 0, 1.1, 9));

        Expect("Inconclusive", "volume-mismatch", Assess(still, still with { Volume = VolumeOf(Spot(14, 0, 1.1, 9)) }));
    }

    [Fact]
    public void Volume_scans_that_decay_too_fast_make_the_methods_disagree()
    {
        Sar spot = Spot(0, 0, 1.05);
        Measurement band =
            Everything(spot) with { Volume = VolumeOf((x, y, z) => spot(x, y, z) * Math.Exp((4 - z) / 25)) };

        Expect("Inconclusive", "methods-disagree", Assess(band, band));
    }

    [Fact]
    public void Zoom_scans_that_overlap_are_held_against_each_other()
    {
        Sar spot = Spot(0, 0, 1);

        Expect("Within", "zooms-mismatch", Assess(
            new Measurement { Zooms = [ZoomOf(spot), ZoomOf(spot, 2).Scaled(0.5)] }));
    }

    [Theory]
    [InlineData(1.0, "Within", "")]
    [InlineData(1.15, "Within", "")]
    [InlineData(0.5, "Within", "stated-value-mismatch")]
    [InlineData(1.4, "Inconclusive", "stated-value-mismatch")]
    public void A_stated_value_is_held_against_the_scans(double statedWKg, string finding, string codes) =>
        Expect(finding, codes, Assess(
            Everything(Spot(0, 0, 1)) with { Sar10gWKg = statedWKg }, Everything(Spot(0, 0, 0.7))));

    [Fact]
    public void A_band_above_the_sum_of_all_is_named() =>
        Assert.Contains("band-exceeds-sum", Assess(Everything(Spot(0, 0, 1)) with { Sar10gWKg = 1.5 }).Warnings.Codes());

    [Fact]
    public void Values_for_1_g_and_10_g_that_are_swapped_give_no_pass() => Expect(
        "Inconclusive",
        "stated-value-mismatch",
        Assess(new Limit(Regulation.Fcc), Together("all", new Measurement { Sar1gWKg = 0.9, Sar10gWKg = 1.8 })));

    [Fact]
    public void A_higher_peak_without_a_zoom_scan_counts_when_peaks_are_added()
    {
        Sar both = (x, y, z) => Gaussian(2.9, -30, 0, 9)(x, y, z) + Gaussian(3.9, 30, 0, 9)(x, y, z);

        Expect(
            "Inconclusive",
            "peak-without-zoom",
            Assess(new Measurement { Area = AreaOf(both), Zooms = [ZoomOf(both, -30)] },
                new Measurement { Sar10gWKg = 1.1 }));
    }

    [Theory]
    [InlineData(1.2, "Within", "")]
    [InlineData(1.7, "Inconclusive", "condition-not-assessed")]
    public void A_condition_without_a_method_withholds_a_pass_if_its_values_are_too_high_already(
        double sar10g, string finding, string codes) => Expect(
        finding,
        codes,
        Assess(
            new Limit(Regulation.Fcc),
            Together("left", new Measurement { Sar1gWKg = 0.3 }),
            Together("right", new Measurement { Sar10gWKg = sar10g })));

    [Theory]
    [InlineData(0.7, "", "Inconclusive", "channels-not-combined", 1)]
    [InlineData(0.4, "", "Within", "", 1)]
    [InlineData(0.7, "state = 'other'", "Within", "", 0)]
    public void Channels_that_no_condition_adds_to_each_other_are_outstanding(
        double highest, string state, string finding, string codes, int listed)
    {
        AssessedStudy study = Read($$"""
            limit = "icnirp"
            band = [{ name = "A", channels_mhz = [1922, 1950, 1977] }, { name = "W", channels_mhz = [2412, 2442, 2472] }]
            [[condition]]
            position = "left"
            band = [{ name = "A", sar_10g = 1.0 }, { name = "W", sar_10g = 0.2 }]
            [[condition]]
            position = "left"
            band = [{ name = "A", channel = 1922, sar_10g = 1.5 }, { name = "W", channel = 2412, sar_10g = 0.2 }]
            [[condition]]
            position = "left"
            {{state}}
            band = [{ name = "A", channel = 1977, sar_10g = 0.9 }, { name = "W", channel = 2472, sar_10g = {{highest}} }]
            """);

        Expect(finding, codes, study);
        Assert.Equal(listed, study.Outstanding.Count(text => text.StartsWith(
            $"left, A at 1922 MHz with W at 2472 MHz: no condition has these channels together, and they would give "
                + $"{1.5 + highest:G4} W/kg",
            StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("frequency_mhz = 1950\nrange_mhz = [2412, 2472]", "frequency-outside-channels")]
    [InlineData("channels_mhz = [6115, 6475]", "frequency-above-range")]
    public void The_frequencies_of_channels_count(string keys, string code) =>
        Expect("Within", code, Read($"limit = 'icnirp'\n[[band]]\n{keys}\nsar_10g = 0.1"));

    [Fact]
    public void A_study_without_a_limit_or_with_unlike_bands_has_its_codes()
    {
        Sar strong = Spot(0, 0, 0.5), weak = Spot(0, 0, 0.01);
        string band = "[[band]]\nfrequency_mhz = 1950\n", deeper =
            lab.Scan(weak, Around(0, 10, 7), Around(0, 10, 7), [4]);
        Study study = StudyReader.Read(lab.Write(
            [$"rules = 'japan-2011'\n{band}{lab.Area(strong)}{lab.Zoom(strong, 0)}{band}area = "
                + $"'{deeper}'\n{lab.Zoom(weak, 0)}"], "toml"));

        Assert.Equal(
            ["no-limit", "bands-share-frequency", "area-depths-differ"], Assessment.Run(study, null).Warnings.Codes());
        Assert.Contains("mass-differs-from-limit", Assessment.Run(study with { Limit = Icnirp }, 0.001).Warnings.Codes());
    }

    [Fact]
    public void One_sentence_says_whether_more_measurements_are_needed()
    {
        AssessedStudy sample = Assessment.Run(StudyReader.Read(Path.Combine(SampleFolder, "study.toml")), null);

        Assert.Equal(
            "No more measurements are needed: methods 1 and 3 would call for more channels, but method 4 decides and "
                + "calls for none.",
            sample.NextStep);
        Assert.Equal("from volume scans", sample.Governing.Maps()!.What);
        Assert.Equal("No more measurements are needed.", Assess(new Measurement { Sar10gWKg = 0.5 }).NextStep);
        Assert.StartsWith("More measurements are needed", Assess(
            new Measurement { Sar10gWKg = 1.5 }).NextStep, StringComparison.Ordinal);
    }

    /// <summary>The finding, and a code that must be among the warnings; for none, there must be no warning.</summary>
    private static void Expect(string finding, string code, AssessedStudy study)
    {
        Assert.True(
            study.Verdict!.Finding == Enum.Parse<Finding>(finding)
                && (code == "" ? study.Warnings.Count == 0 : study.Warnings.Codes().Contains(code)),
            $"{study.Verdict.SarWKg} W/kg, {study.Verdict}\n{string.Join('\n', study.Warnings)}");
    }

    private AssessedStudy Read(string study) => Assessment.Run(StudyReader.Read(lab.Write([study], "toml")), null);
}
