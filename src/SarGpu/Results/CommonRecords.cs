using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>The size of a grid of cells or of points.</summary>
public sealed class GridRecord
{
    internal GridRecord(params int[] shape) => Shape = shape;

    internal GridRecord(Grid grid)
        : this(grid.X.Count, grid.Y.Count, grid.Z.Count)
    {
    }

    /// <summary>The counts along x, y and z.</summary>
    public IReadOnlyList<int> Shape { get; }

    internal (string, string) Fact => ("Grid", $"{string.Join(" x ", Shape)} cells");
}

/// <summary>Where a job's wall time went.</summary>
public sealed class TimingRecord
{
    private readonly Timing timing;

    internal TimingRecord(Timing timing) => this.timing = timing;

    /// <summary>The seconds spent reading.</summary>
    public double ReadS => timing.Read.TotalSeconds;

    /// <summary>The seconds that were neither reading nor writing, start-up and compilation included.</summary>
    public double ComputeS => timing.Compute.TotalSeconds;

    /// <summary>The seconds spent writing.</summary>
    public double WriteS => timing.Write.TotalSeconds;
}

/// <summary>What resampling did to the body.</summary>
public sealed class ResamplingRecord
{
    private readonly BodyTotals before, after;
    private readonly (double MassKg, double? Percent)[]? peaks;

    private ResamplingRecord(BodyTotals before, BodyTotals after, (double, double?)[]? peaks = null)
    {
        this.peaks = peaks;
        this.before = before;
        this.after = after;
    }

    /// <summary>The tissue mass on the input's own grid, in kilograms.</summary>
    public double InputTissueMassKg => before.TissueMassKg;

    /// <summary>The absorbed power on the input's own grid, in watts.</summary>
    public double InputAbsorbedPowerW => before.AbsorbedPowerW;

    /// <summary>How the tissue mass changed, in percent.</summary>
    public double? MassChangePercent => ResultJson.Finite(100 * after.ChangeFrom(before).Mass);

    /// <summary>How the absorbed power changed, in percent.</summary>
    public double? PowerChangePercent => ResultJson.Finite(100 * after.ChangeFrom(before).Power);

    /// <summary>
    /// How each mass's peak changed against that on the input's grid, in percent; an entry is null where that grid has none.
    /// Only an average has it.
    /// </summary>
    public IReadOnlyList<double?>? PeakChangePercent => peaks is null ? null : [.. peaks.Select(peak => peak.Percent)];

    internal string Text => string.Join(", ", [
        after.DescribeChange(before),
        .. from peak in peaks ?? []
           where peak.Percent is not null
           select $"the {Words.Grams(peak.MassKg)} peak by {BodyTotals.Percent(peak.Percent!.Value / 100)}",
    ]);

    /// <summary>Null where nothing was resampled.</summary>
    internal static ResamplingRecord? Of(AverageSummary summary)
    {
        (double, double?) Change(InputPeak input, MassAverage average) =>
            (input.MassKg, ResultJson.Finite(100 * ((average.Peak!.Value.AverageWKg / input.SarWKg) - 1)));
        return summary.Input is { } input
            ? new(input.Totals, summary.Totals, input.Peaks.Count == 0 ? null : [.. input.Peaks.Zip(summary.Result.Averages, Change)])
            : null;
    }

    /// <summary>Null where nothing was resampled.</summary>
    internal static ResamplingRecord? Of(BodyTotals? before, BodyTotals after) => before is { } input ? new(input, after) : null;
}
