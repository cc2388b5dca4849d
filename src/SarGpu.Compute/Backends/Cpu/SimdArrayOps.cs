using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>The array operations as SIMD loops on one thread. Arrays are aligned and padded, so no loop has a tail.</summary>
internal sealed unsafe class SimdArrayOps<T> : IArrayOps
    where T : struct, ISimdLanes<T>
{
    private const int Padding = 64;
    private readonly List<float[]> arrays = [];
    private readonly SimdPass<T> pass = new();
    private long readTicks;
    private bool faulted;

    public TimeSpan ReadTime => Stopwatch.GetElapsedTime(0, readTicks);

    public bool TakeFault() => Interlocked.Exchange(ref faulted, false);

    public void Copy(Slot from, Span<float> to) => Values(from, to.Length).CopyTo(to);

    public void Dispose() => arrays.Clear();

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
                // v - v is 0, or NaN for a v that is not finite. The last register reaches into the padding, so it is checked by the cell.
                checkBeforeLast = check;
                check += TFormula.WritesB ? cell.A - cell.A + (cell.B - cell.B) : cell.A - cell.A;
            }
        }

        if (TFormula.IsChecked && count > 0)
        {
            float* lanes = stackalloc float[16];
            checkBeforeLast.Store(lanes);
            int last = (int)at - T.Count;
            faulted |= !(AllFinite(lanes, T.Count) && AllFinite(a + last, count - last) && AllFinite(b + last, count - last));
        }
    }

    public void Pass<TFormula>(AxisTable table, PassShape shape, PassSlots slots)
        where TFormula : struct, IAxisFormula => pass.Run<TFormula>(table, shape, new PassPointers
        {
            From = Reserve(slots.From, shape.FromCount),
            FromTissue = TFormula.TracksTissue ? Reserve(slots.FromTissue, shape.FromCount) : null,
            To = Reserve(slots.To, shape.ToCount),
            ToTissue = TFormula.TracksTissue ? Reserve(slots.ToTissue, shape.ToCount) : null,
        });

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
