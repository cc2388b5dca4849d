using System.Runtime.CompilerServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>
/// Refines a source as SIMD loops along z, a row at a time, so that a row's parabolas are fitted once for all its
/// children and stay in the first cache. Registers of background are passed over, and hold anything.
/// </summary>
internal unsafe ref struct SimdRefine<T>
    where T : struct, ISimdLanes<T>
{
    private readonly Refinement<HostFloats> of;
    private readonly int row;

    // One old row's parabolas along x or y; a new row's parts; one register's parabolas; one cell's column of the table.
    private readonly float* across, newRow, unscaled, column;

    private SimdRefine(HostSlots slots, in RefineStep step)
    {
        of = slots.For(step);
        row = of.Shape.Row;
        int floats = 3 * of.Parts * RefineShape.Register;
        across = slots.Reserve(Slot.AlongY, (4 * of.Parts * row) + floats + (RefineRows.Count * RefineShape.Register));
        newRow = across + (3 * of.Parts * row);
        unscaled = newRow + (of.Parts * row);
        column = unscaled + floats;
    }

    public static void Refine(HostSlots slots, in RefineStep step, bool adds)
    {
        var rows = new SimdRefine<T>(slots, step);
        RefineShape shape = step.Shape;
        float* alongX = slots.Reserve(Slot.AlongX, step.Parts * shape.AlongXPart);
        rows.AlongX(slots.Reserve(Slot.Samples, step.Parts * shape.OldPart), alongX);
        rows.AlongYAndZ(alongX, slots.Reserve(Slot.Parabolas, 3 * step.Parts * shape.AlongYPart), adds);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Evaluate(HostSlots slots, in RefineStep step, Slot slot, bool addsPower)
    {
        RefineShape shape = step.Shape;
        int parts = step.Parts, count = shape.Z.Count, rows = shape.X.Count * shape.Y.Count;
        nint length = shape.Row, toPart = shape.NewPart;
        float* from = slots.Reserve(Slot.Parabolas, 3 * parts * shape.AlongYPart) - shape.Z.OldFirst;
        float* to = slots.Reserve(slot, addsPower ? rows * count : parts * shape.NewPart);
        float* places = HostSlots.Pinned(step.Table.Values) + shape.Z.Entry(RefineRows.Place, shape.Z.First);

        // Past a row's end the last parent stands in, and nothing is added to the row that follows.
        int* parents = (int*)slots.Reserve(Slot.AlongY, 2 * (count + T.Count));
        float* inRow = (float*)parents + count + T.Count;
        for (int k = 0; k < count + T.Count; k++)
        {
            parents[k] = (int)step.Table.Values[shape.Z.Entry(RefineRows.Parent, shape.Z.First + Math.Min(k, count - 1))];
            inRow[k] = count - k;
        }

        for (int n = 0; n < rows; n++, from += 3 * parts * length, to += count)
        {
            for (int k = 0; k < count; k += T.Count)
            {
                T place = T.Load(places + k), power = T.Of(0);
                float* values = from;
                for (int part = 0; part < parts; part++, values += 3 * length)
                {
                    T value = new Parabola<T>
                    {
                        Value = T.Gather(values, parents + k),
                        Slope = T.Gather(values + length, parents + k),
                        Bend = T.Gather(values + (2 * length), parents + k),
                    }.At(place);
                    power += value * value;
                    if (!addsPower)
                    {
                        value.Store(to + (part * toPart) + k);
                    }
                }

                if (addsPower)
                {
                    (T.Load(to + k) + T.IfPositive(T.Load(inRow + k), power, T.Of(0))).Store(to + k);
                }
            }
        }
    }

    // On a CPU the parts of a row lie together, in the array between the passes and in the parabolas along z.
    private readonly void AlongX(float* samples, float* to)
    {
        RefineShape shape = of.Shape;
        for (int first = 0, end; first < shape.X.Count; first = end)
        {
            int x = of.Parent(shape.X, first);
            end = ChildrenEnd(shape.X, first);
            TakeColumn(shape.X, x);
            for (int y = 0; y < shape.Y.OldCount; y++)
            {
                RowTaps taps = RowTaps.Across(CellLine.InRegion(shape, 0, x, y, 0));
                Range tissue = Fit(samples, shape.OldPart, taps, shape.RunsRowAt(0, x, y), alongZ: false, across, adds: false);
                for (int i = first; i < end; i++)
                {
                    Spread(tissue, of.Place(shape.X, i), to + (((i * shape.Y.OldCount) + y) * of.Parts * row));
                }
            }
        }
    }

    private readonly void AlongYAndZ(float* alongX, float* parabolas, bool adds)
    {
        RefineShape shape = of.Shape;
        int step = of.Parts * row;
        for (int first = 0, end; first < shape.Y.Count; first = end)
        {
            int y = of.Parent(shape.Y, first);
            end = ChildrenEnd(shape.Y, first);
            TakeColumn(shape.Y, y);
            for (int i = 0; i < shape.X.Count; i++)
            {
                int x = of.Parent(shape.X, i);
                RowTaps taps = RowTaps.Across(new CellLine(((i * shape.Y.OldCount) + y) * step, step, y, shape.Y.OldCount));
                Range tissue = Fit(alongX, row, taps, shape.RunsRowAt(1, x, y), alongZ: false, across, adds: false);
                for (int j = first; j < end; j++)
                {
                    Spread(tissue, of.Place(shape.Y, j), newRow);
                    float* to = parabolas + (((i * shape.Y.Count) + j) * 3 * step);
                    Fit(newRow, row, RowTaps.AlongRow(0), shape.RunsRowAt(2, x, y), alongZ: true, to, adds);
                }
            }
        }
    }

    private readonly int ChildrenEnd(in RefineAxis axis, int first)
    {
        int end = first + 1;
        while (end < axis.Count && of.Parent(axis, end) == of.Parent(axis, first))
        {
            end++;
        }

        return end;
    }

    // Along x and y a row's cells share their column, which is spread over the lanes here.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void TakeColumn(in RefineAxis axis, int old)
    {
        for (int entry = RefineRows.SecondMoment; entry < RefineRows.Count; entry++)
        {
            T.Of(of.Table.Read(axis.Entry(entry, axis.OldFirst + old))).Store(column + (entry * T.Count));
        }
    }

    /// <summary>Puts or adds a row's parabolas, and gives the part of the row that holds its tissue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly Range Fit(float* values, nint partLength, RowTaps taps, int runsAt, bool alongZ, float* to, bool adds)
    {
        RefineAxis z = of.Shape.Z;
        float* runs = of.Runs.Start + runsAt, table = alongZ ? of.Table.Start + z.Entry(0, z.OldFirst) : column;
        nint tableRow = alongZ ? z.TableRow : T.Count, length = row;
        int parts = of.Parts, first = z.OldCount, end = 0;
        for (int k = 0; k < z.OldCount; k += T.Count)
        {
            T code = T.Load(runs + k);
            if (!T.AnyPositive(code))
            {
                continue;
            }

            first = Math.Min(first, k);
            end = k + T.Count;
            var samples = new Samples(values + k, partLength, taps, parts, alongZ ? table + k : table, tableRow, unscaled);
            Weights(ref samples, code, out SideWeights<T> low, out SideWeights<T> high);
            ParabolaScales<T> scales = Parabolas.Fit(ref samples, low, high);
            float* kept = unscaled, at = to + k;
            for (int part = 0; part < parts; part++, kept += 3 * T.Count, at += 3 * length)
            {
                Parabola<T> parabola = Load(kept, T.Count).Scaled(scales);
                if (adds)
                {
                    parabola.Value += T.Load(at);
                    parabola.Slope += T.Load(at + length);
                    parabola.Bend += T.Load(at + (2 * length));
                }

                Store(parabola, at, length);
            }
        }

        return first..end;
    }

    // With this inlined too, the fit would pass the compiler's budget, and its lane operations would be left as calls.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Weights(ref Samples samples, T code, out SideWeights<T> low, out SideWeights<T> high) =>
        Parabolas.Weights(ref samples, code, out low, out high);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Spread(Range tissue, float place, float* to)
    {
        T at = T.Of(place);
        nint length = row, first = tissue.Start.Value, end = tissue.End.Value;
        float* from = across;
        for (int part = 0; part < of.Parts; part++, from += 3 * length, to += length)
        {
            for (nint k = first; k < end; k += T.Count)
            {
                Load(from + k, length).At(at).Store(to + k);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Parabola<T> Load(float* from, nint apart) =>
        new() { Value = T.Load(from), Slope = T.Load(from + apart), Bend = T.Load(from + (2 * apart)) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(in Parabola<T> parabola, float* to, nint apart)
    {
        parabola.Value.Store(to);
        parabola.Slope.Store(to + apart);
        parabola.Bend.Store(to + (2 * apart));
    }

    private readonly struct Samples(float* values, nint partLength, RowTaps taps, int parts, float* table, nint tableRow, float* kept)
        : ISamples<T>
    {
        public int Parts => parts;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Sample(int part, int cells) => T.Load(values + (part * partLength) + cells switch
        {
            -2 => taps.FarLow,
            -1 => taps.Low,
            0 => taps.Own,
            1 => taps.High,
            _ => taps.FarHigh,
        });

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Table(int row) => T.Load(table + (row * tableRow));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Keep(int part, in Parabola<T> parabola) => Store(parabola, kept + (3 * part * T.Count), T.Count);
    }
}
