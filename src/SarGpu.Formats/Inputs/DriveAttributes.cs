using SarGpu.Compute.Model;
using SarGpu.Formats.Hdf5;

namespace SarGpu.Formats.Inputs;

/// <summary>The drive of a saved result, as attributes of its root with one value a source.</summary>
internal static class DriveAttributes
{
    private const string Rule = "drive_combine", Names = "drive_sources", Frequencies = "drive_frequency_hz";
    private const string SourcePowers = "drive_source_power_w", Powers = "drive_power_w", Phases = "drive_phase_deg";
    private const string Excluded = "excluded_tissues";

    /// <summary>A frequency or a source power that nothing stated is NaN.</summary>
    public static Dictionary<string, object> Of(AppliedDrive? drive)
    {
        if (drive is null)
        {
            return [];
        }

        double[] Each(Func<DrivenSource, double> value) => [.. drive.Sources.Select(value)];
        var attributes = new Dictionary<string, object>
        {
            [Rule] = drive.Rule,
            [Names] = drive.Sources.Select(source => source.Name).ToArray(),
            [Frequencies] = Each(source => source.FrequencyHz ?? double.NaN),
            [SourcePowers] = Each(source => source.IsSourcePowerStated ? source.SourcePowerW : double.NaN),
            [Powers] = Each(source => source.PowerW),
            [Phases] = Each(source => source.PhaseDeg),
        };
        if (drive.ExcludedTissues is { Count: > 0 } excluded)
        {
            attributes[Excluded] = excluded.ToArray();
        }

        return attributes;
    }

    /// <summary>
    /// Null for a volume that is no result. One of the first release records only its command: if that names a power,
    /// it gets a drive without sources.
    /// </summary>
    public static AppliedDrive? Read(VolumeInput input, Hdf5Node root)
    {
        if (root.Text(Rule) is not { } rule)
        {
            bool wasDriven = root.Find("average") is not null && root.Text("command")?.Contains(" --power", StringComparison.Ordinal) == true;
            return wasDriven ? new AppliedDrive("", []) : null;
        }

        string[] names = root.Texts(Names) ?? [];
        double[] Each(string name, bool mayLack) =>
            root.Numbers(name) is { } values && values.Length == names.Length
            && values.All(value => double.IsFinite(value) || (mayLack && double.IsNaN(value)))
                ? values
                : throw input.Error($"the attribute '{name}' is not one number for each of '{Names}'. Correct it, or remove '{Rule}'.");
        double[] frequenciesHz = Each(Frequencies, mayLack: true), sourcePowersW = Each(SourcePowers, mayLack: true);
        double[] powersW = Each(Powers, mayLack: false), phasesDeg = Each(Phases, mayLack: false);
        DrivenSource Source(string name, int k) => new(
            name,
            double.IsNaN(frequenciesHz[k]) ? null : frequenciesHz[k],
            double.IsNaN(sourcePowersW[k]) ? 1 : sourcePowersW[k],
            !double.IsNaN(sourcePowersW[k]),
            powersW[k],
            phasesDeg[k]);
        return new AppliedDrive(rule, [.. names.Select(Source)]) { ExcludedTissues = root.Texts(Excluded) };
    }
}
