using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scans;

/// <summary>
/// A warning that bears on the value. How far it bears is worked out for all of a result's doubts together.
/// </summary>
/// <param name="Warning">What to say.</param>
/// <param name="IsSlight">Sound measurements show as much, so it is said only where it could turn a pass.</param>
internal sealed record Doubt(Warning Warning, bool IsSlight = false)
{
    /// <summary>Two measurements of one thing that differ by more than this factor cannot both be sound.</summary>
    public const double GrossRatio = 1.25;

    /// <summary>A device's drift and the probe's noise explain this factor between two of them.</summary>
    public const double OrdinaryRatio = 1.06;

    public Doubt(WarningCode code, string text, bool isSlight = false)
        : this(new Warning(code, text), isSlight)
    {
    }

    /// <summary>The larger of two values over the smaller.</summary>
    public static double Apart(double a, double b) => a == b ? 1 : Math.Max(a, b) / Math.Min(a, b);

    /// <summary>The warnings for a result.</summary>
    /// <param name="doubts">All that bear on it.</param>
    /// <param name="judgedWKg">The result.</param>
    /// <param name="couldBeWKg">What it comes to when every doubt turns out for the worse.</param>
    /// <param name="limit">Null when there is no verdict.</param>
    public static IEnumerable<Warning> Weigh(IEnumerable<Doubt> doubts, double judgedWKg, double couldBeWKg, Limit? limit)
    {
        bool turnsPass = limit is not null && limit.Allows(judgedWKg) && !limit.Allows(couldBeWKg);
        double factor = couldBeWKg > judgedWKg && (judgedWKg > 0 || turnsPass) ? couldBeWKg / judgedWKg : 1;
        return doubts
            .Where(doubt => turnsPass || !doubt.IsSlight)
            .Select(doubt => doubt.Warning with { DoubtFactor = factor });
    }
}
