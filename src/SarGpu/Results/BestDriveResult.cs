using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Studies;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>The drive with the most gain or rate within the power and the SAR limit, beside what backing off reaches.</summary>
public sealed class BestDriveResult : StudyResult
{
    private readonly BestDrive[] found;

    internal BestDriveResult(StudyFacts facts, DriveGoal goal, BestDrive[] found)
        : base(facts, facts.Limit?.Judge(found[0].Best.Peaks[facts.GoverningMass].SarWKg, facts.Warnings))
    {
        Goal = goal;
        this.found = found;
    }

    /// <summary>The most watts that the sources were allowed together. The drive may use less.</summary>
    public double TotalPowerW => Goal.TotalPowerW;

    /// <summary>The limit that was kept, in W/kg.</summary>
    public double SarLimitWKg => Goal.LimitWKg;

    /// <inheritdoc cref="MeritAtLimit.Gain"/>
    public double? Gain => Own.Gain;

    /// <inheritdoc cref="MeritAtLimit.GainUpperBound"/>
    public double? GainUpperBound => Own.GainUpperBound;

    /// <inheritdoc cref="MeritAtLimit.AdaptiveBackoffGain"/>
    public double? AdaptiveBackoffGain => Own.AdaptiveBackoffGain;

    /// <inheritdoc cref="MeritAtLimit.WorstCaseBackoffGain"/>
    public double? WorstCaseBackoffGain => Own.WorstCaseBackoffGain;

    /// <inheritdoc cref="MeritAtLimit.RateBitSHz"/>
    public double? RateBitSHz => Own.RateBitSHz;

    /// <inheritdoc cref="MeritAtLimit.RateUpperBoundBitSHz"/>
    public double? RateUpperBoundBitSHz => Own.RateUpperBoundBitSHz;

    /// <inheritdoc cref="MeritAtLimit.AdaptiveBackoffRateBitSHz"/>
    public double? AdaptiveBackoffRateBitSHz => Own.AdaptiveBackoffRateBitSHz;

    /// <inheritdoc cref="MeritAtLimit.WorstCaseBackoffRateBitSHz"/>
    public double? WorstCaseBackoffRateBitSHz => Own.WorstCaseBackoffRateBitSHz;

    /// <summary>Each source's incident power, in watts, over all streams.</summary>
    public IReadOnlyList<double> PowerW => Drive.PowerW;

    /// <summary>Each source's phase, in degrees; null for several streams.</summary>
    public IReadOnlyList<double>? PhaseDeg => Drive.Layers is null ? Drive.PhaseDeg : null;

    /// <summary>Where the rate was asked for, the drive of each independent signal, strongest first.</summary>
    public IReadOnlyList<Beam>? Streams => Goal.NoiseW is null ? null : [.. StreamDrives.Select(one => new Beam(one.Name, one.PowerW, one.PhaseDeg))];

    /// <summary>The watts that the ports accept; null without S-parameters.</summary>
    public double? AcceptedPowerW => Facts.Ports?.AcceptedW(Drive);

    /// <summary>The drive's peak at each mass.</summary>
    public IReadOnlyList<DrivePeak> Averages => PeaksOf(Found.Best.Peaks);

    /// <summary>The same study at other limits, rising; null if none was asked for.</summary>
    public IReadOnlyList<MeritAtLimit>? Curve => found.Length > 1 ? [.. found.Skip(1).Select(one => new MeritAtLimit(one, IsRate))] : null;

    internal DriveGoal Goal { get; }

    internal BestDrive Found => found[0];

    internal IEnumerable<BestDrive> AllLimits => found.OrderBy(one => one.LimitWKg);

    internal string Merit => IsRate ? "Rate (bit/s/Hz)" : "Gain";

    internal string Task => $"{Sources.Count} sources share at most {Figure(TotalPowerW)} W{(Goal.Accepted is null ? "" : " accepted")}, "
        + $"within {Figure(SarLimitWKg)} W/kg at {string.Join(" and ", Goal.MassIndices.Select(massIndex => Grams(Facts.MassesKg[massIndex])))}.";

