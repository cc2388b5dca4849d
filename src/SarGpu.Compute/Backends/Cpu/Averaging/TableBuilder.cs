using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// One worker's share of the tables. It takes a plane from the scene in runs of rows, while they are still in its cache, and adds them
/// to the plane before. That plane is another worker's, who is a run or two ahead, so every entry is written once.
/// </summary>
internal sealed unsafe class TableBuilder<T>(Tile tile, SweepJob job, WindowMemory memory, Arena arena)
    where T : unmanaged, ICubeLanes<T>
{
    private readonly bool withPower = tile.Goal.Averages;
    private readonly int stride = memory.Mass.RowStride;

    // The sums over the rows so far in this plane: of mass, then tissue, then power.
    private readonly long* planeSums = arena.Take<long>(3L * memory.Mass.RowStride);

    public float PeakLocalSar { get; private set; }

    /// <summary>The integer power so far, as a double, which cannot wrap around.</summary>
    public double Power { get; private set; }

    /// <param name="chunk">This worker's reader.</param>
    /// <param name="i">The plane.</param>
    /// <param name="rowsBefore">How many rows of the plane before are done.</param>
    /// <param name="rowsDone">The same for this plane.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddPlane(SceneChunk chunk, int i, ref int rowsBefore, ref int rowsDone)
    {
        Box window = tile.ToGrid(tile.Window);
        new Span<long>(planeSums, 3 * stride).Clear();
        foreach (Box rows in job.Readers.Chunks(window, window.X0 + i))
        {
            if (withPower)
            {
                chunk.ReadLocalSar(rows);
            }
            else
            {
                chunk.ReadDensity(rows);
            }

            job.Readers.Loop.Await(ref rowsBefore, rows.Y1 - window.Y0);
            AddRows(chunk, i, rows.Y0 - window.Y0, rows.Y1 - window.Y0);
            Volatile.Write(ref rowsDone, rows.Y1 - window.Y0);
            job.Results.Output.WriteLocal(rows, chunk);
        }

        Border(memory.Mass, i);
        Border(memory.Tissue, i);
        if (withPower)
        {
            Border(memory.Power, i);
        }
    }

    // The rows before the first and after the last.
    private void Border(in TableRing table, int i)
    {
        long* lines = table.Row(i + 1, 0) + 1 - TableRing.Lead, last = lines + ((long)memory.Y.Count * stride);
        new Span<long>(lines - stride, 2 * stride).Clear();
        new Span<long>(last, stride).CopyTo(new Span<long>(last + stride, stride));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(SceneChunk chunk, int i, int firstRow, int endRow)
    {
        Box owned = tile.Owned;
        fixed (float* density = chunk.Density, sar = chunk.Sar)
        {
            for (int j = firstRow, at = 0; j < endRow; j++, at += memory.Z.Count)
            {
                double areaM2 = tile.X.Cells.WidthsM[i] * tile.Y.Cells.WidthsM[j];
                AddMatter(i, j, areaM2, density + at);
                if (withPower)
                {
                    AddPower(i, j, areaM2, density + at, sar + at);
                }

                if (withPower && owned.Contains(i, j, owned.Z0))
                {
                    PeakLocalSar = Math.Max(PeakLocalSar, Floats.Max(chunk.Sar.AsSpan(at + owned.Z0, owned.Nz)));
                }
            }
        }
    }

    // One cell more than the row has, of no width, fills the entry beyond the end.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMatter(int i, int j, double areaM2, float* density)
    {
        T area = T.Of(areaM2), perKg = T.Of(job.Scale.PerKg), perM3 = T.Of(job.Scale.PerM3);
        Lane mass = new(memory.Mass, i, j, planeSums), tissue = new(memory.Tissue, i, j, planeSums + stride);
        T massRun = T.Zero, tissueRun = T.Zero;
        ulong* bits = memory.TissueBits.Row(i, j);
        double* widthsM = memory.RowWidthsM;
        ulong word = 0;
        for (nint k = 0, cells = memory.Z.Count; k <= cells; k += T.Count)
        {
            T volumeM3 = area * T.Load(widthsM + k), massKg = T.LoadFloats(density + k) * volumeM3;
            T massSum = massRun, tissueSum = tissueRun;
            uint lanes = T.Greater(massKg, T.Zero);
            if (lanes != 0)
            {
                massSum = RunOn(ref massRun, massKg * perKg);
                tissueSum = RunOn(ref tissueRun, T.IfGreater(massKg, T.Zero, volumeM3 * perM3, T.Zero));
            }

            mass.Add(k, massSum);
            tissue.Add(k, tissueSum);
            word = ((k & 63) == 0 ? 0 : word) | ((ulong)lanes << (int)k);
            bits[k >> 6] = word;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPower(int i, int j, double areaM2, float* density, float* sar)
    {
        T area = T.Of(areaM2), perPower = T.Of(job.Scale.PerPower), run = T.Zero, total = T.Zero;
        Lane power = new(memory.Power, i, j, planeSums + (2 * stride));
        double* widthsM = memory.RowWidthsM;
        for (nint k = 0, cells = memory.Z.Count; k <= cells; k += T.Count)
        {
            T massKg = T.LoadFloats(density + k) * (area * T.Load(widthsM + k)), sum = run;
            if (T.Greater(massKg, T.Zero) != 0)
            {
                T cellPower = massKg * T.LoadFloats(sar + k) * perPower;
                total += cellPower;
                sum = RunOn(ref run, cellPower);
            }

            power.Add(k, sum);
        }

        T sums = total;
        for (int lane = 0; lane < T.Count; lane++)
        {
            Power += ((double*)&sums)[lane];
        }
    }

    // The running sums of the rounded values, which go on from the run so far and extend it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T RunOn(ref T run, T values)
    {
        T within = T.IntegerRunningSum(T.RealToInteger(values + T.Of(0.5))), sums = T.IntegerAdd(run, within);
        run = T.IntegerAdd(run, T.Last(within));
        return sums;
    }

    /// <summary>One table's row in the making.</summary>
    private readonly struct Lane
    {
        private readonly long* before, row, planeSums;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lane(in TableRing table, int i, int j, long* planeSums)
        {
            before = table.Row(i, j + 1) + 1;
            row = table.Row(i + 1, j + 1) + 1;
            this.planeSums = planeSums;
            row[-2] = row[-1] = 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(nint k, T alongRow)
        {
            T inPlane = T.IntegerAdd(T.Load(planeSums + k), alongRow);
            inPlane.Store(planeSums + k);
            T.IntegerAdd(inPlane, T.Load(before + k)).Store(row + k);
        }
    }
}
