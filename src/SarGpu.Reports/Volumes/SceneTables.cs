using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Volumes;

/// <summary>What went into a scene, and what was taken to be so.</summary>
internal static class SceneTables
{
    public const string Summing = "A positive phase leads. Sources on different frequencies are never correlated, and add as SAR.";

    public const string Method =
        "Cubes follow the two-step procedure of IEC/IEEE 62704-1: they are aligned with the axes, and a cell cut by a face counts by the part inside. "
        + "SarGpu is not certified to that standard.";

    public static string Describe(Grid grid)
    {
        Axis[] axes = [grid.X, grid.Y, grid.Z];
        (string least, string most) = (Words.Number(axes.Min(axis => axis.MinWidthM) * 1000, 3), Words.Number(axes.Max(axis => axis.MaxWidthM) * 1000, 3));
        return $"{string.Join(" × ", axes.Select(axis => axis.Count))} cells of {(least == most ? least : $"{least} to {most}")} mm";
    }

    /// <summary>For a result that is about many drives.</summary>
    public static ResultTable Sources(Scene scene) => new(
        "",
        ["Source", "From", "Frequency (MHz)", "Computed at (W)"],
        scene.Sources.Select(source => new[]
        {
            $"{source.Index + 1}", source.Name, Words.Megahertz(source.Stored.FrequencyHz), Words.Number(source.SourcePowerW, 6),
        }));

    /// <summary>One table for all the files that were read alike.</summary>
    public static IEnumerable<ResultTable> Files(IEnumerable<VolumeFile> files) => files
        .Select(file => (file.Volume.Name, Facts: Facts(file).ToArray()))
        .GroupBy(file => string.Join('\n', file.Facts))
        .Select(alike => ResultTable.Facts(alike.First().Facts).Titled(string.Join(", ", alike.Select(file => file.Name))));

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
}