    internal Excitation[] StreamDrives => Drive.Layers is not { } layers ? [Drive]
        : [.. layers.Select((layer, n) => Excitation.OfLayers($"stream {n + 1}", [layer]))];

    private bool IsRate => Goal.NoiseW is not null;

    internal Excitation Drive => Found.Best.Drive;

    private MeritAtLimit Own => new(Found, IsRate);

    internal ResultTable DrivesTable(int digits)
    {
        string[] Row(string name, RatedDrive rated) =>
        [
            name,
            Number(rated.Merit, digits),
            IsRate ? $"{Number(100 * rated.Merit / Found.Best.Merit, 3)} %" : Decibels(10 * Math.Log10(rated.Merit / Found.Best.Merit)),
            .. Facts.PowerCells(rated.Drive),
            .. rated.Peaks.Select(peak => Number(peak.SarWKg, digits)),
        ];
        return new ResultTable(
            Task,
            ["Drive", Merit, IsRate ? "Of the best" : "Beside the best (dB)", .. Facts.PowerHeaders(), .. Facts.MassesKg.Select(kg => $"{Grams(kg)} (W/kg)")],
            [Row("Best", Found.Best), Row("Adaptive back-off", Found.Adaptive), Row("Worst-case back-off", Found.WorstCaseBackOff)]);
    }

    internal ResultTable CurveTable(int digits) => new(
        $"{Merit} at other limits:",
        ["Limit (W/kg)", "Best", "Adaptive back-off", "Worst-case back-off"],
        found.Skip(1).Select(one => (string[])
            [Number(one.LimitWKg), .. new[] { one.Best, one.Adaptive, one.WorstCaseBackOff }.Select(rated => Number(rated.Merit, digits))]));

    private protected override IEnumerable<ResultTable> StudyTables() =>
    [
        DrivesTable(FigureDigits),
        ResultTable.Facts(
        [
            ("Upper bound", Figure(Found.UpperBound)),
            .. StreamDrives.Select((stream, n) => (Drive.Layers is null ? "Best drive" : $"Stream {n + 1}", AsOptions(stream, phaseDecimals: 5))),
        ]),
        CurveTable(FigureDigits),
    ];
}

/// <summary>What can be reached within one SAR limit. The gains are set without a noise power, and the rates with one.</summary>
public sealed class MeritAtLimit
{
    private readonly BestDrive found;
    private readonly bool isRate;

    internal MeritAtLimit(BestDrive found, bool isRate)
    {
        this.found = found;
        this.isRate = isRate;
    }

    /// <summary>The limit, in W/kg.</summary>
    public double SarLimitWKg => found.LimitWKg;

    /// <summary>|hᴴa|² of the best drive.</summary>
    public double? Gain => isRate ? null : found.Best.Merit;

    /// <summary>No drive within the limits has more gain.</summary>
    public double? GainUpperBound => isRate ? null : found.UpperBound;

    /// <summary>The gain of the best drive for the power alone, turned down until its own psSAR is within the limit.</summary>
    public double? AdaptiveBackoffGain => isRate ? null : found.Adaptive.Merit;

    /// <summary>The most gain at the power at which even the worst case is within the limit.</summary>
    public double? WorstCaseBackoffGain => isRate ? null : found.WorstCaseBackOff.Merit;

    /// <summary>The rate of the best covariance, in bit/s/Hz.</summary>
    public double? RateBitSHz => isRate ? found.Best.Merit : null;

    /// <summary>No covariance within the limits has a higher rate.</summary>
    public double? RateUpperBoundBitSHz => isRate ? found.UpperBound : null;

    /// <summary>The rate of the best covariance for the power alone, turned down until its own psSAR is within the limit.</summary>
    public double? AdaptiveBackoffRateBitSHz => isRate ? found.Adaptive.Merit : null;

    /// <summary>The best rate at the power at which even the worst case is within the limit.</summary>
    public double? WorstCaseBackoffRateBitSHz => isRate ? found.WorstCaseBackOff.Merit : null;
}
