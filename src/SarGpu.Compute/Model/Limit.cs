namespace SarGpu.Compute.Model;

internal enum Regulation
{
    Japan,
    Icnirp,
    Fcc,
    Ised,
}

/// <summary>The head and the trunk share a limit.</summary>
internal enum BodyRegion
{
    Head,
    Trunk,
    Limbs,
}

internal enum Exposure
{
    Public,
    Occupational,
}

/// <summary>A limit on peak spatial-average SAR.</summary>
internal sealed record Limit(Regulation Regulation, BodyRegion Region = BodyRegion.Head, Exposure Exposure = Exposure.Public)
{
    /// <summary>Above this the regulations limit power density in place of local SAR.</summary>
    public const double HighestFrequencyHz = 6e9;

    public double MassKg => IsOverOneGram ? 0.001 : 0.01;

    public double SarWKg => (Region == BodyRegion.Limbs ? 4 : IsOverOneGram ? 1.6 : 2) * (Exposure == Exposure.Occupational ? 5 : 1);

    private bool IsOverOneGram => Regulation is Regulation.Fcc or Regulation.Ised && Region != BodyRegion.Limbs;

    /// <param name="peakWKg">The peak average over <see cref="MassKg"/>.</param>
    public Verdict Judge(double peakWKg) => new(this, peakWKg);

    /// <summary>A warning when any of the frequencies is beyond the reach of SAR limits.</summary>
    public static IEnumerable<Warning> Warnings(IEnumerable<double?> frequenciesHz) => frequenciesHz.Any(frequencyHz => frequencyHz > HighestFrequencyHz)
        ? [new Warning(
            WarningCode.FrequencyAboveRange,
            "Above 6 GHz exposure is limited by power density, so a verdict on SAR alone does not show compliance.")]
        : [];

    public override string ToString()
    {
        string regulation = Regulation == Regulation.Japan ? "Japan" : Regulation.ToString().ToUpperInvariant();
        string region = Region == BodyRegion.Limbs ? "limbs" : "head and trunk";
        return FormattableString.Invariant($"{SarWKg} W/kg over {MassKg * 1000} g ({regulation}, {region}, {Exposure.ToString().ToLowerInvariant()})");
    }
}

/// <summary>A peak against its limit. A peak that equals the limit passes.</summary>
internal sealed record Verdict(Limit Limit, double SarWKg)
{
    /// <summary>10 log₁₀(limit / peak): negative when the limit is exceeded, and infinite for a peak of zero.</summary>
    public double MarginDb => 10 * Math.Log10(Limit.SarWKg / SarWKg);

    /// <summary>Sums of reported values carry rounding: 0.4 + 0.8 + 0.4 must not exceed 1.6.</summary>
    public bool Exceeded => !(SarWKg <= Limit.SarWKg * (1 + 1e-12));

    public override string ToString() => SarWKg == 0
        ? "within the limit"
        : FormattableString.Invariant($"{(Exceeded ? "EXCEEDS the limit by" : "within the limit by")} {Math.Abs(MarginDb):F2} dB");
}
