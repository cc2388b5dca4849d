using SarGpu.Compute.Model;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>Reads the bands of a study. The first entry with a name describes the band; later ones need only its name and their data.</summary>
internal sealed class BandReader(ScanOptions defaults)
{
    public const int MaxAntennas = 32;

    private const int LongestName = 200;
    private const double HighestMhz = 100_000;

    /// <summary>
    /// A band's frequency may be that of the probe's calibration, and so lie this many times beside its channels.
    /// </summary>
    private const double FarthestFromChannels = 1.15;

    private static readonly string[] BandKeys = ["frequency_mhz", "permittivity", "conductivity", "channels_mhz", "range_mhz", "amplitude"];
    private static readonly string[] TestKeys = ["channel", "combine", "antenna", .. MeasurementReader.Keys];

    private readonly Dictionary<string, (TomlSection Section, Band Band)> known = [];
    private readonly MeasurementReader measurements = new();
    private bool onlyDeclared;

    /// <summary>About keys that contradict each other.</summary>
    public List<Warning> Warnings { get; } = [];

    /// <summary>Null for a name that is absent or blank.</summary>
    public static string? NameOf(TomlSection section) =>
        Spelling.OneLine(section.Text("name"), LongestName).Trim() is { Length: > 0 } name ? name : null;

    /// <summary>A band of a study with conditions, which hold its data.</summary>
    public void Declare(TomlSection entry)
    {
        entry.AllowOnly(["name", .. BandKeys, .. TestKeys]);
        if (Array.Find(TestKeys, entry.Has) is { } key)
        {
            throw entry.Error(key, $"the study has conditions, so \"{key}\" belongs to one of them. Move it under a [[condition.band]].");
        }

        Describe(entry, NameOf(entry) ?? throw entry.Error("the band has no name by which conditions could refer to it. Add one."));
        onlyDeclared = true;
    }

    public BandTest ReadTest(TomlSection entry, string defaultName)
    {
        entry.AllowOnly(["name", .. BandKeys, .. TestKeys]);
        string name = NameOf(entry) ?? defaultName;
        if (onlyDeclared && !known.ContainsKey(name) && !entry.Has("frequency_mhz"))
        {
            throw entry.Error("name", $"no [[band]] is named {Spelling.Quote(name)}. {Spelling.Suggest(name, known.Keys)}");
        }

        (TomlSection first, Band band) = Describe(entry, name);
        ScanOptions options = defaults with { ConductivitySM = first.Number("conductivity"), Amplitude = first.Choice<Amplitude>("amplitude") };
        var test = new BandTest(band, ReadChannel(entry, band.Channels), measurements.Read(entry, options), ReadGroup(entry, options));
        return test is { Measurement.IsEmpty: true, Group: null } ? throw MeasurementReader.Empty(entry, "band") : test;
    }

    private static string ReadChannel(TomlSection entry, ChannelPlan plan)
    {
        if (entry["channel"] is long or double)
        {
            return plan.HasFrequencies
                ? plan.ChannelAt(entry.Number("channel", 1, HighestMhz)!.Value)
                : throw entry.Error("channel", "a channel in MHz needs the band's channels_mhz or range_mhz. "
                    + "Add one, or write \"lowest\", \"centre\" or \"highest\".");
        }

        return entry.Choice("channel", ["lowest", "centre", "highest", "low", "center", "middle", "mid", "high"]) switch
        {
            "lowest" or "low" => plan.Lowest,
            "highest" or "high" => plan.Highest,
            _ => plan.Centre,
        };
    }

    private static ChannelPlan ReadPlan(TomlSection entry)
    {
        string key = entry.Has("channels_mhz") ? "channels_mhz" : "range_mhz";
        IReadOnlyList<double> megahertz = entry.Numbers(key);
        return megahertz switch
        {
            [] => ChannelPlan.Unnamed,
            _ when megahertz.Any(mhz => mhz is < 1 or > HighestMhz) =>
                throw entry.Error(key, $"\"{key}\" must hold frequencies in MHz, from 1 to {HighestMhz}."),
            _ when key == "channels_mhz" => ChannelPlan.Listed(megahertz),
            [var low, var high] when low <= high => ChannelPlan.Spanning(low, high),
            _ => throw entry.Error(key, "\"range_mhz\" must be the lowest and the highest channel, such as [2412, 2462]."),
        };
    }

