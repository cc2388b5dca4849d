using System.Numerics;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>Settles which sources interfere, by which rule, and with which gains.</summary>
internal static class SourceGrouping
{
    /// <summary>Equal to the rounding of a float32 attribute, or both unknown.</summary>
    public static bool SameFrequency(double? aHz, double? bHz) => aHz is { } a && bHz is { } b ? Math.Abs(a - b) <= 2e-7 * Math.Abs(a) : aHz == bHz;

    public static Combine RuleFor(IReadOnlyList<SceneSource> sources, Drive drive, List<Warning> warnings)
    {
        SceneSource? bare = sources.FirstOrDefault(source => !source.IsField);
        if (drive.CovarianceW is not null)
        {
            if (drive.Rule is not null || drive.PowerW.Count > 0 || drive.PhaseDeg.Count > 0)
            {
                throw new InputException($"{drive.CovarianceName}: a covariance sets every power and phase. Leave out --combine, --power and --phase.");
            }

            return bare is null
                ? Combine.Tvs
                : throw new InputException(
                    $"{bare.Name}: it holds SAR alone, and a covariance needs complex fields. Export the field, or use --combine fcs.");
        }

        if (bare is not null && drive.Rule is Combine.Tvs or Combine.Scs)
        {
            throw new InputException(
                $"{bare.Name}: it holds SAR alone, and --combine {(drive.Rule == Combine.Tvs ? "tvs" : "scs")} needs the field's components. " +
                "Use --combine fcs or power, or export the field.");
        }

        Combine rule = drive.Rule ?? (sources.Any(source => source.IsField) ? Combine.Tvs : Combine.Power);
        if (drive.Rule is null && rule == Combine.Power && sources.Count > 1)
        {
            warnings.Add(new Warning(
                WarningCode.SarAddsAsPower,
                "The inputs hold SAR alone, so they add as power (uncorrelated). For one signal on one frequency, --combine fcs is the bound."));
        }

        if (rule != Combine.Tvs && drive.PhaseDeg.Any(phase => phase != 0))
        {
            warnings.Add(new Warning(
                WarningCode.PhaseHasNoEffect,
                "--phase has no effect: only the true vector sum (tvs) of fields depends on phase."));
        }

        return rule;
    }

    public static SourceGroup[] Group(IReadOnlyList<SceneSource> sources, Combine rule, Drive drive, List<Warning> warnings)
    {
        Complex[] amplitudes = DriveLists.Amplitudes(drive, sources.Count);
        List<SceneSource[]> bands = rule == Combine.Power ? [[.. sources]] : ByFrequency(sources, warnings);
        warnings.AddRange(rule == Combine.Power ? [] : bands.SelectMany(DifferentNames));
        if (drive.CovarianceW is { } covariance)
        {
            Covariance.Check(covariance, drive.CovarianceName, sources.Count, bands, warnings);
            return [.. bands.Select(band => new SourceGroup(rule, band, ConductivityOf(band), Covariance.Factor(covariance, drive.CovarianceName, band)))];
        }

        List<SourceGroup> groups = [];
        void Add(Combine by, SceneSource[] members) =>
            groups.Add(new SourceGroup(by, members, ConductivityOf(members), [Array.ConvertAll(members, member => amplitudes[member.Index])]));

        foreach (SceneSource[] band in bands)
        {
            if (rule == Combine.Fcs || (rule != Combine.Power && band.All(source => source.IsField)))
            {
                Add(rule, band);
                continue;
            }

            if (rule != Combine.Power && band.Length > 1)
            {
                SceneSource bare = band.First(source => !source.IsField);
                warnings.Add(new Warning(
                    WarningCode.SarAddsAsPower,
                    $"{bare.Name} holds SAR alone, so the sources on its frequency add as power (uncorrelated)."));
            }

            foreach (IGrouping<Material?, SceneSource> alike in band.GroupBy(source => source.Conductivity))
            {
                Add(Combine.Power, [.. alike]);
            }
        }

        return [.. groups];
    }

    /// <summary>A warning where sources count as one frequency only because their names give no number for it.</summary>
    private static IEnumerable<Warning> DifferentNames(SceneSource[] band)
    {
        SceneSource? first = Array.Find(band, source => source.Stored.FrequencyName is not null);
        SceneSource? other = Array.Find(band, source => source.Stored.FrequencyName is { } name && name != first!.Stored.FrequencyName);
        return other is null ? [] : [new Warning(
            WarningCode.FrequencyNamesDiffer,
            $"{first!.Name} and {other.Name} are added as one frequency, but they call theirs '{first.Stored.FrequencyName}' and " +
                $"'{other.Stored.FrequencyName}'. Give each file's frequency with --frequency.")];
    }

    private static Material? ConductivityOf(SceneSource[] members) =>
        members.Select(member => member.Conductivity).Where(material => material is not null).MaxBy(material => material!.Grid.CellCount);

    private static List<SceneSource[]> ByFrequency(IReadOnlyList<SceneSource> sources, List<Warning> warnings)
    {
        List<SceneSource[]> bands = [];
        foreach (SceneSource source in sources)
        {
            int band = bands.FindIndex(members => SameFrequency(members[0].Stored.FrequencyHz, source.Stored.FrequencyHz));
            if (band >= 0)
            {
                bands[band] = [.. bands[band], source];
                continue;
            }

            if (bands.Find(members => Math.Abs((members[0].Stored.FrequencyHz / source.Stored.FrequencyHz) - 1 ?? 1) < 1e-3) is [var near, ..])
            {
                warnings.Add(new Warning(
                    WarningCode.FrequenciesNearlyEqual,
                    $"{near.Name} is at {near.Stored.FrequencyHz / 1e6:G10} MHz and {source.Name} at {source.Stored.FrequencyHz / 1e6:G10} MHz. " +
                        "These differ, so they add as SAR and do not interfere."));
            }

            bands.Add([source]);
        }

        if (bands.Count == 1 || bands.Find(members => members[0].Stored.FrequencyHz is null) is not [var unknown, ..])
        {
            return bands;
        }

        if (bands.Count > 2)
        {
            throw new InputException(
                $"{unknown.Name}: it states no frequency, and the other inputs are on several. Record its frequency, or use --combine power.");
        }

        SceneSource known = sources.First(source => source.Stored.FrequencyHz is not null);
        warnings.Add(new Warning(
            WarningCode.FrequencyAssumed,
            $"{unknown.Name} states no frequency and is taken to be at {known.Stored.FrequencyHz / 1e6:G7} MHz, like {known.Name}."));
        return [[.. sources]];
    }
}
