using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>Brings boxes of the inputs onto the scene's grid, in their stored units. Background holds anything unless a method says otherwise.</summary>
internal sealed class InputSampler(Scene scene, IArrayOps ops, Resampler resampler)
{
    /// <summary>Fills <see cref="Slot.Density"/> in kg/m³, with 0 for background.</summary>
    public void Density(Box box)
    {
        Material(Slot.Density, scene.Density, box);
        ops.Map<CleanDensity>((int)box.CellCount, new(Slot.Density, Slot.Density, P: (float)scene.Density.Values.Unit));
    }

    /// <summary>Fills <see cref="Slot.Conductivity"/>.</summary>
    public void Conductivity(Material conductivity, Box box)
    {
        if (conductivity.Grid == scene.Density.Grid)
        {
            Material(Slot.Conductivity, conductivity, box);
        }
        else
        {
            // Another mesh draws the surface elsewhere, and its air must not put a conductivity of 0 into the skin.
            resampler.Interpolate(Slot.Conductivity, conductivity.Values, conductivity.Tissue!, TableKind.NearestTissue, box);
        }
    }

    /// <summary>Fills <see cref="Slot.Input"/>.</summary>
    public void Sar(SceneSource source, Box box)
    {
        if (source.Grid != scene.Grid && scene.MethodFor(source) == Interpolation.Conservative)
        {
            Box region = resampler.Reads(TableKind.Overlap, source.Grid, box);
            resampler.LoadDensity(Slot.InputIm, source.Tissue, region);
            ops.Load(Slot.StoredPairs, source.Arrays[0], region);
            ops.Map<KeepTissue>((int)region.CellCount, new(Slot.StoredPairs, Slot.StoredPairs, Z: Slot.InputIm));
            resampler.Remap(Slot.Input, Slot.StoredPairs, Slot.InputIm, source.Grid, box);
        }
        else
        {
            Field(source, 0, box);
        }
    }

    /// <summary>Fills <see cref="Slot.Input"/> with one component, and says where its imaginary parts are.</summary>
    public Slot Field(SceneSource source, int axis, Box box)
    {
        if (source.Grid == scene.Grid)
        {
            return StoredField(source, axis, box);
        }

        resampler.Interpolate(Slot.Input, source.Arrays[axis], source.Tissue, KindFor(source), box);
        return Slot.InputIm;
    }

    /// <summary>The same for a box of the source's own grid.</summary>
    public Slot StoredField(SceneSource source, int axis, Box box)
    {
        ops.Load(Slot.Input, source.Arrays[axis], box);
        return Slot.Paired;
    }

    /// <summary>The cells of a field's own grid from which a box is made.</summary>
    public Box Reads(SceneSource source, Box box) => resampler.Reads(KindFor(source), source.Grid, box);

    /// <summary>Carries phasors in two slots from <see cref="Reads"/> to the box, as it would that source's field.</summary>
    public void Interpolate(Slot phasors, SceneSource like, Box box) =>
        resampler.Interpolate(phasors, phasors, phasors + 1, like.Tissue, KindFor(like), box);

    private TableKind KindFor(SceneSource source) => scene.MethodFor(source) == Interpolation.Linear ? TableKind.Linear : TableKind.Cubic;

    private void Material(Slot to, Material material, Box box)
    {
        if (material.Grid == scene.Grid)
        {
            ops.Load(to, material.Values, box);
        }
        else
        {
            resampler.Nearest(to, material, box);
        }
    }
}
