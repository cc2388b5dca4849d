using ILGPU;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>
/// Resamples and sums on a device. Each <c>Fill</c> method does what <see cref="ISceneReader"/>'s <c>Read</c> of the same name does,
/// but leaves its result on the device for the next stage. A box may have more than 2³¹ cells.
/// </summary>
internal sealed class GpuSceneReader : SceneReader
{
    /// <summary>Enough threads to fill a large GPU.</summary>
    private const int MostChunkCells = 1 << 21;

    private readonly GpuDevice device;
    private readonly GpuArrayOps ops;
    private readonly ResidentInputs? inputs;

    /// <param name="device">Where to compute.</param>
    /// <param name="scene">What to compute.</param>
    /// <param name="scratchBytes">About the most that its working arrays take on the device; never less than those of one row.</param>
    /// <param name="inputs">The inputs that stay on the device, if any.</param>
    /// <param name="loop">The threads that read the inputs; null is the caller's alone.</param>
    public GpuSceneReader(GpuDevice device, Scene scene, long scratchBytes = 32L << 20, ResidentInputs? inputs = null, ParallelLoop? loop = null)
        : this(device, scene, new GpuArrayOps(device, inputs, loop), (int)Math.Clamp(scratchBytes / ScratchBytesPerCell(scene), 1, MostChunkCells))
    {
        this.inputs = inputs;
    }

    private GpuSceneReader(GpuDevice device, Scene scene, GpuArrayOps ops, int chunkCells)
        : base(scene, ops, chunkCells) => (this.device, this.ops) = (device, ops);

    /// <summary>Says that the job will read the same cells again.</summary>
    public void KeepInputs() => inputs?.Offer(Scene);

    public void FillLocalSar(Box box, ArrayView<float> density, ArrayView<float> sar)
    {
        QueueLocalSar(box, density, sar);
        Verify(box);
    }

    /// <summary>The same without a wait. Nothing that follows from it counts until <see cref="Verify"/> has returned.</summary>
    public void QueueLocalSar(Box box, ArrayView<float> density, ArrayView<float> sar)
    {
        foreach (Box chunk in Chunks(box))
        {
            ComputeDensity(chunk);
            ComputeSar(chunk);
            Place(Slot.Density, box, chunk, density);
            Place(Slot.Sar, box, chunk, sar);
        }
    }

    /// <summary>Throws if a value that cannot be in tissue was read since the last call, in this box.</summary>
    public void Verify(Box box) => ThrowIfFaulted(box);

    public void FillSource(int source, Box box, ArrayView<float> values) => Fill(box, chunk =>
    {
        SceneSource read = Scene.Sources[source];
        for (int axis = 0; axis < read.Arrays.Count; axis++)
        {
            ComputeSource(read, axis, chunk);
            for (int part = 0; part < read.Arrays[axis].FloatsPerCell; part++)
            {
                Place(Slot.Phasors + part, box, chunk, values.SubView(((2 * axis) + part) * box.CellCount));
            }
        }
    });

    public void FillConductivity(int source, Box box, ArrayView<float> conductivity) => Fill(box, chunk =>
    {
        ComputeConductivity(source, chunk);
        Place(Slot.Conductivity, box, chunk, conductivity);
    });

    public static int ScratchBytesPerCell(Scene scene)
    {
        bool fields = scene.Sources.Any(source => source.IsField);
        int phasors = (scene.IsResampled ? 6 : 2) * scene.Groups.Max(group => group.Gains.Length);
        return sizeof(float) * ((fields ? 8 + phasors : 5) + (!scene.IsResampled ? 0 : fields ? 32 : 16));
    }

    private void Fill(Box box, Action<Box> afterDensity)
    {
        foreach (Box chunk in Chunks(box))
        {
            ComputeDensity(chunk);
            afterDensity(chunk);
        }

        ThrowIfFaulted(box);
    }

    private void Place(Slot slot, Box box, Box chunk, ArrayView<float> to) =>
        device.Copy(ops.View(slot, (int)chunk.CellCount), to.SubView(box.OffsetOf(chunk.X0, chunk.Y0, chunk.Z0)));
}