    private static Liquid? ReadLiquid(TomlSection entry)
    {
        (double? permittivity, double? conductivitySM) = (entry.Number("permittivity", 1, 1000), entry.Number("conductivity", 1e-3, 100));
        return entry.Number("frequency_mhz", 4, HighestMhz) is { } megahertz && Liquid.Head(megahertz * 1e6) is var head
            ? head with { Permittivity = permittivity ?? head.Permittivity, ConductivitySM = conductivitySM ?? head.ConductivitySM }
            : null;
    }

    private (TomlSection Section, Band Band) Describe(TomlSection entry, string name)
    {
        if (!known.TryGetValue(name, out (TomlSection Section, Band Band) first))
        {
            var band = new Band(name, ReadLiquid(entry), ReadPlan(entry));
            CheckFrequency(entry, band);
            return known[name] = (entry, band);
        }

        return Array.Find(BandKeys, key => entry.Has(key) && !entry.Texts(key).SequenceEqual(first.Section.Texts(key))) is { } differing
            ? throw entry.Error(differing, $"\"{differing}\" differs from that of {Spelling.Quote(name)} on line {first.Section.Line}. "
                + "Set it there alone; a channel goes in \"channel\".")
            : first;
    }

    private void CheckFrequency(TomlSection entry, Band band)
    {
        if (band is { FrequencyHz: { } hz, Channels.FrequenciesMhz: [var lowMhz, ..] and [.., var highMhz] }
            && Doubt.Apart(hz / 1e6, Math.Clamp(hz / 1e6, lowMhz, highMhz)) > FarthestFromChannels)
        {
            Warnings.Add(new Warning(
                WarningCode.FrequencyOutsideChannels,
                $"{entry.File.Path}, line {entry.LineOf("frequency_mhz")}: the frequency of "
                    + $"{Spelling.Quote(band.Name)} is far from "
                    + $"its channels, {lowMhz:0.###} to {highMhz:0.###} MHz. Correct one."));
        }
    }

    private AntennaGroup? ReadGroup(TomlSection entry, ScanOptions options)
    {
        IReadOnlyList<TomlSection> antennas = entry.Sections("antenna");
        if (antennas.Count == 0 && !entry.Has("combine"))
        {
            return null;
        }

        if (antennas.Count is < 2 or > MaxAntennas)
        {
            throw entry.Error(antennas.Count == 0 ? "combine" : "antenna", $"a group has from 2 to {MaxAntennas} antennas, "
                + $"each under [[band.antenna]], but this has {antennas.Count}.");
        }

        var group = new AntennaGroup([.. antennas.Select(antenna => ReadAntenna(antenna, options))], entry.Choice<Combine>("combine"));
        return group.Rule switch
        {
            Combine.Power => throw entry.Error("combine", "antennas that send one signal are never simply added. Use fcs, scs or tvs; "
                + "list uncorrelated antennas as separate bands."),
            { } rule when !new CorrelatedAntennas(group).Supports(rule) => throw entry.Error("combine",
                "this sum needs a scan of every antenna on one grid, with the columns "
                    + $"{(rule == Combine.Tvs ? "ex_re, ex_im, ey_re and so on" : "ex, ey and ez")}. Add them, or use fcs."),
            _ => group,
        };
    }

    private Antenna ReadAntenna(TomlSection entry, ScanOptions options)
    {
        entry.AllowOnly(["name", "power_w", "source_power_w", "phase_deg", .. MeasurementReader.Keys]);
        Measurement measurement = measurements.Read(entry, options) is { IsEmpty: false } read
            ? read
            : throw MeasurementReader.Empty(entry, "antenna");
        ScanPower power =
            ScanPower.Of(entry.Number("power_w", 0, 1e6), entry.Number("source_power_w", 1e-6, 1e6), measurement.Scans);
        measurement = measurement.WithScans([.. measurement.Scans.Select(power.Checked)]);
        double phaseDeg = entry.Number("phase_deg") ?? 0;
        return new Antenna(measurement, power.Ratio, phaseDeg) { SourcePowerW = power.SourcePowerW };
    }
}
