using ILGPU;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels;
using Grid = SarGpu.Compute.Model.Grid;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>
/// Inputs that stay on a device for one job. A plane goes up when it is first wanted, and every box is then cut
/// out of it there, however many slabs, tiles and sweeps read it.
/// </summary>
internal sealed class ResidentInputs : IDisposable
{
    private readonly GpuDevice device;
    private readonly Dictionary<ICellArray, Resident> arrays = new(ReferenceEqualityComparer.Instance);

    /// <param name="device">Where they stay.</param>
    /// <param name="scene">Whose they are.</param>
    /// <param name="mostBytes">The arrays that do not fit this are left out.</param>
    public ResidentInputs(GpuDevice device, Scene scene, long mostBytes)
    {
        this.device = device;
        void Offer(ICellArray array, Grid grid)
        {
            long bytes = grid.CellCount * array.FloatsPerCell * sizeof(float);
            if (Bytes + bytes <= mostBytes && bytes <= device.LargestBufferBytes && arrays.TryAdd(array, new Resident(grid.Bounds)))
            {
                Bytes += bytes;
            }
        }

        // The materials come first, since each box reads them more than once.
        IEnumerable<Material?> materials =
            [scene.Density, .. scene.Sources.SelectMany(source => new[] { scene.TissueOf(source), scene.ConductivityBeside(source) })];
        foreach (Material material in materials.OfType<Material>())
        {
            Offer(material.Values, material.Grid);
        }

        foreach (SceneSource source in scene.Sources)
        {
            foreach (ICellArray array in source.Arrays)
            {
                Offer(array, source.Grid);
            }
        }
    }

    /// <summary>The most that they take.</summary>
    public long Bytes { get; private set; }

    /// <returns>False if the array is not one that stays.</returns>
    public bool TryCopy(ICellArray array, Box box, ArrayView<float> to, InputUploader uploader)
    {
        if (!arrays.TryGetValue(array, out Resident? resident))
        {
            return false;
        }

        Box all = resident.Cells;
        int perCell = array.FloatsPerCell;
        ArrayView<float> whole = (resident.Buffer ??= device.Allocate<float>(all.CellCount * perCell)).View;
        for (int first = box.X0, end; first < box.X1; first = end)
        {
            ReadOnlySpan<bool> rest = resident.Uploaded.AsSpan(first..box.X1);
            end = rest.IndexOf(!rest[0]) is > 0 and int length ? first + length : box.X1;
            if (!rest[0])
            {
                uploader.Upload(array, all with { X0 = first, X1 = end }, whole.SubView(all.OffsetOf(first, 0, 0) * perCell));
                resident.Uploaded.AsSpan(first..end).Fill(true);
            }
        }

        device.Launch(BoxKernels.CutOut, to.IntLength, new BoxViews
        {
            From = whole.SubView(all.OffsetOf(box.X0, box.Y0, box.Z0) * perCell),
            To = to,
            Rows = box.Ny,
            RowLength = box.Nz * perCell,
            FromRows = all.Ny,
            FromRowLength = all.Nz * perCell,
        });
        return true;
    }

    public void Dispose()
    {
        foreach (Resident resident in arrays.Values)
        {
            resident.Buffer?.Dispose();
        }
    }

    private sealed class Resident(Box cells)
    {
        public Box Cells => cells;

        public bool[] Uploaded { get; } = new bool[cells.Nx];

        public GpuBuffer<float>? Buffer { get; set; }
    }
}
