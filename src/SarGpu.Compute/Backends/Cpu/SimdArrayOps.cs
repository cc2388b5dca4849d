using System.Diagnostics;
using System.Runtime.CompilerServices;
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
    private readonly HostSlots slots = new();
    private readonly SimdPass<T> pass = new();
    private long readTicks;
    private bool faulted;

    public TimeSpan ReadTime => Stopwatch.GetElapsedTime(0, readTicks);

    public bool TakeFault() => Interlocked.Exchange(ref faulted, false);

    public void Copy(Place from, Span<float> to) => Values(from, to.Length).CopyTo(to);

    public void Dispose() => slots.Clear();

    public void Reserve(Slot slot, int count) => slots.Reserve(slot, count);

    public Span<float> Values(Place place, int count) => new(slots.Reserve(place, count), count);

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
        float* a = slots.Reserve(arguments.A, count), x = slots.Reserve(arguments.X, paired ? 2 * count : count);
        float* b = TFormula.WritesB ? slots.Reserve(arguments.B, count) : a;
        float* y = arguments.Y.IsArray ? slots.Reserve(arguments.Y, count) : a;
        float* z = arguments.Z.IsArray ? slots.Reserve(arguments.Z, count) : a;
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

    public void Pass(AxisTable table, PassShape shape, Slot from, Slot to) =>
        pass.Run(table, shape, slots.Reserve(from, shape.FromCount), slots.Reserve(to, shape.ToCount));

    public void FindRuns(in RefineStep step) => SimdRuns<T>.Find(slots, step);

    public void Refine(in RefineStep step, bool adds) => SimdRefine<T>.Refine(slots, step, adds);

    public void Evaluate(in RefineStep step, Slot to, bool addsPower) => SimdRefine<T>.Evaluate(slots, step, to, addsPower);

    public void FindDonors(in RefineStep step, float conductivityScale) => HostDonors.Find(slots, step, conductivityScale);

    public void Donate(in RefineStep step) => HostDonors.Give(slots, step);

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
}
