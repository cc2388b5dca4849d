using SarGpu.Compute.Multiband;

namespace SarGpu;

/// <summary>One test condition of a study, with each band on one channel.</summary>
public sealed class ConditionRecord
{
    internal ConditionRecord(ConditionResult condition) => Assessed = condition;

    /// <summary>The condition's name, with the channels where it has several.</summary>
    public string Condition => Assessed.Name;

    /// <summary>The most exact method that applies.</summary>
    public int? Method => Assessed.Deciding?.Method;

    /// <summary>That method's result, in W/kg.</summary>
    public double? SarWKg => Assessed.Deciding?.SarWKg;

    /// <summary>Whether fast SAR shows that it cannot govern, so that it needs no zoom scans.</summary>
    public bool ScreenedOut => Assessed.IsScreenedOut;

    /// <summary>Methods 1 to 4, in order.</summary>
    public IReadOnlyList<MethodRecord> Methods => [.. Assessed.Methods.Select(method => new MethodRecord(method))];

    /// <summary>Each band alone, in the study's order.</summary>
    public IReadOnlyList<BandRecord> Bands => [.. Assessed.Bands.Select(band => new BandRecord(band))];

    /// <summary>The grid to scan for method 4, while that method does not apply.</summary>
    public ProposedGridRecord? ProposedGrid => Assessed.ProposedGrid is { } grid ? new ProposedGridRecord(grid) : null;

    internal ConditionResult Assessed { get; }
}

/// <summary>What one method gives for one condition.</summary>
public sealed class MethodRecord
{
    private readonly MethodResult method;

    internal MethodRecord(MethodResult method) => this.method = method;

    /// <summary>Its number, 1 to 4.</summary>
    public int Method => method.Method;

    /// <summary>Whether the data allows it.</summary>
    public bool Applicable => method.IsApplicable;

    /// <summary>Its result, in W/kg.</summary>
    public double? SarWKg => method.SarWKg;

    /// <summary>The uncertainty of method 3's estimate, in W/kg. That of the probe and the liquid comes on top.</summary>
    public double? UncertaintyWKg => ResultJson.Finite(method.UncertaintyWKg);

    /// <summary>Method 2's test: the peak of the summed area scans over the largest single one.</summary>
    public double? AreaPeakRatio => ResultJson.Finite(method.AreaPeakRatio);

    /// <summary>The centre of the best cube in millimetres, for methods 3 and 4.</summary>
    public IReadOnlyList<double>? PositionMm => ScanPeak.CentreMm(method.Cube);

    /// <summary>Whether this method's result calls for channels that the study does not show.</summary>
    public bool MoreChannelsRequired => method.MissingChannels.Count > 0;

    /// <summary>Those channels.</summary>
    public IReadOnlyList<ChannelRecord> MissingChannels => [.. method.MissingChannels.Select(channel => new ChannelRecord(channel))];

    /// <summary>How the value came about, or what is missing.</summary>
    public string Reason => method.Reason;
}

/// <summary>One channel of one band.</summary>
public sealed class ChannelRecord
{
    private readonly MissingChannel channel;

    internal ChannelRecord(MissingChannel channel) => this.channel = channel;

    /// <summary>The band's name.</summary>
    public string Band => channel.Band;

    /// <summary>The channel's name.</summary>
    public string Channel => channel.Channel;
}

/// <summary>One band alone.</summary>
public sealed class BandRecord
{
    private readonly BandResult band;

    internal BandRecord(BandResult band) => this.band = band;

    /// <summary>Its name in the study.</summary>
    public string Name => band.Name;

    /// <summary>Its frequency in MHz, if the study gives one.</summary>
    public double? FrequencyMhz => band.Test.Band.FrequencyHz / 1e6;

    /// <summary>The channel that it was measured on.</summary>
    public string Channel => band.Test.Channel;

    /// <summary>Where its list of test channels comes from.</summary>
    public string ChannelsFrom => band.Test.Band.Channels.Source;

    /// <summary>How its antennas were combined, if it has several.</summary>
    public string? Combine => band.Rule is { } rule ? Words.Lower(rule) : null;

    /// <summary>Its own peak in W/kg, if its data gives one for the mass.</summary>
    public double? SarWKg => band.Peak?.SarWKg;

    /// <summary>The kind of data that the peak comes from.</summary>
    public string? Source => band.Peak is { } peak ? Words.Lower(peak.Source) : null;

    /// <summary>The centre of the peak's cube, in millimetres.</summary>
    public IReadOnlyList<double>? PositionMm => ScanPeak.CentreMm(band.Peak?.Cube);
}

/// <summary>A volume grid for method 4. Each list has a value for x, y and depth.</summary>
public sealed class ProposedGridRecord
{
    private readonly ProposedGrid grid;

    internal ProposedGridRecord(ProposedGrid grid) => this.grid = grid;

    /// <summary>The first point, in millimetres.</summary>
    public IReadOnlyList<double> FirstMm => [grid.Region.X0Mm, grid.Region.Y0Mm, grid.DepthsMm[0]];

    /// <summary>The last point, in millimetres.</summary>
    public IReadOnlyList<double> LastMm => [grid.Region.X1Mm, grid.Region.Y1Mm, grid.DepthsMm[^1]];

    /// <summary>The steps, in millimetres.</summary>
    public IReadOnlyList<double> StepMm => [grid.StepMm, grid.StepMm, grid.DepthsMm[1] - grid.DepthsMm[0]];

    /// <summary>The counts of points.</summary>
    public IReadOnlyList<int> Shape => grid.Shape;
}
