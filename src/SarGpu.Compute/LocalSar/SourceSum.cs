using System.Numerics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>Combines the sources of a scene into local SAR, one source at a time, so that memory does not grow with their number.</summary>
internal sealed class SourceSum(Scene scene, IArrayOps ops, InputSampler inputs)
{
    private readonly double fieldScale = 1 / scene.FieldUnitVM;
    private Box box;
    private int count;
    private float conductivityUnit;

    /// <summary>Fills <see cref="Slot.Sar"/> for a box whose density is in <see cref="Slot.Density"/>.</summary>
    public void Compute(Box cells)
    {
        (box, count) = (cells, (int)cells.CellCount);
        ops.Clear(Slot.Sar, count);
        foreach (SourceGroup group in scene.Groups)
        {
            Add(group);
        }

        ops.Map<KeepTissue>(count, new(Slot.Sar, Slot.Sar, Z: Slot.Density));
    }

    private void Add(SourceGroup group)
    {
        if (group.Conductivity is not null)
        {
            conductivityUnit = inputs.Conductivity(Array.Find(group.Sources, source => source.IsField)!, box);
        }

        if (group.Rule == Combine.Fcs)
        {
            AddFcs(group);
        }
        else if (group.Conductivity is null)
        {
            for (int k = 0; k < group.Sources.Length; k++)
            {
                inputs.AddSar(Slot.Sar, group.Sources[k], Amplitude(group, k), box);
            }
        }
        else
        {
            ops.Clear(Slot.Norm, count);
            AddNorm(group);
            Absorb(Slot.Sar);
        }
    }

    private void AddNorm(SourceGroup group)
    {
        bool refined = Array.Exists(group.Sources, source => source.Grid != scene.Grid);
        if (group.Rule == Combine.Power)
        {
            for (int k = 0; k < group.Sources.Length; k++)
            {
                inputs.AddNorm(Slot.Norm, group.Sources[k], Amplitude(group, k), box);
            }
        }
        else if (refined && group is { Rule: Combine.Tvs, Gains.Length: 1 }
            && Array.TrueForAll(group.Sources, source => source.Grid == scene.Density.Grid))
        {
            AddParabolas(group);
        }
        else
        {
            // A refined field comes with all its components. Stored ones come one at a time, which needs a third of the cache.
            int together = refined ? 3 : 1;
            for (int axis = 0; axis < 3; axis += together)
            {
                AddComponents(group, axis, together);
            }
        }
    }

    // The last step of refining is linear, so fields that share their cells are summed before it.
    private void AddParabolas(SourceGroup group)
    {
        RefineStep step = default;
        for (int k = 0; k < group.Sources.Length; k++)
        {
            SceneSource source = group.Sources[k];
            step = inputs.Refiner.Refine(source, group.Gains[0][k] * (source.ToOneWatt * fieldScale), box, adds: k > 0);
        }

        ops.Evaluate(step, Slot.Norm, addsPower: true);
    }

    // Σ_t |Σ_k g_tk E_k|², with one term for a fixed drive and one for each eigenvector of a covariance; or (Σ_k |g_k E_k|)².
    private void AddComponents(SourceGroup group, int firstAxis, int axes)
    {
        int terms = group.Gains.Length, parts = group.Rule == Combine.Tvs ? 2 : 1;
        Slot end = Slot.Phasors + (parts * terms * axes);
        for (Slot sum = Slot.Phasors; sum < end; sum++)
        {
            ops.Clear(sum, count);
        }

        for (int k = 0; k < group.Sources.Length; k++)
        {
            double largest = LargestGain(group, k);
            for (int axis = 0; axis < axes; axis++)
            {
                FieldComponent field = inputs.Field(group.Sources[k], firstAxis + axis, Amplitude(group, k), box);
                for (int term = 0; term < terms; term++)
                {
                    Slot sum = Slot.Phasors + (parts * ((axis * terms) + term));
                    Complex gain = largest > 0 ? group.Gains[term][k] * (field.Scale / largest) : 0;
                    if (group.Rule == Combine.Tvs)
                    {
                        ops.Map<AddPhasor>(count, new(sum, field.Re, field.Im, B: sum + 1, P: (float)gain.Real, Q: (float)gain.Imaginary));
                    }
                    else
                    {
                        ops.Map<AddMagnitude>(count, new(sum, field.Re, field.Im, P: (float)field.Scale));
                    }
                }
            }
        }

        for (Slot sum = Slot.Phasors; sum < end; sum += parts)
        {
            if (group.Rule == Combine.Tvs)
            {
                ops.Map<AddNorm>(count, new(Slot.Norm, sum, sum + 1));
            }
            else
            {
                ops.Map<AddSquare>(count, new(Slot.Norm, sum));
            }
        }
    }

    // (Σ_k √SAR_k)², which lets fields and bare SAR meet.
    private void AddFcs(SourceGroup group)
    {
        ops.Clear(Slot.Sum, count);
        for (int k = 0; k < group.Sources.Length; k++)
        {
            ops.Clear(Slot.SourceSar, count);
            if (group.Sources[k].IsField)
            {
                ops.Clear(Slot.Norm, count);
                inputs.AddNorm(Slot.Norm, group.Sources[k], Amplitude(group, k), box);
                Absorb(Slot.SourceSar);
            }
            else
            {
                inputs.AddSar(Slot.SourceSar, group.Sources[k], Amplitude(group, k), box);
            }

            ops.Map<AddRoot>(count, new(Slot.Sum, Slot.SourceSar));
        }

        ops.Map<AddSquare>(count, new(Slot.Sar, Slot.Sum));
    }

    private void Absorb(Slot to) => ops.Map<AddAbsorbed>(count, new(to, Slot.Norm, Slot.Conductivity, Slot.Density, P: conductivityUnit));

    // What turns a source's field in V/m into the driven rms field in the scene's unit, but for its phase.
    private double Amplitude(SourceGroup group, int k) => LargestGain(group, k) * group.Sources[k].ToOneWatt * fieldScale;

    private static double LargestGain(SourceGroup group, int k)
    {
        double largest = 0;
        foreach (Complex[] gains in group.Gains)
        {
            largest = Math.Max(largest, gains[k].Magnitude);
        }

        return largest;
    }
}
