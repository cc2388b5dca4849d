using System.Runtime.CompilerServices;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>Σ c_n v_n along one axis, as SIMD loops. The last store of a row runs into the next, or the padding.</summary>
internal sealed unsafe class SimdPass<T>
    where T : struct, ISimdLanes<T>
{
    private int[] places = [];

    public void Run(AxisTable table, PassShape shape, float* from, float* to)
    {
        int rowLength = shape.ToLength + T.Count;
        if (places.Length < table.Taps * rowLength)
        {
            places = new int[table.Taps * rowLength];
        }

        fixed (int* place = places)
        fixed (float* coefficients = &table.Coefficients[shape.ToStart])
        {
            FindPlaces(table, shape, place, rowLength);
            var taps = new Taps(place, rowLength, coefficients, table.RowLength, table.Taps);
            if (shape.Inner == 1)
            {
                AlongRows(taps, shape, from, to);
            }
            else
            {
                AcrossRows(taps, shape, from, to);
            }
        }
    }

    // Where each tap of each new sample lies in its line of old ones.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FindPlaces(AxisTable table, PassShape shape, int* place, int rowLength)
    {
        ReadOnlySpan<int> first = table.First.AsSpan(shape.ToStart, shape.ToLength);
        for (int tap = 0; tap < table.Taps; tap++, place += rowLength)
        {
            for (int sample = 0; sample < first.Length; sample++)
            {
                place[sample] = shape.Place(first[sample] + tap) * shape.Inner;
            }

            new Span<int>(place + first.Length, T.Count).Fill(place[first.Length - 1]);
        }
    }

    // Along x or y: a register's cells share their coefficients, and each tap is a contiguous row.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AcrossRows(Taps taps, PassShape shape, float* from, float* to)
    {
        nint inner = shape.Inner;
        for (int outer = 0; outer < shape.Outer; outer++, from += shape.FromLength * inner)
        {
            for (int sample = 0; sample < shape.ToLength; sample++, to += inner)
            {
                for (nint at = 0; at < inner; at += T.Count)
                {
                    T sum = T.Of(taps.Coefficients[sample]) * T.Load(from + taps.Places[sample] + at);
                    for (int tap = 1; tap < taps.Count; tap++)
                    {
                        sum += T.Of(*taps.Coefficient(tap, sample)) * T.Load(from + *taps.Place(tap, sample) + at);
                    }

                    sum.Store(to + at);
                }
            }
        }
    }

    // Along z: each lane has its own coefficients and picks its own taps.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AlongRows(Taps taps, PassShape shape, float* from, float* to)
    {
        for (int outer = 0; outer < shape.Outer; outer++, from += shape.FromLength, to += shape.ToLength)
        {
            for (int sample = 0; sample < shape.ToLength; sample += T.Count)
            {
                T sum = T.Load(taps.Coefficients + sample) * T.Gather(from, taps.Places + sample);
                for (int tap = 1; tap < taps.Count; tap++)
                {
                    sum += T.Load(taps.Coefficient(tap, sample)) * T.Gather(from, taps.Place(tap, sample));
                }

                sum.Store(to + sample);
            }
        }
    }

    private readonly struct Taps(int* places, nint placeRow, float* coefficients, nint coefficientRow, int count)
    {
        public int Count => count;

        public int* Places => places;

        public float* Coefficients => coefficients;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int* Place(int tap, int sample) => places + (tap * placeRow) + sample;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public float* Coefficient(int tap, int sample) => coefficients + (tap * coefficientRow) + sample;
    }
}
