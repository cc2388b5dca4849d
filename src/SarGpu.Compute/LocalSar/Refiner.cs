using System.Numerics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>
/// Carries a source from its own grid to a box of the scene's, within runs of one material. Where cells can have donors,
/// <see cref="Slot.Density"/> must hold the box, and for a field <see cref="Slot.Conductivity"/> too.
/// </summary>
internal sealed class Refiner(Scene scene, IArrayOps ops)
{
    // What the slots of the materials, the runs and the donors hold. Sources on one mesh share them.
    private (RefineTable Table, ICellArray Density, ICellArray? Conductivity, Box Box)? held;
    private ICellArray? donorsMatch;
    private bool holdsDonors;

    /// <summary>Puts or adds the parabolas of a source times a gain, which for SAR alone scales its root.</summary>
    public RefineStep Refine(SceneSource source, Complex gain, Box box, bool adds = false)
    {
        RefineStep step = TakeMaterials(scene.TissueOf(source), scene.ConductivityBeside(source), box) with { Parts = source.IsField ? 6 : 1 };
        int cells = (int)step.Region.CellCount, part = step.Shape.OldPart;
        ops.Reserve(Slot.Samples, step.Parts * part);
        for (int axis = 0; axis < source.Arrays.Count; axis++)
        {
            ops.Load(Slot.Stored, source.Arrays[axis], step.Region);
            Place re = new(Slot.Samples, 2 * axis * part), im = re with { Offset = re.Offset + part };
            Complex scale = gain * source.Arrays[axis].Unit;
            if (source.IsField)
            {
                ops.Map<KeepTissuePhasor>(cells, new(re, Slot.Stored, Slot.Paired, Slot.OldDensity, im, (float)scale.Real, (float)scale.Imaginary));
            }
            else
            {
                ops.Map<RootInTissue>(cells, new(re, Slot.Stored, Z: Slot.OldDensity, P: (float)(gain.Magnitude * scale.Magnitude)));
            }
        }

        ops.Refine(step, adds);
        return step;
    }

    /// <summary>Fills <see cref="Slot.Refined"/> with a source's parts times a gain, and gives the distance between them.</summary>
    public int Parts(SceneSource source, double gain, Box box)
    {
        RefineStep step = Refine(source, gain, box);
        ops.Evaluate(step, Slot.Refined, addsPower: false);
        if (step.HasDonors)
        {
            FindDonors(step, source);
            ops.Donate(step);
        }

        return step.Shape.NewPart;
    }

    /// <summary>Adds |gain·E|² to a slot, or gain² times local SAR.</summary>
    public void AddPower(Slot to, SceneSource source, double gain, Box box)
    {
        if (source.Grid == scene.Density.Grid)
        {
            ops.Evaluate(Refine(source, gain, box), to, addsPower: true);
            return;
        }

        int length = Parts(source, gain, box), cells = (int)box.CellCount;
        for (int part = 0; part < (source.IsField ? 6 : 1); part++)
        {
            ops.Map<AddSquare>(cells, new(to, new Place(Slot.Refined, part * length)));
        }
    }

    /// <summary>Fills <see cref="Slot.Conductivity"/> from another mesh than the body's, each cell from its donor by density.</summary>
    public void Conductivity(Material conductivity, Box box)
    {
        ops.FindDonors(TakeMaterials(conductivity.Tissue!, conductivity, box), Donors.TakeConductivity);
        holdsDonors = false;
    }

    private RefineStep TakeMaterials(Material tissue, Material? conductivity, Box box)
    {
        var step = new RefineStep(scene.Tables.Refining(tissue.Grid), box, HasDonors: tissue.Grid != scene.Density.Grid);
        if (held == (step.Table, tissue.Values, conductivity?.Values, box))
        {
            return step;
        }

        (held, holdsDonors) = (null, false);
        int cells = (int)step.Region.CellCount;
        ops.Load(Slot.OldDensity, tissue.Values, step.Region);
        ops.Map<CleanDensity>(cells, new(Slot.OldDensity, Slot.OldDensity, P: (float)tissue.Values.Unit));
        if (conductivity is null)
        {
            ops.Clear(Slot.OldConductivity, cells);
        }
        else
        {
            ops.Load(Slot.OldConductivity, conductivity.Values, step.Region);
            ops.Map<KeepTissue>(cells, new(Slot.OldConductivity, Slot.OldConductivity, Z: Slot.OldDensity));
        }

        ops.FindRuns(step);
        held = (step.Table, tissue.Values, conductivity?.Values, box);
        return step;
    }

    private void FindDonors(RefineStep step, SceneSource source)
    {
        Material? beside = scene.ConductivityBeside(source), used = beside is null ? null : scene.ConductivityOf(source);
        if (!holdsDonors || donorsMatch != used?.Values)
        {
            ops.FindDonors(step, used is null ? Donors.ByDensity : (float)(used.Values.Unit / beside!.Values.Unit));
            (holdsDonors, donorsMatch) = (true, used?.Values);
        }
    }
}
