using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.LocalSar;

/// <summary>What happened to the inputs that came on another grid than the body's. Their sum has no value before they are resampled.</summary>
internal static class OtherGrids
{
    /// <summary>For each such input, a sentence with the change in its tissue mass and in the power absorbed from its sources at 1 W.</summary>
    public static IEnumerable<Warning> Changes(Scene scene, ISceneDevice backend, Resources resources)
    {
        BodyTotals Totals(Volume[] volumes, Drive drive, Resampling? resampling)
        {
            var part = Scene.Create(volumes, drive, resampling);
            return BodyTotals.Of(part, backend, 0, part.Grid.X.Count, resources);
        }

        IEnumerable<SceneSource> offGrid = scene.Sources.Where(source => source.Grid != scene.InputGrid);
        foreach (IGrouping<Material, SceneSource> input in offGrid.GroupBy(source => source.Tissue))
        {
            var own = new Volume(input.Key.Name, input.Key.Grid, input.Key.Values, [.. input.Select(WithMaterials)]);
            var drive = new Drive { Rule = Combine.Power };
            BodyTotals before = Totals([own], drive, null);
            BodyTotals after = Totals([new Volume(scene.Name, scene.Density.Grid, scene.Density.Values, []), own], drive, scene.Resampling);
            yield return new Warning(
                WarningCode.InputOnOtherGrid,
                $"{own.Name} is on another grid than {scene.Name}. Resampling it {after.DescribeChange(before)}.");
        }
    }

    private static Source WithMaterials(SceneSource source) => source is { Stored: FieldSource { Conductivity: null } field, Conductivity: { } lent }
        ? field with { Conductivity = new NearestArray(lent.Values, lent.Grid, source.Grid), SourcePowerW = source.SourcePowerW }
        : source.Stored with { SourcePowerW = source.SourcePowerW };
}
