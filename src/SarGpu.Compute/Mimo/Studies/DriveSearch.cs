using System.Buffers;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>
/// The peak of each of many drives, given as packed covariances scaled into the query's <see cref="DriveSet"/>.
/// Then trace(QR) cannot exceed a cube's bound, so a drive is tried only on the cubes whose bound reaches its peak so far.
/// </summary>
internal sealed class DriveSearch(float[] covariances, int numbers) : IScreenedSearch
{
    /// <summary>
    /// Below this share of the largest bound the sources cancel so well that single-precision matrices cannot give the peak to 1e-4.
    /// A search that keeps hot cubes serves a drive that is set on a limit, and needs ten times that precision.
    /// </summary>
    private const double CancellingShare = 2e-3;

    private const int FirstSlice = 512, ScreenedSlice = 32, MostValues = 1 << 19;

    private readonly Lock gate = new();

    // The peaks' values, unless hot cubes are wanted too. They only rise, so a thread may read them without the lock.
    private readonly double[] floorsWKg = new double[covariances.Length / numbers];
    private double floorWKg, largestBoundWKg;

    public SitePeak[] Peaks { get; } = new SitePeak[covariances.Length / numbers];

    /// <summary>Set to keep the matrices near the peaks.</summary>
    public HotCubes? Hot { get; init; }

    public double FloorWKg => Volatile.Read(ref floorWKg);

    public double FloorOf(int target) => floorsWKg[target];

    public bool Cancels(int drive) => Peaks[drive].SarWKg < (Hot is null ? 1 : 10) * CancellingShare * largestBoundWKg;

    public void Examine(MatrixBatch batch)
    {
        // Among ranked cubes slices grow, since the first ones raise the peaks and so leave fewer drives for the rest.
        int[] drives = ArrayPool<int>.Shared.Rent(Peaks.Length);
        bool ranked = batch.Claims is null;
        for (int first = 0, size = ranked ? FirstSlice : ScreenedSlice; first < batch.Count; first += size, size *= ranked ? 2 : 1)
        {
            int count = Math.Min(size, batch.Count - first);
            int chosen = ranked ? DrivesBelow(batch.BoundWKg(first), drives) : DrivesClaimed(batch, first, count, drives);
            if (chosen > 0)
            {
                Try(drives.AsSpan(0, chosen), batch, first, count);
            }
        }

        ArrayPool<int>.Shared.Return(drives);
        Hot?.See(batch, Peaks);
    }

    public IEnumerable<Claim[]> Screen(MatrixBatch envelopes)
    {
        bool ranked = envelopes.Claims is null;
        int size = ranked ? Math.Clamp(MostValues / Peaks.Length, ScreenedSlice, FirstSlice) : ScreenedSlice;
        var drives = new int[Peaks.Length];
        var values = new float[size * Peaks.Length];
        var least = new float[Peaks.Length];
        var claims = new Claim[Peaks.Length];
        for (int first = 0; first < envelopes.Count; first += size)
        {
            int count = Math.Min(size, envelopes.Count - first);
            int chosen = ranked ? DrivesBelow(envelopes.BoundWKg(first), drives) : DrivesClaimed(envelopes, first, count, drives);
            if (chosen > 0)
            {
                envelopes.Store.Evaluate(envelopes.First + first, count, Chosen(drives.AsSpan(0, chosen)), values.AsSpan(0, count * chosen));
            }

            FindLeast(drives.AsSpan(0, chosen), envelopes.UnitWKg, least);
            for (int i = 0; i < count; i++)
            {
                yield return Open(drives, values.AsSpan(i * chosen, chosen), least, claims);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Claim[] Open(int[] drives, ReadOnlySpan<float> values, float[] least, Claim[] claims)
    {
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] >= least[i])
            {
                claims[count++] = new Claim(drives[i], values[i]);
            }
        }

        return count == 0 ? [] : claims[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindLeast(ReadOnlySpan<int> drives, double unitWKg, float[] least)
    {
        for (int i = 0; i < drives.Length; i++)
        {
            least[i] = Claim.Least(floorsWKg[drives[i]], unitWKg);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DrivesBelow(double boundWKg, int[] drives)
    {
        lock (gate)
        {
            largestBoundWKg = Math.Max(largestBoundWKg, boundWKg);
        }

        int count = 0;
        for (int drive = 0; drive < floorsWKg.Length; drive++)
        {
            drives[count] = drive;
            count += floorsWKg[drive] <= boundWKg * (1 + 1e-5) ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DrivesClaimed(MatrixBatch batch, int first, int count, int[] drives)
    {
        var isClaimed = new bool[floorsWKg.Length];
        Claim[]? last = null;
        int chosen = 0;
        for (int i = first; i < first + count; i++)
        {
            if (batch.Claims!(i) is not { } claims)
            {
                return DrivesBelow(Enumerable.Range(first, count).Max(batch.BoundWKg), drives);
            }

            foreach (Claim claim in claims == last ? [] : claims)
            {
                if (!isClaimed[claim.Target] && claim.Reaches(floorsWKg[claim.Target], batch.UnitWKg))
                {
                    isClaimed[claim.Target] = true;
                    drives[chosen++] = claim.Target;
                }
            }

            last = claims;
        }

        return chosen;
    }

    private ChosenDrives Chosen(ReadOnlySpan<int> drives) => new(covariances, numbers, drives);

    private void Try(ReadOnlySpan<int> drives, MatrixBatch batch, int first, int count)
    {
        float[] values = ArrayPool<float>.Shared.Rent(drives.Length);
        int[] winners = ArrayPool<int>.Shared.Rent(drives.Length);
        batch.Store.FindPeaks(batch.First + first, count, Chosen(drives), values.AsSpan(0, drives.Length), winners.AsSpan(0, drives.Length));
        lock (gate)
        {
            for (int i = 0; i < drives.Length; i++)
            {
                ref SitePeak best = ref Peaks[drives[i]];
                double sarWKg = values[i] * batch.UnitWKg;
                if (sarWKg >= best.SarWKg && new SitePeak(sarWKg, batch.Site(first + winners[i])) is var peak && peak.Outranks(best))
                {
                    best = peak;
                    floorsWKg[drives[i]] = Hot?.FloorWKg(drives[i], sarWKg) ?? sarWKg;
                }
            }

            Volatile.Write(ref floorWKg, floorsWKg.Min());
        }

        ArrayPool<float>.Shared.Return(values);
        ArrayPool<int>.Shared.Return(winners);
    }
}
