using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using static System.FormattableString;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>Settles whether a suspected mistake could hide an excess, by computing the scene that the user may have meant.</summary>
internal static class Doubts
{
    /// <summary>
    /// The summary with a <see cref="Warning.DoubtFactor"/> on each warning whose other reading exceeds the limit. That costs a
    /// pass for each, and so is done only for a peak within the limit.
    /// </summary>
    public static AverageSummary Weigh(this AverageSummary summary, Limit? limit, Scene scene, IAveragingDevice backend, Resources resources)
    {
        if (limit is null || summary.Result.Averages.FirstOrDefault(average => average.MassKg == limit.MassKg)?.Peak is not { } peak
            || !limit.Allows(peak.AverageWKg))
        {
            return summary;
        }

        double PeakOf(Scene other)
        {
            var pass = new AveragingPass([limit.MassKg]) { Resources = resources, PeaksOnly = true };
            bool isSharded = summary.Shard is not null && other.Grid.Matches(scene.Grid);
            pass = isSharded ? pass with { Planes = (summary.Shard!.FirstPlane, summary.Shard.EndPlane) } : pass;
            return backend.Average(other, pass).Averages[0].Peak?.AverageWKg ?? 0;
        }

        return summary with { Assumptions = Weigh(summary.Assumptions, scene, limit, peak.AverageWKg, PeakOf, summary.Shard is null) };
    }

    /// <param name="warnings">Those of the job.</param>
    /// <param name="scene">What it computed.</param>
    /// <param name="limit">What it is judged by.</param>
    /// <param name="peakWKg">Its result.</param>
    /// <param name="peakOf">The result that another scene gives.</param>
    /// <param name="isWhole">Whether that is the whole body's, and so worth stating.</param>
    public static List<Warning> Weigh(
        IEnumerable<Warning> warnings, Scene scene, Limit limit, double peakWKg, Func<Scene, double> peakOf, bool isWhole = true)
    {
        Dictionary<WarningCode, double> otherPeaksWKg = [];
        Warning Weighed(Warning warning)
        {
            if (!otherPeaksWKg.TryGetValue(warning.Code, out double otherWKg))
            {
                otherWKg = otherPeaksWKg[warning.Code] = HighestPeak(scene, warning.Code, peakOf);
            }

            string figure = isWhole && double.IsFinite(otherWKg) ? Invariant($" The peak could then be {otherWKg:G4} W/kg.") : "";
            return limit.Allows(otherWKg)
                ? warning
                : warning with { Text = warning.Text + figure, DoubtFactor = Math.Max(warning.DoubtFactor, otherWKg / peakWKg) };
        }

        return [.. warnings.Select(Weighed)];
    }

    private static double HighestPeak(Scene scene, WarningCode code, Func<Scene, double> peakOf)
    {
        double highestWKg = 0;
        foreach (Func<Scene> other in OtherReadings.For(scene, code))
        {
            try
            {
                highestWKg = Math.Max(highestWKg, peakOf(other()));
            }
            catch (InputException)
            {
                // Where no body is left without the cells in doubt, nothing bounds the result. Other readings that fail are not meant.
                bool isOfBody = code is WarningCode.MetalCountedAsTissue or WarningCode.LosslessCountedAsTissue;
                highestWKg = isOfBody ? double.PositiveInfinity : highestWKg;
            }
        }

        return highestWKg;
    }
}
