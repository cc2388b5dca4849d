using SarGpu.Compute.Averaging;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Benchmarking;

/// <summary>Keeps every cell's average and status. Memory is taken plane by plane, so a job that is refused takes none.</summary>
internal sealed class KeptAverages(Grid grid, int masses) : IVolumeSink
{
    private readonly Plane?[] planes = new Plane?[masses * grid.X.Count];

    public long Bytes => grid.CellCount * masses * (sizeof(float) + sizeof(byte));

    public IEnumerable<Plane> Planes(int massIndex) => Enumerable.Range(0, grid.X.Count).Select(i => PlaneAt(massIndex, i));

    public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg)
    {
    }

    public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
    {
        for (int i = box.X0; i < box.X1; i++)
        {
            Plane plane = PlaneAt(massIndex, i);
            for (int j = box.Y0; j < box.Y1; j++)
            {
                (int from, int to) = ((int)box.OffsetOf(i, j, box.Z0), (int)grid.IndexOf(0, j, box.Z0));
                sarWKg.Slice(from, box.Nz).CopyTo(plane.SarWKg.AsSpan(to));
                status.Slice(from, box.Nz).CopyTo(plane.Status.AsSpan(to));
            }
        }
    }

    private Plane PlaneAt(int massIndex, int i) => LazyInitializer.EnsureInitialized(
        ref planes[(massIndex * grid.X.Count) + i], () => new Plane(new float[grid.Y.Count * grid.Z.Count], new byte[grid.Y.Count * grid.Z.Count]));

    internal sealed record Plane(float[] SarWKg, byte[] Status);
}
