using System.Text.Json;
using SarGpu.Compute.Multiband;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

/// <summary>Each difference between the rule sets, and each threshold from either side. The limit is 2 W/kg over 10 g.</summary>
public sealed class RuleSetTests : IDisposable
{
    private const string Limit = "limit = 'japan'\n";
    private const string Band = "[[band]]\n";

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Theory]
    [InlineData(1.002, false)]
    [InlineData(1.003, true)]
    [InlineData(2.5, true)]
    public void Within_3_dB_of_the_limit_more_channels_are_called_for(double sum, bool required)
    {
        foreach (JsonElement json in Both($"{Limit}{Band}sar_10g = 0.5\n{Band}sar_10g = {sum - 0.5}"))
        {
            Assert.Equal(required, Method(json, 1).At("more_channels_required").GetBoolean());
            Assert.Equal(required ? 1 : 0, json.Texts("outstanding").Length);
        }
    }

    [Fact]
    public void Iec_calls_for_all_test_channels_and_japan_for_the_lowest_and_highest()
    {
        const string Wide = $"{Band}name = 'a'\nchannels_mhz = [700, 720, 740, 760, 780]\nsar_10g = 1.1\n";
        JsonElement[] centre = Both(Limit + Wide);
        JsonElement[] ends = Both($"{Limit}{Wide}{Band}name = 'a'\nchannel = 700\nsar_10g = 0.8\n{Band}name = 'a'\nchannel = 'highest'\nsar_10g = 1.3");

        Assert.Equal(["700 MHz", "720 MHz", "760 MHz", "780 MHz"], Missing(centre[0], 1));
        Assert.Equal(["700 MHz", "780 MHz"], Missing(centre[1], 1));
        Assert.Equal(["720 MHz", "760 MHz"], Missing(ends[0], 1));
        Assert.Empty(Missing(ends[1], 1));
        Assert.All(ends, json => Assert.Equal(1.3, json.Number("sar_w_kg")));
    }

    [Theory]
    [InlineData(996, 1004, 1)]
    [InlineData(994, 1006, 3)]
    [InlineData(951, 1049, 3)]
    [InlineData(949, 1051, 5)]
    public void A_range_has_more_test_channels_the_wider_it_is(double lowMhz, double highMhz, int count) =>
        Assert.Equal(count, ChannelPlan.Spanning(lowMhz, highMhz).All.Count);

    [Theory]
    [InlineData(1.399, true)]
    [InlineData(1.4, false)]
    public void Only_iec_keeps_method_2_below_70_percent_of_the_limit(double peak, bool underIec)
    {
        JsonElement[] both = Both($"{Limit}{Band}sar_10g = {peak}\n{lab.Area(Spot(-30, 0, peak))}{Band}sar_10g = 0.1\n{lab.Area(Spot(30, 0, 0.1))}");

        Assert.Equal([underIec, true], both.Select(json => Applies(json, 2)));
        Assert.Equal(peak, Method(both[1], 2).Number("sar_w_kg"));
    }

    [Theory]
    [InlineData(0.0499, true)]
    [InlineData(0.0501, false)]
    public void Method_2_needs_the_summed_area_scans_within_5_percent(double weak, bool applies) => Assert.All(
        Both($"{Limit}{Band}sar_10g = 1\n{lab.Area(Spot(0, 0, 1))}{Band}sar_10g = {weak}\n{lab.Area(Spot(0, 0, weak))}"),
        json => Assert.Equal(applies, Applies(json, 2)));

    [Fact]
    public void Only_iec_sums_the_area_scans_between_their_points()
    {
        // The strong band peaks between four points and reads 0.68 of its peak there, so the weak one adds 6.2 % at a point but 2.9 % at the true peak.
        JsonElement[] both = Both(
            $"{Limit}{Band}sar_10g = 1\n{lab.Area(Spot(7.5, 7.5, 1), step: 15)}{Band}sar_10g = 0.042\n{lab.Area(Spot(0, 0, 0.042), step: 15)}");

        Assert.Equal([true, false], both.Select(json => Applies(json, 2)));
        Assert.Equal(1 + (0.042 * Math.Exp(-112.5 / 288)), Method(both[0], 2).Number("area_peak_ratio"), 2e-3);
        Assert.Equal(1 + (0.042 / Math.Exp(-112.5 / 288)), Method(both[1], 2).Number("area_peak_ratio"), 1e-9);
    }

    [Theory]
    [InlineData(0.495, false)]
    [InlineData(0.507, true)]
    public void Only_iec_repeats_method_3_within_3_dB(double each, bool underIec)
    {
        string band = Band + lab.Area(Spot(0, 0, each)) + lab.Zoom(Spot(0, 0, each), 0);

        Assert.Equal([underIec, false], Both(Limit + band + band).Select(json => Method(json, 3).At("more_channels_required").GetBoolean()));
    }

    [Theory]
    [InlineData(0.3, true)]
    [InlineData(0.55, false)]
    public void Only_iec_screens_conditions_by_fast_sar(double areaOnly, bool screened)
    {
        // The spots decay over 12 mm, as a plane wave does in head liquid at 1950 MHz.
        JsonElement[] both = Both($"""
            {Limit}{Band}name = 'a'
            frequency_mhz = 1950
            [[condition]]
            position = 'cheek'
            band = [{"{"} name = 'a', sar_10g = 0.6 {"}"}]
            [[condition]]
            position = 'tilt'
            [[condition.band]]
            name = 'a'
            {lab.Area(Spot(3, 4, areaOnly))}
            """);

        Close.Relative(areaOnly, both[0].Number("conditions.1.sar_w_kg"), 0.02);
        Assert.Equal([screened, false], both.Select(json => json.At("conditions.1.screened_out").GetBoolean()));
        Assert.Equal([screened ? 0 : 1, 1], both.Select(json => json.Texts("outstanding").Length));
        Assert.False(Applies(both[1].At("conditions.1"), 1));
    }

    private static IEnumerable<string> Missing(JsonElement json, int method) =>
        Method(json, method).At("missing_channels").EnumerateArray().Select(missing => missing.Text("channel"));

    private JsonElement[] Both(string study) => [lab.Assess(study), lab.Assess(study, "--rules", "japan-2011")];
}
