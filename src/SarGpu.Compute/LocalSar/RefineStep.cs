using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.LocalSar;

/// <summary>A box that is being refined, and the slots that each of its steps uses on any device.</summary>
/// <param name="Table">From the source's grid to the scene's.</param>
/// <param name="Box">The new cells.</param>
/// <param name="HasDonors">Whether the body is on another grid than the source.</param>
internal readonly record struct RefineStep(RefineTable Table, Box Box, bool HasDonors)
{
    /// <summary>6 for a field, 1 for the root of local SAR.</summary>
    public int Parts { get; init; }

    /// <summary>The old cells behind the box.</summary>
    public Box Region { get; } = Table.Reads(Box, HasDonors);

    public RefineShape Shape => Table.Shape(Region, Box);

    public Refinement<TFloats> With<TFloats>(TFloats table, Func<Slot, int, TFloats> array)
        where TFloats : struct, IFloats =>
        new() { Shape = Shape, Parts = Parts, Table = table, Runs = array(Slot.Runs, 3 * Shape.RunsPart) };

    public DonorSearch<TFloats> DonorSearch<TFloats>(Refinement<TFloats> of, Func<Slot, int, TFloats> array, float conductivityScale)
        where TFloats : struct, IFloats => new()
        {
            Of = of,
            OldDensity = array(Slot.OldDensity, (int)Region.CellCount),
            OldConductivity = array(Slot.OldConductivity, (int)Region.CellCount),
            Density = array(Slot.Density, (int)Box.CellCount),
            Conductivity = array(Slot.Conductivity, (int)Box.CellCount),
            ConductivityScale = conductivityScale,
            Donors = array(Slot.Donors, (int)Box.CellCount),
        };

    public Donation<TFloats> Donation<TFloats>(Refinement<TFloats> of, Func<Slot, int, TFloats> array)
        where TFloats : struct, IFloats => new()
        {
            Of = of,
            Donors = array(Slot.Donors, (int)Box.CellCount),
            Samples = array(Slot.Samples, Parts * of.Shape.OldPart),
            Parts = array(Slot.Refined, Parts * of.Shape.NewPart),
        };
}
