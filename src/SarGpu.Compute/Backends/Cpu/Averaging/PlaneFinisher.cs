using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>For one worker and one mass: gives the cells of a plane their status and average, and reports them.</summary>
internal sealed unsafe class PlaneFinisher<T>
    where T : unmanaged, ICubeLanes<T>
{
    private const int OutputCells = 1 << 15;

    private readonly Tile tile;
    private readonly SweepJob job;
    private readonly WindowMemory memory;
    private readonly int massIndex;
    private readonly Box owned;
    private readonly FaceFitter<T> faces;
    private readonly List<long> unused = [], distant = [];
    private readonly float* averagesWKg;
    private readonly byte* statuses;
    private long valid, used;

    public PlaneFinisher(Tile tile, SweepJob job, WindowMemory memory, int massIndex, Arena arena)
    {
        (this.tile, this.job, this.memory, this.massIndex, owned) = (tile, job, memory, massIndex, tile.Owned);
        faces = new FaceFitter<T>(tile, job, memory, massIndex, arena);
        int cells = job.Results.WantsVolumes ? Math.Max(OutputCells, owned.Nz) : 0;
        averagesWKg = arena.Take<float>(cells);
        statuses = arena.Take<byte>(cells);
    }

    public void Finish(int i)
    {
        foreach (Box rows in new BoxChunks(owned with { X0 = i, X1 = i + 1 }, OutputCells))
        {
            faces.Cubes.Flush();
            if (job.Known is { } known)
            {
                FitKnownUnused(known.UnusedCells[massIndex], rows);
            }
            else
            {
                FinishRows(rows);
            }

            faces.Cubes.Flush();
            job.Results.AddCells(massIndex, new CellCounts(valid, used, unused.Count), CollectionsMarshal.AsSpan(unused), CollectionsMarshal.AsSpan(distant));
            valid = used = 0;
            unused.Clear();
            distant.Clear();
        }
    }

    // A bit for each of 64 cells, set where it has paint.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Painted(int* paints, ulong asked)
    {
        ulong painted = 0;
        for (; asked != 0; asked &= asked - 1)
        {
            int bit = BitOperations.TrailingZeroCount(asked);
            painted |= (paints[bit] != 0 ? 1UL : 0) << bit;
        }

        return painted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FinishRows(Box rows)
    {
        bool volumes = job.Results.WantsVolumes;
        int i = rows.X0, cells = volumes ? (int)rows.CellCount : 0;
        new Span<float>(averagesWKg, cells).Clear();
        new Span<byte>(statuses, cells).Clear();
        for (int j = rows.Y0; j < rows.Y1; j++)
        {
            int* paints = memory.Covers[massIndex].Row(i, j);
            ulong* tissueBits = memory.TissueBits.Row(i, j), validBits = memory.ValidBits[massIndex].Row(i, j);
            long output = rows.OffsetOf(i, j, 0);
            for (int k = owned.Z0 & -64; k < owned.Z1; k += 64)
            {
                ulong tissue = tissueBits[k >> 6] & Bits.Within(k, owned.Z0, owned.Z1), validCells = validBits[k >> 6] & tissue, others = tissue & ~validCells;
                ulong usedCells = volumes ? Painted(paints + k, others) : others & ((ulong*)paints)[k >> 6];
                valid += BitOperations.PopCount(validCells);
                used += BitOperations.PopCount(usedCells);
                if (volumes && tissue != 0)
                {
                    Copy(validCells, (int*)memory.ValidWKg[massIndex].Row(i, j) + k, 0, CellStatus.Valid, output + k);
                    Copy(usedCells, paints + k, Paints.AverageBits(0), CellStatus.Used, output + k);
                }

                if (others != usedCells)
                {
                    FitUnused(i, j, k, others & ~usedCells, output + k);
                }
            }
        }

        if (volumes)
        {
            job.Results.WriteAverage(massIndex, tile.ToGrid(rows), new ReadOnlySpan<float>(averagesWKg, cells), new ReadOnlySpan<byte>(statuses, cells));
        }
    }

    // Copies runs of cells to the output, adding an offset to the bits of each value.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(ulong cells, int* values, int offset, CellStatus status, long output)
    {
        while (cells != 0)
        {
            int first = BitOperations.TrailingZeroCount(cells), end = first + BitOperations.TrailingZeroCount(~(cells >> first)), at = first;
            int* to = (int*)averagesWKg + output;
            for (; at + Vector<int>.Count <= end; at += Vector<int>.Count)
            {
                (Vector.Load(values + at) + new Vector<int>(offset)).Store(to + at);
            }

            for (; at < end; at++)
            {
                to[at] = values[at] + offset;
            }

            new Span<byte>(statuses + output + first, end - first).Fill((byte)status);
            cells &= ~Bits.Within(0, first, end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitUnused(int i, int j, int start, ulong cells, long output)
    {
        while (cells != 0)
        {
            int bit = BitOperations.TrailingZeroCount(cells);
            uint lanes = (uint)(cells >> bit) & ((1u << T.Count) - 1);
            T largestWKg = T.Zero;
            uint beyond = tile.Goal.Averages ? faces.Fit(i, j, start + bit, lanes, out largestWKg) : 0;
            cells ^= (ulong)lanes << bit;
            for (long cell = tile.IndexIn(job.Scene.Grid, i, j, start + bit); lanes != 0; lanes &= lanes - 1)
            {
                int lane = BitOperations.TrailingZeroCount(lanes);
                unused.Add(cell + lane);
                if (((beyond >> lane) & 1) != 0)
                {
                    distant.Add(cell + lane);
                }

                if (job.Results.WantsVolumes)
                {
                    averagesWKg[output + bit + lane] = (float)((double*)&largestWKg)[lane];
                    statuses[output + bit + lane] = (byte)CellStatus.Unused;
                }
            }
        }
    }

    private void FitKnownUnused(long[] cells, Box rows)
    {
        for (int j = rows.Y0; j < rows.Y1; j++)
        {
            long origin = tile.IndexIn(job.Scene.Grid, rows.X0, j, 0);
            int at = cells.AsSpan().BinarySearch(origin + rows.Z0);
            for (at = at < 0 ? ~at : at; at < cells.Length && cells[at] < origin + rows.Z1;)
            {
                (long first, ulong run) = (cells[at], 0);
                for (; at < cells.Length && cells[at] < Math.Min(first + 64, origin + rows.Z1); at++)
                {
                    run |= 1UL << (int)(cells[at] - first);
                }

                FitUnused(rows.X0, j, (int)(first - origin), run, 0);
            }
        }
    }
}
