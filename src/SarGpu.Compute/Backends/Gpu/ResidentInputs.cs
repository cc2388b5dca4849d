using ILGPU;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels;
using Grid = SarGpu.Compute.Model.Grid;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>
/// Inputs that stay on a device while a job runs. A plane goes up when it is first wanted, and every box is then cut
/// out of it there, however many slabs, tiles, passes and threads read it.
/// </summary>
internal sealed class ResidentInputs(GpuDevice device)
{
    // Inputs stay on a device that has this much room, if they take at most a quarter of it.
    private const long LeastRoomBytes = 256L << 20, ShareOfRoom = 4;

    private readonly Lock gate = new();
    private readonly Dictionary<ICellArray, Resident> arrays = new(ReferenceEqualityComparer.Instance);
    private int jobs;

    /// <summary>The most that those offered so far take.</summary>
    public long Bytes { get; private set; }

    /// <summary>The most that they may take; 0 while no job runs.</summary>
    public long MostBytes { get; private set; }

    /// <summary>Lets inputs stay until the result is disposed of, and until any other job has ended too.</summary>
    public IDisposable Begin(Resources resources)
    {
        lock (gate)
        {
            if (jobs == 0)
            {
                long room = DeviceRoom.Of(device, resources).Bytes;
                MostBytes = room < LeastRoomBytes ? 0 : room / ShareOfRoom;
            }

            jobs++;
            return new Job(this);
        }
    }

    /// <summary>Says that a scene's inputs will be read more than once. Those that do not fit are left out.</summary>
    public void Offer(Scene scene)
    {
        lock (gate)
        {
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
    }

    /// <summary>A box of an array where it lies on the device; null if the array is not one that stays.</summary>
    public DeviceBox? Find(ICellArray array, Box box, InputUploader uploader)
    {
        lock (gate)
        {
            if (!arrays.TryGetValue(array, out Resident? resident))
            {
                return null;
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

            return new DeviceBox
            {
                Values = whole.SubView(all.OffsetOf(box.X0, box.Y0, box.Z0) * perCell),
                Rows = box.Ny,
                RowLength = box.Nz * perCell,
                WholeRows = all.Ny,
                WholeRowLength = all.Nz * perCell,
            };
        }
    }

    private void Offer(ICellArray array, Grid grid)
    {
        long bytes = grid.CellCount * array.FloatsPerCell * sizeof(float);
        if (Bytes + bytes <= MostBytes && bytes <= device.LargestBufferBytes && arrays.TryAdd(array, new Resident(grid.Bounds)))
        {
            Bytes += bytes;
        }
    }

    private void End()
    {
        lock (gate)
        {
            if (--jobs == 0)
            {
                foreach (Resident resident in arrays.Values)
                {
                    resident.Buffer?.Dispose();
                }

                arrays.Clear();
                Bytes = MostBytes = 0;
            }
        }
    }

    private sealed class Job(ResidentInputs inputs) : IDisposable
    {
        public void Dispose() => inputs.End();
    }

    private sealed class Resident(Box cells)
    {
        public Box Cells => cells;

        public bool[] Uploaded { get; } = new bool[cells.Nx];

        public GpuBuffer<float>? Buffer { get; set; }
    }
}
