using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>All that is reported of an averaging job. It holds no input, so it outlives the files and can be merged from shards.</summary>
/// <param name="Backend">The back end's name.</param>
/// <param name="Grid">The whole grid, also for a shard.</param>
/// <param name="Result">The figures.</param>
/// <param name="DriveTotals">What the sources were driven with.</param>
internal sealed record AverageSummary(string Backend, Grid Grid, AverageFigures Result, DriveTotals DriveTotals)
{
    /// <summary>The figures on the input's own grid; null unless that was resampled.</summary>
    public InputComparison? Input { get; init; }

    /// <summary>Null when the figures are those of the whole body.</summary>
    public ShardExtent? Shard { get; init; }

    /// <summary>What was assumed in reading and combining the inputs.</summary>
    public IReadOnlyList<Warning> Assumptions { get; init; } = [];

    /// <summary>Empty unless the body has tissue labels.</summary>
    public IReadOnlyList<TissueFigures> Tissues { get; init; } = [];

    /// <summary>Where tissue reaches the edge of the grid; null for parts of the first release, which did not record it.</summary>
    public CutFaces? CutFaces { get; init; }

    /// <summary>Whether the cells were left uncounted.</summary>
    public bool PeaksOnly { get; init; }

    public Timing Timing { get; init; }

    /// <summary>Null for shards that the first release wrote.</summary>
    public AppliedDrive? Drive { get; init; }

    /// <summary>The assumptions, and what looks wrong in the figures of a whole body.</summary>
    public IReadOnlyList<Warning> Warnings => Shard is null ? [.. Assumptions, .. Plausibility.Warnings(this)] : Assumptions;

    public BodyTotals Totals => new(Result.TissueMassKg, Result.AbsorbedPowerW);

    /// <summary>The centre of a cube's cell.</summary>
    public double[] PositionMm(Cube cube)
    {
        (int i, int j, int k) = Grid.CellOf(cube.Cell);
        return [Grid.X.CentreM(i) * 1000, Grid.Y.CentreM(j) * 1000, Grid.Z.CentreM(k) * 1000];
    }

    /// <summary>Null when the job did not average over the limit's mass.</summary>
    public Verdict? Judge(Limit limit, IEnumerable<Warning> warnings)
    {
        double bodyKg = limit.WholeBody?.Kg ?? Result.TissueMassKg;
        WholeBodySar? wholeBody = limit.WholeBody is null ? null : new(bodyKg, Result.AbsorbedPowerW / bodyKg, limit.WholeBodySarWKg);
        return Result.Averages.FirstOrDefault(average => average.MassKg == limit.MassKg)?.Peak is { } peak
            ? limit.Judge(peak.AverageWKg, warnings, wholeBody)
            : null;
    }
}

/// <param name="PowerW">The sum over the sources.</param>
/// <param name="IsChosen">Whether the user named it, and so takes the inputs to be scaled to a power.</param>
/// <param name="Sources">How many there are.</param>
/// <param name="HighestFrequencyHz">Null when no input states one.</param>
internal sealed record DriveTotals(double PowerW, bool IsChosen, int Sources, double? HighestFrequencyHz)
{
    /// <summary>Whether every input states the power at which it was computed.</summary>
    public bool IsStated { get; init; }

    /// <summary>What the body would absorb if it took all the power of each source, and their fields added in phase everywhere.</summary>
    public double? MostAbsorbedW { get; init; }

    /// <summary>Whether a solver's export that states no power is taken as it is.</summary>
    public bool IsAsExported { get; init; }

    /// <summary>A frequency that was taken as MHz and could be GHz.</summary>
    public double? GuessedFrequencyHz { get; init; }

    public static DriveTotals Of(Scene scene) => new(
        scene.Groups.SelectMany(group => group.Gains).SelectMany(gains => gains).Sum(gain => gain.Magnitude * gain.Magnitude),
        scene.Drive.PowerW.Count > 0 || scene.Drive.SourcePowerW.Count > 0 || scene.Drive.CovarianceW is not null,
        scene.Sources.Count,
        scene.Sources.Max(source => source.Stored.FrequencyHz))
    {
        IsStated = scene.Sources.All(source => source.Stored.SourcePowerW is not null),
        IsAsExported = scene.Drive is { PowerW: [], SourcePowerW: [], CovarianceW: null }
            && scene.Sources.Any(source => source.Stored is { SourcePowerW: null, PowerHint: not null }),
        GuessedFrequencyHz = scene.Sources.FirstOrDefault(source => source.Stored.IsFrequencyUnitGuessed)?.Stored.FrequencyHz,
        MostAbsorbedW = scene.Groups.Sum(group => group.Gains.Sum(gains => group.Rule == Combine.Power
            ? gains.Sum(gain => gain.Magnitude * gain.Magnitude)
            : Math.Pow(gains.Sum(gain => gain.Magnitude), 2))),
    };
}

/// <summary>Wall time. <paramref name="Compute"/> is all that is neither reading nor writing, start-up and compilation of kernels included.</summary>
internal readonly record struct Timing(TimeSpan Read, TimeSpan Compute, TimeSpan Write)
{
    public static Timing Split(TimeSpan whole, TimeSpan read, TimeSpan write) => new(read, whole - read - write, write);

    public static Timing operator +(Timing a, Timing b) => new(a.Read + b.Read, a.Compute + b.Compute, a.Write + b.Write);
}
