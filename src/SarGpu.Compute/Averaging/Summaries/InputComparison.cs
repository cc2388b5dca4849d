using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using static System.FormattableString;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>One mass's peak on the input's own grid, and how well its cube can be resampled.</summary>
/// <param name="MassKg">The averaging mass.</param>
/// <param name="SarWKg">0 where that grid has no such cube.</param>
/// <param name="Errors">Those of its cube.</param>
internal sealed record InputPeak(double MassKg, double SarWKg, SamplingErrors Errors)
{
    public bool HaveFacesMoved() => Errors.MovedFaces > 1e-4;

    /// <summary>The estimate holds the cube still. Moved faces can also favour another cube, which shows only in how far the peak moved.</summary>
    public double ErrorOfMovedFaces(IEnumerable<MassAverage> after) =>
        HaveFacesMoved() && after.FirstOrDefault(average => average.MassKg == MassKg)?.Peak is { } peak
            ? Math.Max(Errors.MovedFaces, Math.Abs((peak.AverageWKg / SarWKg) - 1))
            : Errors.MovedFaces;
}

/// <summary>A resampled scene's figures on the input's own grid, and the warnings that follow. Those of shards add up.</summary>
/// <param name="Totals">The mass and the absorbed power.</param>
/// <param name="Peaks">One for each mass; none from shards of the first release.</param>
/// <param name="IsBodyRedrawn">Whether the new cells take finer materials than the input's cells hold, and so rightly differ.</param>
internal sealed record InputComparison(BodyTotals Totals, IReadOnlyList<InputPeak> Peaks, bool IsBodyRedrawn)
{
    private const double MostTotalChange = 0.05;

    /// <summary>A little under 3 %, since the errors are estimates.</summary>
    private const double MostPeakError = 0.028;

    /// <param name="scene">The resampled scene; null is returned for any other.</param>
    /// <param name="backend">Where to compute.</param>
    /// <param name="pass">The masses, the resources and, for a shard, its planes of the new grid.</param>
    public static InputComparison? Of(Scene scene, IAveragingDevice backend, AveragingPass pass)
    {
        if (scene.Grid == scene.InputGrid)
        {
            return null;
        }

        // Each input plane counts for the run of new planes in which it starts, so that shards count it once.
        Axis input = scene.InputGrid.X, made = scene.Grid.X;
        int InputPlane(int plane) =>
            plane == 0 ? 0 : plane == made.Count ? input.Count : input.EdgesM.SkipLast(1).Count(edgeM => edgeM < made.EdgesM[plane]);
        (int first, int end) = (InputPlane(pass.Planes?.First ?? 0), InputPlane(pass.Planes?.End ?? made.Count));
        Scene unresampled = scene.With(new Resampling());
        Resources resources = pass.Resources with { Progress = null };
        AverageFigures? figures = first == end ? null : TryAverage(unresampled, backend, new AveragingPass(pass.MassesKg)
        {
            Resources = resources,
            Planes = pass.Planes is null ? null : (first, end),
            PeaksOnly = true,
        });
        InputPeak PeakOf(double massKg, int massIndex) => figures?.Averages[massIndex].Peak is { } peak
            ? new InputPeak(massKg, peak.AverageWKg, SamplingCheck.Of(scene, peak))
            : new InputPeak(massKg, 0, default);
        return new InputComparison(
            figures is null ? BodyTotals.Of(unresampled, backend, first, end, resources) : new(figures.TissueMassKg, figures.AbsorbedPowerW),
            [.. pass.MassesKg.Select(PeakOf)],
            scene.Density.Grid != scene.InputGrid);
    }

    public static InputComparison Join(InputComparison a, InputComparison b) => new(
        a.Totals + b.Totals, [.. a.Peaks.Zip(b.Peaks, (one, other) => other.SarWKg > one.SarWKg ? other : one)], a.IsBodyRedrawn);

