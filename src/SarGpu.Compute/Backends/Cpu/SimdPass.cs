using System.Runtime.CompilerServices;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>The arrays of a pass. Each is padded by a register, since the last store of a row runs into the next.</summary>
internal unsafe struct PassPointers
{
    public float* From, FromTissue, To, ToTissue;
}

/// <summary>A resampling pass as SIMD loops.</summary>
internal sealed unsafe class SimdPass<T>
    where T : struct, ISimdLanes<T>
{
    private int[] places = [];

    public void Run<TFormula>(AxisTable table, PassShape shape, in PassPointers arrays)
        where TFormula : struct, IAxisFormula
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
                AlongRows<TFormula>(taps, shape, arrays);
            }
            else
            {
                AcrossRows<TFormula>(taps, shape, arrays);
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
    private static void AcrossRows<TFormula>(Taps taps, PassShape shape, PassPointers arrays)
        where TFormula : struct, IAxisFormula
    {
        nint inner = shape.Inner, to = 0;
        for (int outer = 0; outer < shape.Outer; outer++)
        {
            nint from = (nint)outer * shape.FromLength * inner;
            for (int sample = 0; sample < shape.ToLength; sample++, to += inner)
            {
                for (nint at = 0; at < inner; at += T.Count)
                {
                    var row = new RowTaps(taps.At(sample), arrays.From + from + at, arrays.FromTissue + from + at);
                    Store<TFormula>(TFormula.Apply<T, RowTaps>(ref row, out T tissue), tissue, arrays, to + at);
                }
            }
        }
    }

    // Along z: each lane has its own coefficients and picks its own taps.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AlongRows<TFormula>(Taps taps, PassShape shape, PassPointers arrays)
        where TFormula : struct, IAxisFormula
    {
        for (nint outer = 0; outer < shape.Outer; outer++)
        {
            nint from = outer * shape.FromLength, to = outer * shape.ToLength;
            for (int sample = 0; sample < shape.ToLength; sample += T.Count)
            {
                var lanes = new LaneTaps(taps.At(sample), arrays.From + from, arrays.FromTissue + from);
                Store<TFormula>(TFormula.Apply<T, LaneTaps>(ref lanes, out T tissue), tissue, arrays, to + sample);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TFormula>(T value, T tissue, in PassPointers arrays, nint at)
        where TFormula : struct, IAxisFormula
    {
        value.Store(arrays.To + at);
        if (TFormula.TracksTissue)
        {
            tissue.Store(arrays.ToTissue + at);
        }
    }

    private readonly struct Taps(int* places, nint placeRow, float* coefficients, nint coefficientRow, int count)
    {
        public int Count => count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Taps At(int sample) => new(places + sample, placeRow, coefficients + sample, coefficientRow, count);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int* Place(int tap) => places + (tap * placeRow);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public float* Coefficient(int index) => coefficients + (index * coefficientRow);
    }

    private readonly struct RowTaps(Taps taps, float* values, float* tissue) : ITaps<T>
    {
        public int Count => taps.Count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Value(int tap) => T.Load(values + *taps.Place(tap));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Tissue(int tap) => T.Load(tissue + *taps.Place(tap));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Coefficient(int index) => T.Of(*taps.Coefficient(index));
    }

    private readonly struct LaneTaps(Taps taps, float* values, float* tissue) : ITaps<T>
    {
        public int Count => taps.Count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Value(int tap) => T.Gather(values, taps.Place(tap));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Tissue(int tap) => T.Gather(tissue, taps.Place(tap));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Coefficient(int index) => T.Load(taps.Coefficient(index));
    }
}
