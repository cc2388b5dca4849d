namespace SarGpu.Compute.Model;

/// <summary>A limit on peak spatial-average SAR.</summary>
internal sealed record Limit(Regulation Regulation, BodyRegion Region = BodyRegion.Head, Exposure Exposure = Exposure.Public)
{
    /// <summary>Below this the regulations set no limit on SAR.</summary>
    public const double LowestFrequencyHz = 100e3;

    /// <summary>Up to this nerve stimulation matters as well as heating.</summary>
    public const double HighestStimulatingFrequencyHz = 10e6;

    /// <summary>Above this the regulations limit power density in place of local SAR.</summary>
    public const double HighestFrequencyHz = 6e9;

    /// <summary>The doubts despite which the user asks for a verdict. Parts of the first release have none.</summary>
    public IReadOnlyList<WarningCode> Accepted
    {
        get => field ?? [];
        init => field = value is { Count: > 0 } ? value : null;
    }

    /// <summary>Set when the whole-body average is to be judged too.</summary>
    public WholeBodyMass? WholeBody { get; init; }

    public double WholeBodySarWKg => Exposure == Exposure.Occupational ? 0.4 : 0.08;

    public double MassKg => IsOverOneGram ? 0.001 : 0.01;

    public double SarWKg => (Region == BodyRegion.Limbs ? 4 : IsOverOneGram ? 1.6 : 2) * (Exposure == Exposure.Occupational ? 5 : 1);

    private bool IsOverOneGram => Regulation is Regulation.Fcc or Regulation.Ised && Region != BodyRegion.Limbs;

    /// <summary>Sums of reported values carry rounding: 0.4 + 0.8 + 0.4 must not exceed 1.6.</summary>
    public bool Allows(double sarWKg) => sarWKg <= SarWKg * (1 + 1e-12);

    /// <param name="peakWKg">The peak average over <see cref="MassKg"/>.</param>
    /// <param name="warnings">All that the result carries. Those that could put the peak over the limit withhold a pass.</param>
    /// <param name="wholeBody">The whole-body average, if that is judged too.</param>
    public Verdict Judge(double peakWKg, IEnumerable<Warning>? warnings = null, WholeBodySar? wholeBody = null)
    {
        bool IsKept(double factor) => Allows(peakWKg * factor) && wholeBody?.IsAllowed(factor) != false;
        return new Verdict(this, peakWKg)
        {
            WholeBody = wholeBody,
            Doubts = warnings is null || !IsKept(1)
                ? []
                : [.. warnings.Where(warning => !IsKept(warning.DoubtFactor)).Select(warning => warning.Code).Distinct()],
        };
    }

    /// <summary>What a verdict on SAR leaves unjudged at these frequencies.</summary>
    public static IEnumerable<Warning> Warnings(IEnumerable<double?> frequenciesHz)
    {
        double[] statedHz = [.. frequenciesHz.OfType<double>().Where(frequencyHz => frequencyHz > 0)];
        if (statedHz.Any(frequencyHz => frequencyHz < LowestFrequencyHz))
        {
            yield return new Warning(
                WarningCode.FrequencyBelowRange,
                "Below 100 kHz SAR limits do not apply, so a verdict on SAR does not show compliance. "
                + "Assess the induced electric field.");
        }

        if (statedHz.Any(frequencyHz => frequencyHz is >= LowestFrequencyHz and <= HighestStimulatingFrequencyHz))
        {
            yield return new Warning(
                WarningCode.InducedFieldNotJudged,
                "Up to 10 MHz a regulation may limit the induced electric field as well as SAR, and this verdict is "
                + "on SAR alone. Assess that field too.");
        }

        if (statedHz.Any(frequencyHz => frequencyHz > HighestFrequencyHz))
        {
            yield return new Warning(
                WarningCode.FrequencyAboveRange,
                "Above 6 GHz exposure is limited by power density, so a verdict on SAR alone does not show compliance.");
        }
    }

    public override string ToString()
    {
        string regulation = Regulation == Regulation.Japan ? "Japan" : Regulation.ToString().ToUpperInvariant();
        string region = Region == BodyRegion.Limbs ? "limbs" : "head and trunk";
        return FormattableString.Invariant($"{SarWKg} W/kg over {MassKg * 1000} g ({regulation}, {region}, {Exposure.ToString().ToLowerInvariant()})");
    }
}
