using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Summing;
using SarGpu.Compute.Volumes;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>The array operations as SIMD loops on one thread. Arrays are aligned and padded, so no loop has a tail.</summary>
internal sealed unsafe class SimdArrayOps<T> : IArrayOps
    where T : struct, ISimdLanes<T>
{
    private const int Padding = 64;
    private readonly List<float[]> arrays = [];
    private long readTicks;

    public TimeSpan ReadTime => Stopwatch.GetElapsedTime(0, readTicks);

    /// <summary>Set when a checked formula gives a value that is not finite.</summary>
    public bool Faulted { get; set; }

    public Span<float> Values(Slot slot, int count) => new(Reserve(slot, count), count);

    public void Load(Slot to, ICellArray array, Box box)
    {
        Span<float> values = Values(to, (int)box.CellCount * array.FloatsPerCell);
        long start = Stopwatch.GetTimestamp();
        array.Read(box, values);
        readTicks += Stopwatch.GetTimestamp() - start;
    }

    public void Clear(Slot slot, int count) => Values(slot, count).Clear();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Map<TFormula>(int count, in MapArguments arguments)
        where TFormula : struct, ICellFormula
    {
        bool paired = arguments.Paired;
        float* a = Reserve(arguments.A, count), x = Reserve(arguments.X, paired ? 2 * count : count);
        float* b = TFormula.WritesB ? Reserve(arguments.B, count) : a;
        float* y = arguments.Y < 0 ? a : Reserve(arguments.Y, count), z = arguments.Z < 0 ? a : Reserve(arguments.Z, count);
        T p = T.Of(arguments.P), q = T.Of(arguments.Q), check = T.Of(0), checkBeforeLast = check;
        nint at = 0;
        for (; at < count; at += T.Count)
        {
            var cell = new Operands<T> { A = T.Load(a + at), B = T.Load(b + at), Z = T.Load(z + at), P = p, Q = q };
            if (paired)
            {
                T.LoadPairs(x + (2 * at), out cell.X, out cell.Y);
            }
            else
            {
                cell.X = T.Load(x + at);
                cell.Y = T.Load(y + at);
            }

            TFormula.Apply(ref cell);
            cell.A.Store(a + at);
            if (TFormula.WritesB)
            {
                cell.B.Store(b + at);
            }

            if (TFormula.IsChecked)
            {
                // A - A is 0, or NaN for an A that is not finite. The last register reaches into the padding, so it is checked by the cell.
                checkBeforeLast = check;
                check += cell.A - cell.A;
            }
        }

        if (TFormula.IsChecked && count > 0)
        {
            Faulted |= !AllFinite((float*)Unsafe.AsPointer(ref checkBeforeLast), T.Count) || !AllFinite(a + at - T.Count, count - (int)at + T.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AllFinite(float* values, int count)
    {
        float check = 0;
        for (int i = 0; i < count; i++)
        {
            check += values[i] - values[i];
        }

        return check == 0;
    }

    // The start of a slot's array, on a cache line. Growing it loses what it held.
    private float* Reserve(Slot slot, int count)
    {
        while (arrays.Count <= (int)slot)
        {
            arrays.Add([]);
        }

        if (arrays[(int)slot].Length < count + Padding)
        {
            arrays[(int)slot] = GC.AllocateArray<float>(count + (count / 2) + Padding, pinned: true);
        }

        return (float*)(((nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(arrays[(int)slot])) + 63) & ~63);
    }
}
