using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>Where one component of a field lies, and what turns its values into those that were asked for.</summary>
internal readonly record struct FieldComponent(Place Re, Place Im, double Scale);

/// <summary>Brings boxes of the inputs onto the scene's grid. Background holds anything unless a method says otherwise.</summary>
internal sealed class InputSampler(Scene scene, IArrayOps ops, Resampler resampler)
{
    private int partLength;

    public Refiner Refiner { get; } = new(scene, ops);

    /// <summary>Fills <see cref="Slot.Density"/> in kg/m³, with 0 for background. The other methods need it.</summary>
    public void Density(Box box)
    {
        resampler.Nearest(Slot.Density, scene.Density, box);
        ops.Map<CleanDensity>((int)box.CellCount, new(Slot.Density, Slot.Density, P: (float)scene.Density.Values.Unit));
    }

    /// <summary>Fills <see cref="Slot.Conductivity"/> for a field, and gives its unit. That field's methods need it.</summary>
    public float Conductivity(SceneSource source, Box box)
    {
        Material conductivity = scene.ConductivityOf(source);
        if (conductivity.Grid == scene.Density.Grid)
        {
            resampler.Nearest(Slot.Conductivity, conductivity, box);
        }
        else
        {
            Refiner.Conductivity(conductivity, box);
        }

        return (float)conductivity.Values.Unit;
    }

    /// <summary>Adds local SAR times <paramref name="gain"/> squared to a slot.</summary>
    public void AddSar(Slot to, SceneSource source, double gain, Box box)
    {
        if (source.Grid == scene.Grid)
        {
            ops.Load(Slot.Input, source.Arrays[0], box);
        }
        else if (scene.IsRemappedAlone(source))
        {
            Box region = resampler.Reads(TableKind.Overlap, source.Grid, box);
            resampler.LoadDensity(Slot.OldSarDensity, source.Tissue, region);
            ops.Load(Slot.OldSar, source.Arrays[0], region);
            ops.Map<KeepTissue>((int)region.CellCount, new(Slot.OldSar, Slot.OldSar, Z: Slot.OldSarDensity));
            resampler.Remap(Slot.Input, Slot.OldSar, Slot.OldSarDensity, source.Grid, box);
        }
        else
        {
            Refiner.AddPower(to, source, gain, box);
            return;
        }

        ops.Map<AddScaled>((int)box.CellCount, new(to, Slot.Input, P: (float)(gain * gain * source.Arrays[0].Unit)));
    }

    /// <summary>Adds |gain·E|² to a slot.</summary>
    public void AddNorm(Slot to, SceneSource source, double gain, Box box)
    {
        if (source.Grid != scene.Grid)
        {
            Refiner.AddPower(to, source, gain, box);
            return;
        }

        for (int axis = 0; axis < 3; axis++)
        {
            FieldComponent field = Field(source, axis, gain, box);
            ops.Map<AddNorm>((int)box.CellCount, new(to, field.Re, field.Im, P: (float)field.Scale));
        }
    }

    /// <summary>One component times a gain. A field on another grid is refined whole, so its three must be asked for in turn.</summary>
    public FieldComponent Field(SceneSource source, int axis, double gain, Box box)
    {
        if (source.Grid == scene.Grid)
        {
            ops.Load(Slot.Input, source.Arrays[axis], box);
            return new FieldComponent(Slot.Input, Slot.Paired, gain * source.Arrays[axis].Unit);
        }

        if (axis == 0)
        {
            partLength = Refiner.Parts(source, gain, box);
        }

        return new FieldComponent(new(Slot.Refined, 2 * axis * partLength), new(Slot.Refined, ((2 * axis) + 1) * partLength), 1);
    }
}
