using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;

namespace SarGpu.Compute.Multiband;

/// <summary>A study assessed by methods 1 to 4.</summary>
/// <param name="Rules">The rule set.</param>
/// <param name="Limit">Null when neither the study nor the caller names one.</param>
/// <param name="MassKg">The mass of every value in <paramref name="Conditions"/>.</param>
/// <param name="Conditions">Every combination of channels in every condition.</param>
internal sealed record AssessedStudy(RuleSet Rules, Limit? Limit, double MassKg, IReadOnlyList<ConditionResult> Conditions)
{
    /// <summary>The condition with the largest result.</summary>
    public ConditionResult Governing => ConditionResult.Largest(Conditions)!;

    /// <summary>The largest result over the limit's own mass, which need not be <see cref="MassKg"/>.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>Measurements that the rules still call for. While there are any, the verdict is provisional.</summary>
    public IReadOnlyList<string> Outstanding { get; init; } = [];

    /// <summary>One sentence on whether more measurements are needed.</summary>
    public string NextStep
    {
        get
        {
            if (Verdict is null)
            {
                return "Without a verdict, it is open whether more measurements are needed.";
            }

            if (Outstanding.Count > 0 || Verdict.Finding == Finding.Inconclusive)
            {
                return Outstanding.Count > 0
                    ? "More measurements are needed, and the verdict is provisional until they are made."
                    : "More measurements are needed, or corrected files: the warnings say which.";
            }

            int[] calling = [.. from method in Governing.Methods where method.MissingChannels.Count > 0 select method.Method];
            return calling.Length == 0
                ? "No more measurements are needed."
                : $"No more measurements are needed: method{(calling.Length > 1 ? "s" : "")} {string.Join(" and ", calling)} "
                    + $"would call for more channels, but method {Governing.Deciding!.Method} decides and calls for none.";
        }
    }

    /// <summary>Advice, and choices made for the user.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

/// <summary>One test condition, with each band on one channel.</summary>
/// <param name="Name">The study's name for it, with the channels where it has several.</param>
/// <param name="Setup">Position, state and accessory.</param>
/// <param name="Bands">In the study's order.</param>
/// <param name="Methods">Methods 1 to 4, in order.</param>
internal sealed record ConditionResult(
    string Name, string Setup, IReadOnlyList<BandResult> Bands, IReadOnlyList<MethodResult> Methods)
{
    /// <summary>The same for conditions that differ in their channels alone.</summary>
    public string Family { get; } =
        string.Join('\n', Bands.Select(band => band.Name).Order(StringComparer.Ordinal).Prepend(Setup));

    /// <summary>Any applicable method is valid, and the higher ones are the more exact. Null when none applies.</summary>
    public MethodResult? Deciding => Methods.LastOrDefault(method => method.IsApplicable);

    /// <summary>Fast SAR shows that it cannot govern, so it needs no zoom scans.</summary>
    public bool IsScreenedOut { get; init; }

    /// <summary>The grid to scan for method 4, while that method does not apply or misses method 3's cube.</summary>
    public ProposedGrid? ProposedGrid { get; init; }

    public static ConditionResult? Largest(IEnumerable<ConditionResult> conditions) =>
        conditions.Where(condition => condition.Deciding is not null).MaxBy(condition => condition.Deciding!.SarWKg);

    /// <summary>
    /// For drawing: the bands on one raster, from the data of the method that decides, or else the widest that they all
    /// have.
    /// </summary>
    public BandMaps? Maps(double depthMm = 0)
    {
        (string What, Func<BandModel, IDistribution?> Of, Func<Measurement, IEnumerable<Scan?>> Scans)[] kinds =
        [
            ("estimated from area and zoom scans", model => model.Estimate, measured => [measured.Area, .. measured.Zooms]),
            ("from volume scans", model => model.Volume, measured => [measured.Volume]),
            ("from area scans", model => model.Area, measured => [measured.Area]),
        ];
        foreach ((string what, Func<BandModel, IDistribution?> of, Func<Measurement, IEnumerable<Scan?>> scans) in kinds
            .Skip(Deciding?.Method == 4 ? 1 : 0).Where(kind => Bands.All(band => kind.Of(band.Model) is not null)))
        {
            Region region = Region.Common(Bands.Select(band => of(band.Model)!.Region));
            return new BandMaps(what, region, [.. Bands.Select(band => of(band.Model)!.Plane(Raster.Over(region), depthMm))])
            {
                DepthMm = Bands.Min(band => of(band.Model)!.DepthMm),
                Scans = [.. Bands.Select(band => band.Test.Measurements.SelectMany(scans).OfType<Scan>().ToArray())],
                IsOnePlane = of == kinds[^1].Of,
            };
        }

        return null;
    }
}

/// <param name="What">What the maps come from, in words.</param>
/// <param name="Region">What their cells fill.</param>
/// <param name="Bands">One for each band.</param>
internal sealed record BandMaps(string What, Region Region, IReadOnlyList<SarMap> Bands)
{
    /// <summary>For each band, the scans behind its map.</summary>
    public IReadOnlyList<Scan[]> Scans { get; init; } = [];

