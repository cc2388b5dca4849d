using ILGPU;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging.Device;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>Brings one mass's results from the device, and turns them from the window's cells and units into the job's.</summary>
internal sealed class MassDownloads(Tile tile, SweepJob job, GpuDevice gpu, int massIndex)
{
    private const int MostCubes = 1 << 18, MostCells = 1 << 21, OfferedAtOnce = 1024;

    private readonly Cube[] cubes = new Cube[OfferedAtOnce];
    private FoundCube[] found = [];
    private float[] averages = [];
    private byte[] statuses = [];

    public void OfferCubes(Box cells, ArrayView<FoundCube> list, int count)
    {
        for (int done = 0; done < count; done += MostCubes)
        {
            Span<FoundCube> batch = Room(ref found, Math.Min(MostCubes, count - done));
            gpu.Download(list.SubView(done), batch);
            for (int first = 0; first < batch.Length; first += OfferedAtOnce)
            {
                Offer(cells, batch[first..Math.Min(first + OfferedAtOnce, batch.Length)]);
            }
        }
    }

    /// <summary>The grid's numbers of the first cells of a list.</summary>
    public long[] CellsOf(Box cells, ArrayView<int> list, int count)
    {
        var listed = new int[count];
        gpu.Download(list, listed.AsSpan());
        return Array.ConvertAll(listed, cell => IndexOf(cells, cell));
    }

    public void WriteVolumes(Box cells, ArrayView<float> averagesOnDevice, ArrayView<byte> statusesOnDevice)
    {
        foreach (Box part in new BoxChunks(cells, MostCells))
        {
            long first = cells.OffsetOf(part.X0, part.Y0, part.Z0);
            Span<float> sar = Room(ref averages, (int)part.CellCount);
            Span<byte> status = Room(ref statuses, sar.Length);
            gpu.Download(averagesOnDevice.SubView(first), sar);
            gpu.Download(statusesOnDevice.SubView(first), status);
            Floats.Scale(sar, job.Scene.SarUnitWKg);
            job.Results.WriteAverage(massIndex, tile.ToGrid(part), sar, status);
        }
    }

    private static Span<T> Room<T>(ref T[] array, int count)
    {
        array = array.Length < count ? GC.AllocateUninitializedArray<T>(count) : array;
        return array.AsSpan(0, count);
    }

    private void Offer(Box cells, ReadOnlySpan<FoundCube> batch)
    {
        for (int at = 0; at < batch.Length; at++)
        {
            FoundCube cube = batch[at];
            cubes[at] = new Cube(
                IndexOf(cells, cube.Cell), (CubeAnchor)cube.Anchor, cube.Side / job.Scale.PerM, cube.Average * job.Scene.SarUnitWKg);
        }

        job.Results.Offer(massIndex, cubes.AsSpan(0, batch.Length));
    }

    private long IndexOf(Box cells, int place)
    {
        GpuWindow.RangeOf(cells).CellOf(place, out int i, out int j, out int k);
        return tile.IndexIn(job.Scene.Grid, i, j, k);
    }
}
