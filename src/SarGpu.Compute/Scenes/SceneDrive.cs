using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>A scene's drive, for the record. A source that is itself a saved result stands for the sources that made it.</summary>
internal static class SceneDrive
{
    public static AppliedDrive Of(Scene scene)
    {
        DrivenSource[] own = Own(scene);
        string rule = scene.Sources is [{ Stored.MadeBy: { Sources.Count: > 0 } saved }] ? saved.Rule
            : scene.Drive.CovarianceW is null ? scene.Rule.ToString().ToLowerInvariant()
            : AppliedDrive.Covariance;
        return new AppliedDrive(rule, [.. scene.Sources.SelectMany(source => Behind(source, own[source.Index]))])
        {
            ExcludedTissues = [.. scene.Sources.SelectMany(source => source.Stored.MadeBy?.ExcludedTissues ?? []).Distinct()],
        };
    }

    /// <summary>A saved result is already at its drive, so a power multiplies that one's.</summary>
    public static IEnumerable<Warning> Warnings(Scene scene)
    {
        foreach ((SceneSource source, DrivenSource driven) in scene.Sources.Zip(Own(scene)))
        {
            bool isScaled = scene.Drive.SourcePowerW.Count == 0 && driven.PowerW != 1;
            if (isScaled && source.Stored.MadeBy is { Sources: var saved } && (saved.Count == 0 || saved.Any(one => one.PowerW != 1)))
            {
                string total = saved.Count == 0 ? "" : $" of {saved.Sum(one => one.PowerW):G6} W in all";
                bool isRepeated = saved.Count == 0 || saved.Any(one => one.PowerW == driven.PowerW);
                yield return new Warning(
                    WarningCode.PowerAppliedTwice,
                    $"{source.Name} is a result that is already at its drive{total}, and --power multiplies it by {driven.PowerW:G6}. "
                    + "Leave out --power, or give --source-power too for another power than it was saved at.")
                {
                    DoubtFactor = isRepeated && driven.PowerW > 0 ? Math.Max(1, 1 / driven.PowerW) : 1,
                };
            }
        }
    }

    private static DrivenSource[] Own(Scene scene)
    {
        Drive drive = scene.Drive;
        double[] powerW = DriveLists.Expand(drive.PowerW, scene.Sources.Count, "--power", 1);
        double[] phaseDeg = DriveLists.Expand(drive.PhaseDeg, scene.Sources.Count, "--phase", 0);
        return
        [
            .. scene.Sources.Select(source => new DrivenSource(
                source.Name,
                source.Stored.FrequencyHz,
                source.SourcePowerW,
                drive.SourcePowerW.Count > 0 || source.Stored.SourcePowerW is not null,
                drive.CovarianceW?[source.Index, source.Index].Real ?? powerW[source.Index],
                phaseDeg[source.Index])),
        ];
    }

    private static IEnumerable<DrivenSource> Behind(SceneSource source, DrivenSource own) =>
        source.Stored.MadeBy is { Sources: { Count: > 0 } saved }
            ? saved.Select(one => one with { PowerW = one.PowerW * own.PowerW / own.SourcePowerW })
            : [own];
}
