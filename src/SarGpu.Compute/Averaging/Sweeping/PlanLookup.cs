using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>One job's use of the plan cache. The survey shows it the densities, by whose hash it knows the body.</summary>
internal sealed class PlanLookup(CubePlanCache cache, Grid grid, IReadOnlyList<double> massesKg)
{
    private readonly byte[] planes = new byte[grid.X.Count * SHA256.HashSizeInBytes];
    private string? key;

    private string Key => key ??= KeyOf();

    /// <summary>Null for a job that could neither find a plan nor keep one, and need not pay for the hash.</summary>
    public static PlanLookup? For(AveragingPass request, Grid grid) =>
        request.Plans is { } cache && !(request.PeaksOnly && cache.IsEmpty) ? new PlanLookup(cache, grid, request.MassesKg) : null;

    public PlaneHash Open(int plane) => new(planes.AsMemory(plane * SHA256.HashSizeInBytes, SHA256.HashSizeInBytes));

    public CubePlan? Find() => cache.Find(Key);

    public void Keep(CubePlan plan) => cache.Keep(Key, plan);

    private string KeyOf()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(planes);
        foreach (double[] values in (double[][])[grid.X.EdgesM, grid.Y.EdgesM, grid.Z.EdgesM, [.. massesKg]])
        {
            hash.AppendData(BitConverter.GetBytes(values.Length));
            hash.AppendData(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        return Convert.ToHexString(hash.GetHashAndReset());
    }

    /// <summary>Hashes a plane as its runs of one density, of which a body has far fewer than cells.</summary>
    internal sealed class PlaneHash(Memory<byte> result) : IDisposable
    {
        // Once the runs are shorter than this, the rest is hashed as it stands, after a length that no run has.
        private const int LongRun = 8, Marker = -1;

        private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(Box rows, float[] density)
        {
            ReadOnlySpan<int> left = MemoryMarshal.Cast<float, int>(density.AsSpan(0, (int)rows.CellCount));
            Span<int> runs = stackalloc int[2048];
            int count = 0;
            for (; !left.IsEmpty && count < runs.Length && count <= 64 + ((rows.CellCount - left.Length) * 2 / LongRun); count += 2)
            {
                int length = left.IndexOfAnyExcept(left[0]);
                runs[count] = length < 0 ? left.Length : length;
                runs[count + 1] = left[0];
                left = left[runs[count]..];
            }

            hash.AppendData(MemoryMarshal.AsBytes(runs[..count]));
            hash.AppendData(MemoryMarshal.AsBytes<int>([Marker]));
            hash.AppendData(MemoryMarshal.AsBytes(left));
        }

        public void Dispose()
        {
            hash.GetHashAndReset(result.Span);
            hash.Dispose();
        }
    }
}
