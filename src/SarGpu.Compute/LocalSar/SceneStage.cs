using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>Density and local SAR on one scene's grid: summed there, or taken from the stage of the scene before it.</summary>
internal sealed class SceneStage
{
    private readonly Scene scene;
    private readonly IArrayOps ops;
    private readonly Resampler resampler;
    private readonly SourceSum sum;
    private readonly SceneStage? before;

    public SceneStage(Scene scene, IArrayOps ops)
    {
        (this.scene, this.ops) = (scene, ops);
        resampler = new Resampler(scene, ops);
        Inputs = new InputSampler(scene, ops, resampler);
        sum = new SourceSum(scene, ops, Inputs);
        before = scene.Before is { } earlier ? new SceneStage(earlier, ops) : null;
    }

    public InputSampler Inputs { get; }

    /// <summary>The most cells that a box takes on this stage's grid or on an earlier one.</summary>
    public long CellsBehind(Box box) => before is null ? box.CellCount : Math.Max(box.CellCount, before.CellsBehind(Behind(box)));

    /// <summary>Fills <see cref="Slot.Density"/>.</summary>
    public void Density(Box box)
    {
        if (scene.Pieces is null)
        {
            Inputs.Density(box);
            return;
        }

        before!.Density(Behind(box));
        resampler.Mean(Slot.Density, scene.Pieces.Grid, box);
    }

    /// <summary>Fills <see cref="Slot.Sar"/>. <see cref="Slot.Density"/> holds the box before and after.</summary>
    public void Sar(Box box)
    {
        if (before is null)
        {
            sum.Compute(box);
            return;
        }

        Box region = Behind(box);
        Grid from = before.scene.Grid;
        before.Density(region);
        before.Sar(region);
        if (scene.Pieces is null)
        {
            resampler.Remap(Slot.Input, Slot.Sar, Slot.Density, from, box);
            Inputs.Density(box);
        }
        else
        {
            ops.Map<Multiply>((int)region.CellCount, new(Slot.Sar, Slot.Sar, Slot.Density));
            resampler.Mean(Slot.Sar, from, box);
            resampler.Mean(Slot.Density, from, box);
            ops.Map<Divide>((int)box.CellCount, new(Slot.Input, Slot.Sar, Slot.Density));
        }

        ops.Map<KeepTissue>((int)box.CellCount, new(Slot.Sar, Slot.Input, Z: Slot.Density));
    }

    private Box Behind(Box box) => scene.TablesFromBefore.Reads(box);
}
