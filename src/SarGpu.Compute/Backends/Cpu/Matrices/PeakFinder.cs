using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Mimo;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>The dot product of each covariance with each matrix: a matrix product, of which a search keeps only each row's maximum.</summary>
internal sealed unsafe class PeakFinder<T>(int numbers)
    where T : struct, ISimdLanes<T>
{
    private const int Drives = Products<T>.Rows;

    // The matrices of one panel side by side, so that a vector holds the same number of each.
    private readonly float[] panel = AlignedFloats.Allocate(numbers * Width);

    private static int Width => Products<T>.Columns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(ReadOnlySpan<float> matrices, in ChosenDrives chosen, Span<float> peaks, Span<int> winners)
    {
        peaks.Fill(float.NegativeInfinity);
        int count = matrices.Length / numbers;
        float* values = stackalloc float[Drives * Width];
        float* columns = AlignedFloats.Start(panel);
        fixed (float* rows = chosen.All)
        {
            for (int first = 0; first < count; first += Width)
            {
                Transpose(matrices[(first * numbers)..], Math.Min(Width, count - first), columns);
                for (int drive = 0; drive < peaks.Length; drive += Drives)
                {
                    int drives = Math.Min(Drives, peaks.Length - drive);
                    Multiply(chosen, rows, drive, columns, values);
                    for (int row = 0; row < drives; row++)
                    {
                        KeepLargest(values + (row * Width), first, ref peaks[drive + row], ref winners[drive + row]);
                    }
                }
            }
        }
    }

    /// <summary>Every product, matrix by matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<float> matrices, in ChosenDrives chosen, Span<float> products)
    {
        int count = matrices.Length / numbers, drives = chosen.Count;
        float* values = stackalloc float[Drives * Width];
        float* columns = AlignedFloats.Start(panel);
        fixed (float* rows = chosen.All)
        {
            for (int first = 0; first < count; first += Width)
            {
                int lanes = Math.Min(Width, count - first);
                Transpose(matrices[(first * numbers)..], lanes, columns);
                for (int drive = 0; drive < drives; drive += Drives)
                {
                    int taken = Math.Min(Drives, drives - drive);
                    Multiply(chosen, rows, drive, columns, values);
                    for (int lane = 0; lane < lanes; lane++)
                    {
                        for (int row = 0; row < taken; row++)
                        {
                            products[((first + lane) * drives) + drive + row] = values[(row * Width) + lane];
                        }
                    }
                }
            }
        }
    }

    /// <summary>A short block repeats its last drive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(in ChosenDrives chosen, float* rows, int drive, float* columns, float* values)
    {
        int* starts = stackalloc int[Drives];
        for (int row = 0; row < Drives; row++)
        {
            starts[row] = chosen.StartOf(Math.Min(drive + row, chosen.Count - 1));
        }

        Products<T>.Block(rows, starts, 1, columns, numbers, values);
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

    /// <summary>Four matrices at a time. A short panel repeats its last matrix, which cannot win a second time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(ReadOnlySpan<float> matrices, int count, float* columns)
    {
        nint length = numbers;
        fixed (float* first = matrices[..(count * numbers)])
        {
            for (int lane = 0; lane < Width; lane += 4)
            {
                float* a = first + (Math.Min(lane, count - 1) * length), b = first + (Math.Min(lane + 1, count - 1) * length);
                float* c = first + (Math.Min(lane + 2, count - 1) * length), d = first + (Math.Min(lane + 3, count - 1) * length);
                for (nint at = 0; at < length; at++)
                {
                    new Vector4(a[at], b[at], c[at], d[at]).Store(columns + (at * Width) + lane);
                }
            }
        }
    }
}
