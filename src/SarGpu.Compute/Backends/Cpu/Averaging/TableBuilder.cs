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
    private readonly int stride = memory.Mass.RowStride;

    // The sums over the rows so far in this plane: of mass, then power, then tissue.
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
        Box window = tile.ToGrid(tile.Window), owned = tile.Owned;
        new Span<long>(planeSums, 3 * stride).Clear();
        foreach (Box rows in job.Readers.Chunks(window, window.X0 + i))
        {
            chunk.ReadLocalSar(rows);
            job.Readers.Loop.Await(ref rowsBefore, rows.Y1 - window.Y0);
            fixed (float* density = chunk.Density, sar = chunk.Sar)
            {
                for (int j = rows.Y0 - window.Y0, at = 0; j < rows.Y1 - window.Y0; j++, at += window.Nz)
                {
                    AddRow(i, j, density + at, sar + at);
                    if (owned.Contains(i, j, owned.Z0))
                    {
                        PeakLocalSar = Math.Max(PeakLocalSar, Floats.Max(new ReadOnlySpan<float>(sar + at + owned.Z0, owned.Nz)));
                    }
                }
            }

            Volatile.Write(ref rowsDone, rows.Y1 - window.Y0);
        }

        foreach (TableRing table in (ReadOnlySpan<TableRing>)[memory.Mass, memory.Power, memory.Tissue])
        {
            long* lines = table.Row(i + 1, 0) + 1 - TableRing.Lead;
            new Span<long>(lines - stride, 2 * stride).Clear();
            new Span<long>(lines + ((long)window.Ny * stride), stride).CopyTo(new Span<long>(lines + ((window.Ny + 1L) * stride), stride));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int i, int j, float* density, float* sar)
    {
        FixedPoint scale = job.Scale;
        T areaM2 = T.Of(tile.X.Cells.WidthsM[i] * tile.Y.Cells.WidthsM[j]), perKg = T.Of(scale.PerKg), perPower = T.Of(scale.PerPower), perM3 = T.Of(scale.PerM3);
        Lane mass = new(memory.Mass, i, j, planeSums), power = new(memory.Power, i, j, planeSums + stride), tissue = new(memory.Tissue, i, j, planeSums + (2 * stride));
        T massRun = T.Zero, powerRun = T.Zero, tissueRun = T.Zero, powerSum = T.Zero;
        ulong* bits = memory.TissueBits.Row(i, j);
        double* widthsM = memory.RowWidthsM;
        ulong word = 0;

        // One cell more than the row has, of no width, fills the entry beyond the end.
        int cells = memory.Z.Count;
        for (int k = 0; k <= cells; k += T.Count)
        {
            T volumeM3 = areaM2 * T.Load(widthsM + k), massKg = T.LoadFloats(density + k) * volumeM3;
            T massSum = massRun, powerSumAlong = powerRun, tissueSum = tissueRun;
            uint lanes = T.Greater(massKg, T.Zero);
            if (lanes != 0)
            {
                T cellPower = massKg * T.LoadFloats(sar + k) * perPower, last = T.OfInteger(T.Count - 1);
                powerSum += cellPower;
                massSum = RunOn(massRun, massKg * perKg);
                powerSumAlong = RunOn(powerRun, cellPower);
                tissueSum = RunOn(tissueRun, T.IfGreater(massKg, T.Zero, volumeM3 * perM3, T.Zero));
                (massRun, powerRun, tissueRun) = (T.Shuffle(massSum, last), T.Shuffle(powerSumAlong, last), T.Shuffle(tissueSum, last));
            }

            mass.Add(k, massSum);
            power.Add(k, powerSumAlong);
            tissue.Add(k, tissueSum);
            word = ((k & 63) == 0 ? 0 : word) | ((ulong)lanes << k);
            bits[k >> 6] = word;
        }

        T sums = powerSum;
        for (int lane = 0; lane < T.Count; lane++)
        {
            Power += ((double*)&sums)[lane];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T RunOn(T run, T values) => T.IntegerAdd(run, T.IntegerRunningSum(T.RealToInteger(values + T.Of(0.5))));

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
        public void Add(int k, T alongRow)
        {
            T inPlane = T.IntegerAdd(T.Load(planeSums + k), alongRow);
            inPlane.Store(planeSums + k);
            T.IntegerAdd(inPlane, T.Load(before + k)).Store(row + k);
        }
    }
}
