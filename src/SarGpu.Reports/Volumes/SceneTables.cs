using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Volumes;

/// <summary>What went into a scene, and what was taken to be so.</summary>
internal static class SceneTables
{
    public const string Method =
        "Cubes follow the two-step procedure of IEC/IEEE 62704-1: they are aligned with the axes, and a cell cut by a face counts by the part inside. "
        + "SarGpu is not certified to that standard.";

    public static string Describe(Grid grid)
    {
        Axis[] axes = [grid.X, grid.Y, grid.Z];
        (string least, string most) = (Words.Number(axes.Min(axis => axis.MinWidthM) * 1000, 3), Words.Number(axes.Max(axis => axis.MaxWidthM) * 1000, 3));
        return $"{string.Join(" × ", axes.Select(axis => axis.Count))} cells of {(least == most ? least : $"{least} to {most}")} mm";
    }

    /// <param name="scene">The scene.</param>
    /// <param name="withDrive">False where the result is about other drives than the scene's own.</param>
    public static Table Sources(Scene scene, bool withDrive) => new(
        "",
        ["Source", "From", "Frequency (MHz)", "Computed at (W)", "Driven at (W)", "Phase (°)"],
        [.. scene.Sources.Select(source => new[]
        {
            $"{source.Index + 1}",
            source.Name,
            Words.Megahertz(source.Stored.FrequencyHz),
            Words.Number(source.SourcePowerW, 6),
            withDrive ? Words.Number(scene.Drive.CovarianceW?[source.Index, source.Index].Real ?? At(scene.Drive.PowerW, source, 1), 6) : "",
            withDrive && scene is { Rule: Combine.Tvs, Drive.CovarianceW: null, Sources.Count: > 1 } ? Words.Number(At(scene.Drive.PhaseDeg, source, 0), 6) : "",
        })]);

    /// <summary>One table for all the files that were read alike.</summary>
    public static IEnumerable<Table> Files(IEnumerable<VolumeFile> files) => files
        .Select(file => (file.Volume.Name, Facts: Facts(file).ToArray()))
        .GroupBy(file => string.Join('\n', file.Facts))
        .Select(alike => Table.Facts(string.Join(", ", alike.Select(file => file.Name)), alike.First().Facts));

    public static IEnumerable<string> Summing(Scene scene)
    {
        if (scene.Sources.Count > 1)
        {
            string rule = scene.Drive.CovarianceW is not null ? "as partly correlated signals, by the given covariance" : scene.Rule switch
            {
                Combine.Tvs => "by the true vector sum (tvs)",
                Combine.Scs => "by the second conservative sum (scs)",
                Combine.Fcs => "by the first conservative sum (fcs)",
                _ => "as uncorrelated signals (power)",
            };
            yield return $"Sources on one frequency add {rule}. Different frequencies add as SAR.";
        }
    }

    public static IEnumerable<string> Resampling(Scene scene)
    {
        if (scene.IsResampled)
        {
            string methods = scene.Method.ToString().ToLowerInvariant();
            yield return $"The inputs were resampled to {Describe(scene.Grid)} by {methods} interpolation within each material. "
                + "A finer cell has the material at its centre; a coarser one has the mass and the power of the cells in it.";
        }
    }

    private static IEnumerable<(string, string)> Facts(VolumeFile file) => file.Assumptions
        .OrderBy(fact => Array.IndexOf(Topics.InOrder, fact.Topic))
        .Select(fact => (
            $"{char.ToUpperInvariant(fact.Topic[0])}{fact.Topic[1..]}", fact.Origin == Origin.File ? fact.Value : $"{fact.Value} (by {fact.OriginText})"))
        .Append(("Grid", Describe(file.Volume.Grid)));

    private static double At(IReadOnlyList<double> list, SceneSource source, double otherwise) =>
        list.Count == 0 ? otherwise : list[Math.Min(source.Index, list.Count - 1)];
}
