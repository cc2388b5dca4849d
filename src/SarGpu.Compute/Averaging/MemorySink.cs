using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging;

/// <summary>Keeps the volumes of an averaging job whole, in C order.</summary>
internal sealed class MemorySink(Grid grid, int masses) : IVolumeSink
{
    public float[] DensityKgM3 { get; } = new float[grid.CellCount];

    public float[] SarWKg { get; } = new float[grid.CellCount];

    public float[][] AverageWKg { get; } = [.. Enumerable.Range(0, masses).Select(_ => new float[grid.CellCount])];

    public byte[][] Status { get; } = [.. Enumerable.Range(0, masses).Select(_ => new byte[grid.CellCount])];

    /// <summary>What a sink for this grid would hold.</summary>
    public static long Bytes(Grid grid, int masses) => grid.CellCount * ((2 * sizeof(float)) + (masses * (sizeof(float) + sizeof(byte))));

    public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg)
    {
        Place(box, densityKgM3, DensityKgM3);
        Place(box, sarWKg, SarWKg);
    }

    public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
    {
        Place(box, sarWKg, AverageWKg[massIndex]);
        Place(box, status, Status[massIndex]);
    }

    private void Place<T>(Box box, ReadOnlySpan<T> values, T[] whole)
    {
        for (int i = box.X0; i < box.X1; i++)
        {
            for (int j = box.Y0; j < box.Y1; j++)
            {
                values.Slice((int)box.OffsetOf(i, j, box.Z0), box.Nz).CopyTo(whole.AsSpan((int)grid.IndexOf(i, j, box.Z0)));
            }
        }
    }
}
