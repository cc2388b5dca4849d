using System.Buffers;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>
/// The peak of each of many drives, given as packed covariances scaled into the query's <see cref="DriveSet"/>. Then trace(QR) cannot exceed a cube's bound,
/// so a drive is tried only on the cubes whose bound reaches its peak so far.
/// </summary>
internal sealed class DriveSearch(float[] covariances, int numbers) : ICubeSearch
{
    /// <summary>
    /// Below this share of the largest bound the sources cancel so well that single-precision matrices cannot give the peak to 1e-4.
    /// </summary>
    private const double CancellingShare = 2e-3;

    private const int FirstSlice = 512;

    private readonly Lock gate = new();
    private double floorWKg, largestBoundWKg;

    public SitePeak[] Peaks { get; } = new SitePeak[covariances.Length / numbers];

    public double FloorWKg => Volatile.Read(ref floorWKg);

    public bool Cancels(int drive) => Peaks[drive].SarWKg < CancellingShare * largestBoundWKg;

    public void Examine(MatrixBatch batch)
    {
        // Slices grow, since the first ones raise the peaks and so leave fewer drives for the rest.
        for (int first = 0, size = FirstSlice; first < batch.Count; first += size, size *= 2)
        {
            int[] drives = DrivesBelow(batch.BoundWKg(first));
            if (drives.Length == 0)
            {
                return;
            }

            Try(drives, batch, first, Math.Min(size, batch.Count - first));
        }
    }

    private int[] DrivesBelow(double boundWKg)
    {
        lock (gate)
        {
            largestBoundWKg = Math.Max(largestBoundWKg, boundWKg);
            return [.. Enumerable.Range(0, Peaks.Length).Where(drive => Peaks[drive].SarWKg <= boundWKg * (1 + 1e-5))];
        }
    }

    private void Try(int[] drives, MatrixBatch batch, int first, int count)
    {
        float[] chosen = ArrayPool<float>.Shared.Rent(drives.Length * numbers);
        for (int i = 0; i < drives.Length; i++)
        {
            Array.Copy(covariances, drives[i] * numbers, chosen, i * numbers, numbers);
        }

        var values = new float[drives.Length];
        var winners = new int[drives.Length];
        batch.Store.FindPeaks(batch.First + first, count, chosen.AsSpan(0, drives.Length * numbers), values, winners);
        ArrayPool<float>.Shared.Return(chosen);
        lock (gate)
        {
            for (int i = 0; i < drives.Length; i++)
            {
                ref SitePeak best = ref Peaks[drives[i]];
                double sarWKg = values[i] * batch.UnitWKg;
                if (sarWKg >= best.SarWKg && new SitePeak(sarWKg, batch.Site(first + winners[i])) is var peak && peak.Outranks(best))
                {
                    best = peak;
                }
            }

            Volatile.Write(ref floorWKg, Peaks.Min(peak => peak.SarWKg));
        }
    }
}
