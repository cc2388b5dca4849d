using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>Resamples and sums a scene in chunks, on whatever supplies the array operations.</summary>
internal class SceneReader : ISceneReader
{
    private readonly IArrayOps ops;
    private readonly Resampler resampler;
    private readonly InputSampler inputs;
    private readonly SourceSum sum;

    /// <param name="scene">What to read.</param>
    /// <param name="ops">Where to compute. The reader disposes of it.</param>
    /// <param name="chunkCells">The most cells in one operation, on the scene's grid or a finer input's.</param>
    public SceneReader(Scene scene, IArrayOps ops, int chunkCells)
    {
        (Scene, this.ops) = (scene, ops);
        ChunkCells = (int)(chunkCells / Math.Max(1, (double)scene.Volumes.Max(volume => volume.Grid.CellCount) / scene.Grid.CellCount));
        resampler = new Resampler(scene, ops);
        inputs = new InputSampler(scene, ops, resampler);
        sum = scene.BeforeRemap is { } summed
            ? new SourceSum(summed, ops, new InputSampler(summed, ops, resampler.For(summed)))
            : new SourceSum(scene, ops, inputs);
    }

    public TimeSpan ReadTime => ops.ReadTime;

    protected Scene Scene { get; }

    protected int ChunkCells { get; }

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
            ComputeDensity(chunk);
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
            ComputeDensity(chunk);
            ComputeConductivity(source, chunk);
            ops.Copy(Slot.Conductivity, Part(conductivity, box, chunk));
        }

        ThrowIfFaulted(box);
    }

    public void Dispose() => ops.Dispose();

    protected static Span<float> Part(Span<float> values, Box whole, Box part) =>
        values.Slice((int)whole.OffsetOf(part.X0, part.Y0, part.Z0), (int)part.CellCount);

    protected virtual BoxChunks Chunks(Box box) => new(box, ChunkCells);

    /// <summary>Fills <see cref="Slot.Density"/>, which each of the others needs.</summary>
    protected void ComputeDensity(Box chunk) => inputs.Density(chunk);

    /// <summary>Fills <see cref="Slot.Sar"/>.</summary>
    protected void ComputeSar(Box chunk)
    {
        if (Scene.BeforeRemap is not { } summed)
        {
            sum.Compute(chunk);
            return;
        }

        Box region = resampler.Reads(TableKind.Overlap, summed.Grid, chunk);
        resampler.LoadDensity(Slot.Density, summed.Density, region);
        sum.Compute(region);
        resampler.Remap(Slot.Input, Slot.Sar, Slot.Density, summed.Grid, chunk);
        ComputeDensity(chunk);
        ops.Map<KeepTissue>((int)chunk.CellCount, new(Slot.Sar, Slot.Input, Z: Slot.Density));
    }

    /// <summary>Fills <see cref="Slot.Phasors"/>, and for a field the slot after it.</summary>
    protected void ComputeSource(SceneSource source, int axis, Box chunk)
    {
        Scene.CheckReadable(source);
        double scale = source.ToOneWatt / Scene.FieldUnitVM, unit = source.Arrays[axis].Unit;
        if (source.IsField)
        {
            Slot im = inputs.Field(source, axis, chunk);
            ops.Map<KeepTissuePhasor>((int)chunk.CellCount, new(Slot.Phasors, Slot.Input, im, Slot.Density, Slot.Phasors + 1, (float)(scale * unit)));
        }
        else
        {
            inputs.Sar(source, chunk);
            ops.Map<KeepTissue>((int)chunk.CellCount, new(Slot.Phasors, Slot.Input, Z: Slot.Density, P: (float)(scale * scale * unit)));
        }
    }

    /// <summary>Fills <see cref="Slot.Conductivity"/>.</summary>
    protected void ComputeConductivity(int source, Box chunk)
    {
        Material conductivity = Scene.GroupOf(source).Conductivity!;
        inputs.Conductivity(conductivity, chunk);
        ops.Map<KeepTissue>((int)chunk.CellCount, new(Slot.Conductivity, Slot.Conductivity, Z: Slot.Density, P: (float)conductivity.Values.Unit));
    }

    protected void ThrowIfFaulted(Box box)
    {
        if (ops.TakeFault())
        {
            throw CellFaults.Explain(Scene, box);
        }
    }
}
