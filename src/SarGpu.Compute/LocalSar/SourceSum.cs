using System.Numerics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>Combines the sources of a scene into local SAR, one input array at a time, so that memory does not grow with their number.</summary>
internal sealed class SourceSum(Scene scene, IArrayOps ops, InputSampler inputs)
{
    private readonly double fieldScale = 1 / scene.FieldUnitVM;
    private Box box;
    private int count;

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
        if (group.Conductivity is { } conductivity)
        {
            inputs.Conductivity(conductivity, box);
        }

        if (group.Rule == Combine.Fcs)
        {
            AddFcs(group);
        }
        else if (group.Conductivity is null)
        {
            for (int k = 0; k < group.Sources.Length; k++)
            {
                AddSar(Slot.Sar, group, k);
            }
        }
        else
        {
            ops.Clear(Slot.Norm, count);
            for (int axis = 0; axis < 3; axis++)
            {
                AddComponent(group, axis);
            }

            Absorb(Slot.Sar, group);
        }
    }

    private void AddComponent(SourceGroup group, int axis)
    {
        if (group.Rule == Combine.Tvs)
        {
            AddVectorSums(group, axis);
        }
        else if (group.Rule == Combine.Scs)
        {
            ops.Clear(Slot.Sum, count);
            for (int k = 0; k < group.Sources.Length; k++)
            {
                AddField<AddMagnitude>(Slot.Sum, group, k, axis);
            }

            ops.Map<AddSquare>(count, new(Slot.Norm, Slot.Sum));
        }
        else
        {
            for (int k = 0; k < group.Sources.Length; k++)
            {
                AddField<AddNorm>(Slot.Norm, group, k, axis);
            }
        }
    }

    // Σ_t |Σ_k g_tk E_k|²: one term for a fixed drive, and one for each eigenvector of a covariance.
    private void AddVectorSums(SourceGroup group, int axis)
    {
        // Interpolation is linear, so fields that share their samples are summed on their own grid, and only the sums are resampled.
        bool sumFirst = group.Sources.Length > group.Gains.Length && ShareSamples(group.Sources);
        Box cells = sumFirst ? inputs.Reads(group.Sources[0], box) : box;
        int terms = group.Gains.Length, summed = (int)cells.CellCount;
        for (int part = 0; part < 2 * terms; part++)
        {
            ops.Clear(Slot.Phasors + part, summed);
        }

        for (int k = 0; k < group.Sources.Length; k++)
        {
            Slot im = sumFirst ? inputs.StoredField(group.Sources[k], axis, cells) : inputs.Field(group.Sources[k], axis, box);
            for (int term = 0; term < terms; term++)
            {
                Complex gain = FieldGain(group, term, k, axis);
                Slot sum = Slot.Phasors + (2 * term);
                ops.Map<AddPhasor>(summed, new(sum, Slot.Input, im, B: sum + 1, P: (float)gain.Real, Q: (float)gain.Imaginary));
            }
        }

        for (Slot sum = Slot.Phasors; sum < Slot.Phasors + (2 * terms); sum += 2)
        {
            if (sumFirst)
            {
                inputs.Interpolate(sum, group.Sources[0], box);
            }

            ops.Map<AddNorm>(count, new(Slot.Norm, sum, sum + 1));
        }
    }

    // Inputs on the body's grid have been shown to have its tissue.
    private bool ShareSamples(SceneSource[] sources)
    {
        bool shared = sources[0].Grid != scene.Grid;
        for (int k = 1; shared && k < sources.Length; k++)
        {
            shared = sources[k].Tissue == sources[0].Tissue || (sources[k].Grid == scene.Density.Grid && sources[0].Grid == scene.Density.Grid);
        }

        return shared;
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
                for (int axis = 0; axis < 3; axis++)
                {
                    AddField<AddNorm>(Slot.Norm, group, k, axis);
                }

                Absorb(Slot.SourceSar, group);
            }
            else
            {
                AddSar(Slot.SourceSar, group, k);
            }

            ops.Map<AddRoot>(count, new(Slot.Sum, Slot.SourceSar));
        }

        ops.Map<AddSquare>(count, new(Slot.Sar, Slot.Sum));
    }

    private void AddField<TFormula>(Slot to, SourceGroup group, int k, int axis)
        where TFormula : struct, ICellFormula
    {
        Slot im = inputs.Field(group.Sources[k], axis, box);
        ops.Map<TFormula>(count, new(to, Slot.Input, im, P: (float)FieldGain(group, 0, k, axis).Magnitude));
    }

    private void AddSar(Slot to, SourceGroup group, int k)
    {
        inputs.Sar(group.Sources[k], box);
        double amplitude = group.Gains[0][k].Magnitude * group.Sources[k].ToOneWatt * fieldScale;
        ops.Map<AddScaled>(count, new(to, Slot.Input, P: (float)(amplitude * amplitude * group.Sources[k].Arrays[0].Unit)));
    }

    private void Absorb(Slot to, SourceGroup group) =>
        ops.Map<AddAbsorbed>(count, new(to, Slot.Norm, Slot.Conductivity, Slot.Density, P: (float)group.Conductivity!.Values.Unit));

    private Complex FieldGain(SourceGroup group, int term, int k, int axis) =>
        group.Gains[term][k] * (group.Sources[k].ToOneWatt * group.Sources[k].Arrays[axis].Unit * fieldScale);
}
