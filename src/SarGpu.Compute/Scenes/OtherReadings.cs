using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>The scenes that the user may have meant, if the mistake that a warning suspects was made.</summary>
internal static class OtherReadings
{
    /// <summary>Each is made as it is asked for. Most warnings have none.</summary>
    public static IEnumerable<Func<Scene>> For(Scene scene, WarningCode code)
    {
        Func<Scene> Of(IEnumerable<Volume> volumes) => () => Scene.Create([.. volumes], scene.Drive, scene.Resampling);
        switch (code)
        {
            case WarningCode.MetalCountedAsTissue or WarningCode.LosslessCountedAsTissue:
                return [Of(scene.Volumes.Select(volume => volume.Without(BackgroundCells.Metal | BackgroundCells.Lossless)))];
            case WarningCode.ZerosCountedAsTissue:
                return [Of(scene.Volumes.Select(volume => volume.Without(BackgroundCells.Zero)))];
            case WarningCode.PhasesLookLikeRadians:
                return [() => scene.With(scene.Drive with { PhaseDeg = [.. scene.Drive.PhaseDeg.Select(double.RadiansToDegrees)] })];
            case WarningCode.SourcesInTextOrder:
                return [Of(scene.Volumes.OrderBy(volume => DriveChecks.NumberOrderKey(volume.Name), StringComparer.Ordinal))];
            case WarningCode.FrequencyNamesDiffer when scene.Drive.CovarianceW is null:
                return [() => scene.With(scene.Drive with { Rule = Combine.Power })];
            case WarningCode.FieldIsReal when scene is { Rule: Combine.Tvs, Drive.CovarianceW: null, Sources.Count: > 1 }
                && scene.Sources.All(source => source.IsField):
                return [() => scene.With(scene.Drive with { Rule = Combine.Scs })];
            default:
                Volume Reread(Volume volume, int n) =>
                    volume.Rereadings.Where(other => other.Code == code).ElementAtOrDefault(n)?.Read() ?? volume;
                int count = scene.Volumes.Max(volume => volume.Rereadings.Count(other => other.Code == code));
                return Enumerable.Range(0, count).Select(n => Of(scene.Volumes.Select(volume => Reread(volume, n))));
        }
    }
}
