namespace SarGpu.Compute.Model;

internal enum Finding
{
    Within,
    Exceeded,

    /// <summary>The computed SAR is within the limit, but the data shows that the true one could be over it.</summary>
    Inconclusive,
}

/// <summary>A peak against its limit. A peak that equals the limit passes.</summary>
internal sealed record Verdict(Limit Limit, double SarWKg)
{
    /// <summary>The warnings by which a peak within the limit could truly be over it, accepted or not.</summary>
    public IReadOnlyList<WarningCode> Doubts { get; init; } = [];

    /// <summary>The doubts that the user has overridden.</summary>
    public IReadOnlyList<WarningCode> Accepted => [.. Doubts.Intersect(Limit.Accepted)];

    /// <summary>The doubts that withhold a pass.</summary>
    public IReadOnlyList<WarningCode> OpenDoubts => [.. Doubts.Except(Limit.Accepted)];

    /// <summary>10 log₁₀(limit / peak): negative when the limit is exceeded, and infinite for a peak of zero.</summary>
    public double MarginDb => 10 * Math.Log10(Limit.SarWKg / SarWKg);

    /// <summary>Null unless the whole-body limit is judged too.</summary>
    public WholeBodySar? WholeBody { get; init; }

    public bool Exceeded => !Limit.Allows(SarWKg) || WholeBody?.IsAllowed() == false;

    public Finding Finding => Exceeded ? Finding.Exceeded : OpenDoubts.Count > 0 ? Finding.Inconclusive : Finding.Within;

    public override string ToString()
    {
        string margin = SarWKg == 0 ? "" : FormattableString.Invariant($" by {Math.Abs(MarginDb):F2} dB");
        string accepted = Accepted.Count == 0 ? "" : $" (accepted: {Names(Accepted)})";
        return Finding switch
        {
            Finding.Exceeded when Limit.Allows(SarWKg) => FormattableString.Invariant(
                $"within the local limit{margin}, but the body EXCEEDS the whole-body limit by {-WholeBody!.MarginDb:F2} dB"),
            Finding.Exceeded => $"EXCEEDS the limit{margin}",
            Finding.Within => $"within the limit{margin}{accepted}",
            _ => $"INCONCLUSIVE: the true value could be over the limit, because of {Names(OpenDoubts)}{accepted}",
        };
    }

    private static string Names(IEnumerable<WarningCode> codes) => string.Join(", ", codes.Select(Warning.NameOf));
}
