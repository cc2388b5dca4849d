using SarGpu.Compute.Model;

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
}
