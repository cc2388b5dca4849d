using System.Diagnostics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>Resamples and sums a scene in chunks, on whatever supplies the array operations.</summary>
internal class SceneReader : ISceneReader
{
    private readonly IArrayOps ops;
    private readonly SceneStage stage;
    private readonly int chunkCells;
    private Box? densityKept;

    /// <param name="scene">What to read.</param>
    /// <param name="ops">Where to compute. The reader disposes of it.</param>
    /// <param name="chunkCells">The most cells in one operation, on the scene's grid or a finer one before it.</param>
    public SceneReader(Scene scene, IArrayOps ops, int chunkCells)
    {
        (Scene, this.ops) = (scene, ops);
        this.chunkCells = chunkCells;
        stage = new SceneStage(scene, ops);
    }

    public TimeSpan ReadTime => ops.ReadTime;

    protected Scene Scene { get; }

    /// <summary>Whether a chunk may hold several planes.</summary>
    protected virtual bool WholePlanes => true;

    public void ReadDensity(Box box, Span<float> density)
    {
        foreach (Box chunk in Chunks(box))
        {
            ComputeDensity(chunk);
            ops.Copy(Slot.Density, Part(density, box, chunk));
        }

        ThrowIfFaulted(box);
    }

    public virtual void ReadLocalSar(Box box, Span<float> density, Span<float> sar)
    {
        foreach (Box chunk in Chunks(box))
        {
            ComputeDensity(chunk);
            ComputeSar(chunk);
            ops.Copy(Slot.Density, Part(density, box, chunk));
            ops.Copy(Slot.Sar, Part(sar, box, chunk));
        }

        ThrowIfFaulted(box);
    }

    public void ReadSource(int source, Box box, Span<float> values)
    {
        SceneSource read = Scene.Sources[source];
        int cells = (int)box.CellCount;
        foreach (Box chunk in Chunks(box))
        {
            KeepDensity(chunk);
            for (int axis = 0; axis < read.Arrays.Count; axis++)
            {
                ComputeSource(read, axis, chunk);
                ops.Copy(Slot.Phasors, Part(values[(2 * axis * cells)..], box, chunk));
                if (read.IsField)
                {
                    ops.Copy(Slot.Phasors + 1, Part(values[(((2 * axis) + 1) * cells)..], box, chunk));
                }
            }
        }

        ThrowIfFaulted(box);
    }

    public void ReadConductivity(int source, Box box, Span<float> conductivity)
    {
        foreach (Box chunk in Chunks(box))
        {
            KeepDensity(chunk);
            ComputeConductivity(source, chunk);
            ops.Copy(Slot.Conductivity, Part(conductivity, box, chunk));
        }

        ThrowIfFaulted(box);
    }

    public void Dispose() => ops.Dispose();

    protected static Span<float> Part(Span<float> values, Box whole, Box part) =>
        values.Slice((int)whole.OffsetOf(part.X0, part.Y0, part.Z0), (int)part.CellCount);

    /// <summary>Parts that follow each other in the box's layout.</summary>
    protected List<Box> Chunks(Box box)
    {
        List<Box> chunks = [];
        foreach (Box chunk in new BoxChunks(box, chunkCells, WholePlanes))
        {
            AddHalving(chunk, chunks);
        }

        return chunks;
    }

    /// <summary>Fills <see cref="Slot.Density"/>, which each of the others needs.</summary>
    protected void ComputeDensity(Box chunk)
    {
        densityKept = null;
        stage.Density(chunk);
    }

    /// <summary>Fills <see cref="Slot.Sar"/>.</summary>
    protected void ComputeSar(Box chunk) => stage.Sar(chunk);

    /// <summary>Fills <see cref="Slot.Phasors"/>, and for a field the slot after it. A field's axes are taken in turn.</summary>
    protected void ComputeSource(SceneSource source, int axis, Box chunk)
    {
        Debug.Assert(Scene.Before is null, "A source has values only where the sources are summed.");
        double gain = source.ToOneWatt / Scene.FieldUnitVM;
        int count = (int)chunk.CellCount;
        if (!source.IsField)
        {
            ops.Clear(Slot.Phasors, count);
            stage.Inputs.AddSar(Slot.Phasors, source, gain, chunk);
            ops.Map<KeepTissue>(count, new(Slot.Phasors, Slot.Phasors, Z: Slot.Density));
            return;
        }

        if (axis == 0 && source.Grid != Scene.Density.Grid)
        {
            stage.Inputs.Conductivity(source, chunk);
        }

        FieldComponent field = stage.Inputs.Field(source, axis, gain, chunk);
        ops.Map<KeepTissuePhasor>(count, new(Slot.Phasors, field.Re, field.Im, Slot.Density, Slot.Phasors + 1, (float)field.Scale));
    }

    /// <summary>Fills <see cref="Slot.Conductivity"/>.</summary>
    protected void ComputeConductivity(int source, Box chunk)
    {
        float unit = stage.Inputs.Conductivity(Scene.Sources[source], chunk);
        ops.Map<KeepTissue>((int)chunk.CellCount, new(Slot.Conductivity, Slot.Conductivity, Z: Slot.Density, P: unit));
    }

    protected void ThrowIfFaulted(Box box)
    {
        if (ops.TakeFault())
        {
            densityKept = null;
            throw CellFaults.Explain(Scene, box);
        }
    }

    // The sources of one box are read one after another.
    private void KeepDensity(Box chunk)
    {
        if (densityKept != chunk)
        {
            ComputeDensity(chunk);
            densityKept = chunk;
        }
    }

    // On a graded mesh, a chunk can stand for many more cells in one place than in another.
    private void AddHalving(Box chunk, List<Box> chunks)
    {
        if (chunk is { Nx: 1, Ny: 1 } || stage.CellsBehind(chunk) <= 2L * chunkCells)
        {
            chunks.Add(chunk);
            return;
        }

        (Box first, Box second) = chunk.Halves();
        AddHalving(first, chunks);
        AddHalving(second, chunks);
    }
}
