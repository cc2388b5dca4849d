using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>
/// The largest dot product of each covariance with any matrix: a matrix product of which only each row's maximum is kept.
/// Two vectors of matrices meet four covariances at a time, so that eight sums stay in registers.
/// </summary>
internal sealed unsafe class PeakFinder<T>(int numbers)
    where T : struct, ISimdLanes<T>
{
    private const int Drives = 4;

    // The matrices of one panel side by side, so that a vector holds the same number of each.
    private readonly float[] panel = new float[numbers * Width];

    private static int Width => 2 * T.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(ReadOnlySpan<float> matrices, ReadOnlySpan<float> covariances, Span<float> peaks, Span<int> winners)
    {
        peaks.Fill(float.NegativeInfinity);
        int count = matrices.Length / numbers;
        float* values = stackalloc float[Drives * Width];
        fixed (float* columns = panel, rows = covariances)
        {
            for (int first = 0; first < count; first += Width)
            {
                Transpose(matrices[(first * numbers)..], Math.Min(Width, count - first), columns);
                for (int drive = 0; drive < peaks.Length; drive += Drives)
                {
                    int drives = Math.Min(Drives, peaks.Length - drive);
                    Multiply(columns, rows + ((nint)drive * numbers), drives, values);
                    for (int row = 0; row < drives; row++)
                    {
                        KeepLargest(values + (row * Width), first, ref peaks[drive + row], ref winners[drive + row]);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void KeepLargest(float* values, int first, ref float peak, ref int winner)
    {
        Vector<float> largest = Vector.Load(values);
        for (int at = Vector<float>.Count; at < Width; at += Vector<float>.Count)
        {
            largest = Vector.MaxNative(largest, Vector.Load(values + at));
        }

        if (Vector.GreaterThanAny(largest, new Vector<float>(peak)))
        {
            for (int at = 0; at < Width; at++)
            {
                if (values[at] > peak)
                {
                    (peak, winner) = (values[at], first + at);
                }
            }
        }
    }

    /// <summary>A short panel repeats its last matrix, which cannot win a second time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(ReadOnlySpan<float> matrices, int count, float* columns)
    {
        for (int lane = 0; lane < Width; lane++)
        {
            ReadOnlySpan<float> matrix = matrices.Slice(Math.Min(lane, count - 1) * numbers, numbers);
            for (int at = 0; at < matrix.Length; at++)
            {
                columns[(at * Width) + lane] = matrix[at];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Multiply(float* columns, float* a, int drives, float* values)
    {
        nint length = numbers;
        float* b = drives > 1 ? a + length : a, c = drives > 2 ? b + length : a, d = drives > 3 ? c + length : a;
        T a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
        for (nint at = 0; at < length; at++, columns += Width)
        {
            T low = T.Load(columns), high = T.Load(columns + T.Count);
            AddProducts(T.Of(a[at]), low, high, ref a0, ref a1);
            AddProducts(T.Of(b[at]), low, high, ref b0, ref b1);
            AddProducts(T.Of(c[at]), low, high, ref c0, ref c1);
            AddProducts(T.Of(d[at]), low, high, ref d0, ref d1);
        }

        Store(a0, a1, values);
        Store(b0, b1, values + Width);
        Store(c0, c1, values + (2 * Width));
        Store(d0, d1, values + (3 * Width));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProducts(T weight, T low, T high, ref T lowSum, ref T highSum)
    {
        lowSum += weight * low;
        highSum += weight * high;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(T low, T high, float* to)
    {
        low.Store(to);
        high.Store(to + T.Count);
    }
}