    /// <summary>How deep every band is known.</summary>
    public double DepthMm { get; init; }

    /// <summary>Area scans are known at <see cref="DepthMm"/> alone, whatever depth was asked for.</summary>
    public bool IsOnePlane { get; init; }

    public SarMap Sum { get; } = SarMap.Sum(Bands);
}

/// <param name="Test">The band and its channel.</param>
/// <param name="Model">Its distributions.</param>
/// <param name="Peak">Its own peak, if its data gives one for the mass.</param>
/// <param name="Rule">How its antennas were combined, if it has a group.</param>
internal sealed record BandResult(BandTest Test, BandModel Model, BandPeak? Peak, Combine? Rule)
{
    public string Name => Test.Band.Name;

    public bool HasMeasuredPeak => Peak is { IsMeasured: true };

    /// <summary>Without a peak: see <see cref="Over"/>.</summary>
    public static BandResult Of(BandTest test)
    {
        BandModel own = BandModel.Of(test.Measurement, test.Band.Liquid);
        CorrelatedAntennas? group = test.Group is null ? null : new CorrelatedAntennas(test.Group);
        return new BandResult(test, group is null ? own : own.Or(group.Model(test.Band.Liquid)), null, group?.Rule);
    }

    public BandResult Over(double massKg) => this with { Peak = Model.Peak(massKg) };

    /// <summary>For drawing: the decay under the highest reading of its zoom scans, or else of its volume scan.</summary>
    public DepthProfile? Decay() =>
        (Model.Zooms.MaxBy(zoom => zoom.Scan.SarWKg.Max()) ?? Model.Volume as InterpolatedScan) is { } scan ? DepthProfile.Of(scan) : null;
}

/// <param name="Method">1 to 4.</param>
/// <param name="SarWKg">Null when the method does not apply.</param>
/// <param name="Reason">How the value came about, or what is missing.</param>
internal sealed record MethodResult(int Method, double? SarWKg, string Reason)
{
    public bool IsApplicable => SarWKg is not null;

    public string Title => Method switch
    {
        1 => "sum of peaks",
        2 => "largest peak",
        3 => "estimated volumes",
        _ => "volume scans",
    };

    /// <summary>The best cube of the summed bands, for methods 3 and 4.</summary>
    public SurfaceCube? Cube { get; init; }

    /// <summary>Of method 3's estimate. That of the probe and the liquid comes on top.</summary>
    public double? UncertaintyWKg { get; init; }

    /// <summary>Method 2's test: the peak of the summed area scans over the largest single one.</summary>
    public double? AreaPeakRatio { get; init; }

    /// <summary>Whether method 1 rests on fast SAR for any band.</summary>
    public bool IsFast { get; init; }

    /// <summary>Channels that the rule set calls for and the study does not show.</summary>
    public IReadOnlyList<MissingChannel> MissingChannels { get; init; } = [];
}

internal sealed record MissingChannel(string Band, string Channel)
{
    /// <summary>"WLAN (2412 MHz, 2462 MHz), LTE (lowest)".</summary>
    public static string Describe(IEnumerable<MissingChannel> channels) =>
        string.Join(", ", channels.GroupBy(missing => missing.Band)
            .Select(band => $"{band.Key} ({string.Join(", ", band.Select(missing => missing.Channel))})"));
}
