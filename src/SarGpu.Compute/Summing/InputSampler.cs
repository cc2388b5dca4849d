using SarGpu.Compute.Scenes;
using SarGpu.Compute.Volumes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.Summing;

/// <summary>Brings boxes of the inputs onto the scene's grid, in their stored units. Background holds anything unless a method says otherwise.</summary>
internal sealed class InputSampler(Scene scene, IArrayOps ops)
{
    /// <summary>Fills <see cref="Slot.Density"/> in kg/m³, with 0 for background.</summary>
    public void Density(Box box)
    {
        Material(Slot.Density, scene.Density, box);
        ops.Map<CleanDensity>((int)box.CellCount, new(Slot.Density, Slot.Density, P: (float)scene.Density.Values.Unit));
    }

    public void Material(Slot to, Material material, Box box) => ops.Load(to, material.Values, box);

    /// <summary>Fills <see cref="Slot.Input"/>.</summary>
    public void Sar(SceneSource source, Box box) => ops.Load(Slot.Input, source.Arrays[0], box);

    /// <summary>Fills <see cref="Slot.Input"/> with one component, and says where its imaginary parts are.</summary>
    public Slot Field(SceneSource source, int axis, Box box)
    {
        ops.Load(Slot.Input, source.Arrays[axis], box);
        return Slot.Paired;
    }
}
