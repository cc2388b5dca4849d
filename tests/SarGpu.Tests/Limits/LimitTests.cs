using System.Text.Json;
using SarGpu.Compute.Model;
using SarGpu.Formats.Shards;

namespace SarGpu.Tests.Limits;

public sealed class LimitTests
{
    [Theory]
    [InlineData("Japan", "Head", 2, 10, 10)]
    [InlineData("Icnirp", "Trunk", 2, 10, 10)]
    [InlineData("Icnirp", "Limbs", 4, 20, 10)]
    [InlineData("Fcc", "Head", 1.6, 8, 1)]
    [InlineData("Fcc", "Limbs", 4, 20, 10)]
    [InlineData("Ised", "Trunk", 1.6, 8, 1)]
    [InlineData("Ised", "Limbs", 4, 20, 10)]
    public void Limits_have_their_values_and_masses(string regulation, string region, double publicWKg, double occupationalWKg, double massG)
    {
        var limit = new Limit(Enum.Parse<Regulation>(regulation), Enum.Parse<BodyRegion>(region));

        Assert.Equal((publicWKg, massG / 1000), (limit.SarWKg, limit.MassKg));
        Assert.Equal(occupationalWKg, (limit with { Exposure = Exposure.Occupational }).SarWKg);
    }

    [Theory]
    [InlineData(0.16, 10, false)]
    [InlineData(0.1 + 1.3 + 0.2, 0, false)]
    [InlineData(1.60001, 0, true)]
    [InlineData(16, -10, true)]
    public void The_margin_is_in_decibels_and_the_limit_itself_passes(double peakWKg, double marginDb, bool exceeded)
    {
        Verdict verdict = new Limit(Regulation.Fcc).Judge(peakWKg);

        Assert.Equal(marginDb, verdict.MarginDb, 1e-4);
        Assert.Equal(exceeded, verdict.Exceeded);
    }

    [Theory]
    [InlineData(1, 1, "Within", "within the limit by 3.01 dB")]
    [InlineData(1, 2, "Within", "within the limit by 3.01 dB")]
    [InlineData(0, 1, "Within", "within the limit")]
    [InlineData(1, 2.01, "Inconclusive", "INCONCLUSIVE: the true value could be over the limit, because of no-tissue")]
    [InlineData(0, double.PositiveInfinity, "Inconclusive", "INCONCLUSIVE: the true value could be over the limit, because of no-tissue")]
    [InlineData(4, 10, "Exceeded", "EXCEEDS the limit by 3.01 dB")]
    public void A_doubt_withholds_a_pass_only_if_it_reaches_the_limit(double peakWKg, double factor, string outcome, string text)
    {
        var doubt = new Warning(WarningCode.NoTissue, "") { DoubtFactor = factor };

        Verdict verdict = new Limit(Regulation.Icnirp).Judge(peakWKg, [doubt, doubt, new Warning(WarningCode.NoLimit, "")]);

        Assert.Equal((Enum.Parse<Finding>(outcome), text), (verdict.Finding, verdict.ToString()));
        Assert.Equal(outcome == "Inconclusive" ? [WarningCode.NoTissue] : [], verdict.Doubts);
    }

    [Fact]
    public void An_accepted_doubt_lets_the_verdict_go_on_and_stays_on_the_record()
    {
        var limit = new Limit(Regulation.Icnirp) { Accepted = [WarningCode.NoTissue, WarningCode.NoLimit] };
        Warning accepted = new(WarningCode.NoTissue, "") { DoubtFactor = 3 }, other = accepted with { Code = WarningCode.PeakAtScanEdge };

        Verdict verdict = limit.Judge(1, [accepted]);

        Assert.Equal((Finding.Within, "within the limit by 3.01 dB (accepted: no-tissue)"), (verdict.Finding, verdict.ToString()));
        Assert.Equal([WarningCode.NoTissue], verdict.Doubts);
        Assert.Equal([WarningCode.PeakAtScanEdge], limit.Judge(1, [accepted, other]).OpenDoubts);
        Assert.Equal(Finding.Exceeded, limit.Judge(3, [accepted]).Finding);
    }

    [Theory]
    [InlineData(85e3, "frequency-below-range")]
    [InlineData(100e3, "induced-field-not-judged")]
    [InlineData(6.78e6, "induced-field-not-judged")]
    [InlineData(13.56e6, null)]
    [InlineData(6e9, null)]
    [InlineData(28e9, "frequency-above-range")]
    public void Frequencies_at_which_SAR_is_not_the_whole_verdict_are_named(double frequencyHz, string? code) =>
        Assert.Equal(code is null ? [] : [code], Limit.Warnings([900e6, null, frequencyHz]).Codes());

    [Fact]
    public void A_limit_in_a_part_of_the_first_release_accepts_no_doubt()
    {
        Limit? limit = JsonSerializer.Deserialize("""{"Regulation":2,"Region":2,"Exposure":0}""", PartJson.Default.Limit);

        Assert.Equal(new Limit(Regulation.Fcc, BodyRegion.Limbs), limit);
        Assert.Empty(limit!.Accepted);
    }
}