    /// <param name="after">The totals on the new grid.</param>
    /// <param name="averages">The peaks there; needed only if <see cref="InputPeak.HaveFacesMoved"/>.</param>
    public IEnumerable<Warning> Warnings(BodyTotals after, IEnumerable<MassAverage> averages)
    {
        (InputPeak? Peak, double Error) Worst(Func<InputPeak, double> error) =>
            Peaks.MaxBy(error) is { } worst && error(worst) > MostPeakError ? (worst, error(worst)) : default;
        static string Cube(InputPeak peak) => Invariant($"the {peak.MassKg * 1000:G6} g peak's cube");

        (InputPeak? coarse, double coarseness) = Worst(peak => peak.Errors.Coarseness);
        if (coarse is not null)
        {
            yield return new Warning(
                WarningCode.InputTooCoarse,
                Invariant($"In {Cube(coarse)}, the input's cells are too coarse for its field, so the peak could be off by up to {100 * coarseness:F0} %. ") +
                    "No --resolution mends that: solve or export the field on smaller cells there.")
            { DoubtFactor = 1 + coarseness };
        }

        if (Worst(peak => peak.Errors.Unsampled) is ({ } thin, double share))
        {
            yield return new Warning(
                WarningCode.LayersUnsampled,
                Invariant($"In {Cube(thin)}, {100 * share:F0} % of the mass is in layers that no sample of the field lies in. ") +
                    "They take the field of the tissue beside them, which may be far from their own. Export the field on smaller cells.")
            { DoubtFactor = 1 + share };
        }

        const string Align = "Give a --resolution that divides the input's cells, or a smaller one.";
        (double massChange, double powerChange) = after.ChangeFrom(Totals);
        if (Worst(peak => peak.ErrorOfMovedFaces(averages)) is ({ } moved, double change))
        {
            yield return new Warning(
                WarningCode.InterfacesMoved,
                Invariant($"In {Cube(moved)}, layers became thicker or thinner on the new cells, which moves the peak by about {100 * change:F0} %. {Align}"))
            { DoubtFactor = 1 + change };
        }
        else if (!IsBodyRedrawn && Math.Max(Math.Abs(massChange), Math.Abs(powerChange)) > MostTotalChange)
        {
            // Where the new cells subdivide the old, the mass and each source's power are kept, and only interference is left.
            string remedy = Math.Abs(massChange) > 1e-5 ? Align : "The sources' phases turn too fast between samples: export smaller cells.";
            yield return new Warning(WarningCode.ResamplingChangedTotals, $"Resampling {after.DescribeChange(Totals)}. {remedy}");
        }
    }

    /// <summary>A grid that was made coarser to fit the memory, or a body that only just has the mass, leaves nothing to compare with.</summary>
    public static AverageFigures? TryAverage(Scene scene, IAveragingDevice backend, AveragingPass pass)
    {
        try
        {
            return backend.Average(scene, pass);
        }
        catch (Exception fault) when (fault is MachineException or InputException && DeviceFault.Behind(fault) is not { IsOfDriver: true })
        {
            return null;
        }
    }
}

/// <summary>What resampling does in a job that has no one drive: to the sum of the sources' SAR at 1 W each.</summary>
/// <param name="Before">Null on the input's own grid.</param>
/// <param name="After">The totals on the scene's grid.</param>
/// <param name="Warnings">As <c>average</c> would give them for that sum.</param>
internal sealed record UncorrelatedResampling(BodyTotals? Before, BodyTotals After, IReadOnlyList<Warning> Warnings)
{
    public static UncorrelatedResampling Of(Scene scene, IAveragingDevice backend, AveragingPass pass)
    {
        Scene sum = scene.With(new Drive { Rule = Combine.Power, SourcePowerW = scene.Drive.SourcePowerW });
        BodyTotals after = BodyTotals.Of(sum, backend, 0, sum.Grid.X.Count, pass.Resources);
        InputComparison? input = InputComparison.Of(sum, backend, pass);
        var peaksOnly = new AveragingPass(pass.MassesKg) { Resources = pass.Resources with { Progress = null }, PeaksOnly = true };
        AverageFigures? figures = input?.Peaks.Any(peak => peak.HaveFacesMoved()) == true
            ? InputComparison.TryAverage(sum, backend, peaksOnly)
            : null;
        IEnumerable<Warning> warnings = input?.Warnings(after, figures?.Averages ?? []) ?? [];
        return new(input?.Totals, after, [.. OtherGrids.Changes(sum, backend, pass.Resources), .. warnings]);
    }
}
