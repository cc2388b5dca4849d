using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;

namespace SarGpu.Compute.Multiband;

/// <summary>A device's bands, each measured alone, under one or more test conditions.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Conditions">At least one.</param>
internal sealed record Study(string Name, IReadOnlyList<Condition> Conditions)
{
    public Limit? Limit { get; init; }

    public RuleSet? Rules { get; init; }

    /// <summary>From reading the study's own keys.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public IEnumerable<BandTest> Tests => Conditions.SelectMany(condition => condition.Tests);
}

/// <summary>Bands that send at once. A band may be there on several channels, and every combination of them is then a test condition.</summary>
/// <param name="Name">What the result calls it.</param>
/// <param name="Setup">Position, state and accessory. Conditions with the same setup and bands differ in their channels alone.</param>
/// <param name="Tests">At least one.</param>
internal sealed record Condition(string Name, string Setup, IReadOnlyList<BandTest> Tests)
{
    public const int MaxCombinations = 1024;
}

/// <param name="Name">Unique in its study.</param>
/// <param name="Liquid">Null when the study gives no frequency.</param>
/// <param name="Channels">The channels that the band is tested on.</param>
internal sealed record Band(string Name, Liquid? Liquid, ChannelPlan Channels)
{
    public double? FrequencyHz => Liquid?.FrequencyHz;
}

/// <summary>One band on one channel.</summary>
/// <param name="Band">The band.</param>
/// <param name="Channel">As <see cref="ChannelPlan"/> names it.</param>
/// <param name="Measurement">Made with all of the band's antennas on, and so their time average. It may be empty if there is a group.</param>
/// <param name="Group">Its correlated antennas, each measured alone.</param>
internal sealed record BandTest(Band Band, string Channel, Measurement Measurement, AntennaGroup? Group = null)
{
    public IEnumerable<Measurement> Measurements => [Measurement, .. Group?.Antennas.Select(antenna => antenna.Measurement) ?? []];

    /// <summary><see cref="Measurements"/>, with each antenna's scaled to the power wanted.</summary>
    public IEnumerable<Measurement> AtTheirPowers() =>
        [Measurement, .. Group?.Antennas.Select(antenna => antenna.Measurement.Scaled(antenna.PowerRatio)) ?? []];

    /// <summary>The same with other measurements in place of <see cref="AtTheirPowers"/>.</summary>
    public BandTest WithMeasurements(Measurement[] measurements) => this with
    {
        Measurement = measurements[0],
        Group = Group is null ? null : Group with
        {
            Antennas = [.. Group.Antennas
                .Select((antenna, n) => antenna with { Measurement = measurements[n + 1], PowerRatio = 1 })],
        },
    };
}

/// <summary>Antennas that send one signal on one frequency.</summary>
/// <param name="Antennas">At least two.</param>
/// <param name="Rule">Null takes the most exact that the scans allow. Never <see cref="Combine.Power"/>.</param>
internal sealed record AntennaGroup(IReadOnlyList<Antenna> Antennas, Combine? Rule = null);

/// <param name="Measurement">With this antenna alone on.</param>
/// <param name="PowerRatio">The power wanted over the power at which it was scanned.</param>
/// <param name="PhaseDeg">A positive phase leads.</param>
internal sealed record Antenna(Measurement Measurement, double PowerRatio = 1, double PhaseDeg = 0)
{
    /// <summary>The power at which it was scanned.</summary>
    public double SourcePowerW { get; init; } = 1;
}

/// <summary>Whatever a laboratory has of one source.</summary>
internal sealed record Measurement
{
    public Scan? Area { get; init; }

    /// <summary>One around each peak of the area scan.</summary>
    public IReadOnlyList<Scan> Zooms { get; init; } = [];

    public Scan? Volume { get; init; }

    public double? Sar1gWKg { get; init; }

    public double? Sar10gWKg { get; init; }

    public IEnumerable<Scan> Scans => Zooms.Prepend(Area).Append(Volume).OfType<Scan>();

    public bool IsEmpty => !Scans.Any() && Sar1gWKg is null && Sar10gWKg is null;

    public double? StatedWKg(double massKg) => massKg == 0.001 ? Sar1gWKg : massKg == 0.01 ? Sar10gWKg : null;

    /// <summary>The same with other scans, given in the order of <see cref="Scans"/>.</summary>
    public Measurement WithScans(Scan[] scans) => this with
    {
        Area = Area is null ? null : scans[0],
        Zooms = [.. scans.Skip(Area is null ? 0 : 1).Take(Zooms.Count)],
        Volume = Volume is null ? null : scans[^1],
    };

    /// <summary>The same, with a stated value of at least this much if the mass is 1 g or 10 g.</summary>
    public Measurement AtLeast(double massKg, double sarWKg) => massKg switch
    {
        0.001 => this with { Sar1gWKg = Math.Max(Sar1gWKg ?? 0, sarWKg) },
        0.01 => this with { Sar10gWKg = Math.Max(Sar10gWKg ?? 0, sarWKg) },
        _ => this,
    };

    public Measurement Scaled(double powerRatio) => new()
    {
        Area = Area?.Scaled(powerRatio),
        Zooms = [.. Zooms.Select(zoom => zoom.Scaled(powerRatio))],
        Volume = Volume?.Scaled(powerRatio),
        Sar1gWKg = Sar1gWKg * powerRatio,
        Sar10gWKg = Sar10gWKg * powerRatio,
    };
}
