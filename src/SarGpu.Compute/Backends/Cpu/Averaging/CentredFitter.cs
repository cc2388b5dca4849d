using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>Step 1, for one worker and one mass: fits a centred cube to each cell that needs one, and paints the valid cubes for step 2.</summary>
internal sealed unsafe class CentredFitter<T>
    where T : unmanaged, ICubeLanes<T>
{
    private readonly Tile tile;
    private readonly WindowMemory memory;
    private readonly BlockSieve sieve;
    private readonly CubeBuffer cubes;
    private readonly Cover cover;
    private readonly int massIndex, guessStride;
    private readonly bool volumes;
    private readonly double wKgPerRatio, volumePerLength3, enough, solidFraction;
    private readonly LaneSearch<T>* search;
    private readonly T* averagesWKg;
    private readonly BlockKind* kinds;

    // The sides found in the row before, for each plane of a slab. Only the time depends on them.
    private readonly double* guesses;

    public CentredFitter(Tile tile, SweepJob job, WindowMemory memory, BlockSieve sieve, int massIndex, Arena arena)
    {
        (this.tile, this.memory, this.sieve, this.massIndex, cover, volumes) = (tile, memory, sieve, massIndex, memory.Covers[massIndex], job.Results.WantsVolumes);
        (wKgPerRatio, volumePerLength3, enough) = (job.WKgPerRatio, Math.Pow(job.Scale.VolumeSidePerLength, 3), job.Bounds[massIndex].Enough);
        solidFraction = job.Bounds[massIndex].SolidFraction;
        cubes = new CubeBuffer(tile, job, massIndex);
        guessStride = sieve.Blocks * BlockSieve.Length;
        search = arena.TakeZeroed<LaneSearch<T>>(1);
        averagesWKg = arena.TakeZeroed<T>(1);
        kinds = (BlockKind*)arena.Take<ulong>(memory.TissueBits.RowLength);
        guesses = arena.TakeZeroed<double>((long)guessStride * tile.Schedule.SlabPlanes);
        search->Prepare(memory, job.Bounds[massIndex]);
        search->Limits = T.From(job.Bounds[massIndex].MaxSide);
    }

    /// <summary>Fits the cells in planes [x0, x1) and rows [y0, y1). A row is taken through all the planes while its part of the tables is in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(int x0, int x1, int y0, int y1)
    {
        for (int blockY = y0; blockY < y1; blockY += BlockSieve.Width)
        {
            cubes.Flush();
            for (int blockX = x0; blockX < x1; blockX += BlockSieve.Width)
            {
                (int endX, int endY) = (Math.Min(blockX + BlockSieve.Width, x1), Math.Min(blockY + BlockSieve.Width, y1));
                sieve.Sort(blockX, endX, blockY, endY, cubes.FloorWKg, kinds);
                for (int j = blockY; j < endY; j++)
                {
                    for (int i = blockX; i < endX; i++)
                    {
                        FitRow(i, j, guesses + ((i - x0) * guessStride));
                    }
                }
            }
        }

        cubes.Flush();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitRow(int i, int j, double* sides)
    {
        bool owned = tile.Owned.Contains(i, j, tile.Z.Owned.First);
        (int first, int end) = tile.Z.Fitted[massIndex];
        ulong* tissueBits = memory.TissueBits.Row(i, j), validBits = memory.ValidBits[massIndex].Row(i, j);
        for (int start = 0; start < memory.Z.Count; start += 64)
        {
            ulong left = tissueBits[start >> 6] & Bits.Within(start, first, end), valid = 0;
            ulong reported = owned ? Bits.Within(start, tile.Z.Owned.First, tile.Z.Owned.End) : 0;
            while (left != 0)
            {
                int bit = BitOperations.TrailingZeroCount(left) & -T.Count, k = start + bit;
                uint lanes = (uint)(left >> bit) & ((1u << T.Count) - 1);
                BlockKind kind = kinds[k / BlockSieve.Length];
                left ^= (ulong)lanes << bit;
                uint validLanes = kind <= BlockKind.Deep ? lanes * (uint)kind : FitLanes(i, j, k, lanes, (uint)(reported >> bit), kind, sides + k);
                valid |= (ulong)validLanes << bit;
            }

            if (owned)
            {
                validBits[start >> 6] = valid;
            }
        }
    }

    // Returns the lanes that are valid.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint FitLanes(int i, int j, int k, uint lanes, uint reported, BlockKind kind, double* sides)
    {
        uint allValid = 0;
        search->Begin(lanes);
        search->Sides = T.Load(sides);
        while (search->Open != 0)
        {
            uint solved = search->Round(i, j, k, CubeRules.Centred);
            uint valid = solved == 0 || (kind & BlockKind.Deep) != 0 ? solved : ValidAmong(solved);
            if (valid == 0)
            {
                continue;
            }

            allValid |= valid;
            if (volumes || ((kind & BlockKind.Hot) != 0 && (valid & reported & MayReachFloor()) != 0))
            {
                Average(i, j, k, valid & reported);
            }

            if ((kind & BlockKind.Shallow) != 0)
            {
                Paint(valid);
            }
        }

        search->Sides.Store(sides);
        return allValid;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint ValidAmong(uint solved)
    {
        ref LanePieces<T> pieces = ref search->Pieces;
        if ((solved & T.Greater(pieces.OuterVolume() * T.Of(volumePerLength3 * solidFraction), pieces.OuterSum(memory.Tissue))) == 0)
        {
            return solved;
        }

        pieces.Sum(memory.Tissue, out Cubic<T> tissue);
        T side = search->Sides;
        solved &= ~T.Greater(side * side * side * T.Of(volumePerLength3 * CubeRules.MinTissueFraction), tissue.At(search->Excess));
        return solved == 0 ? 0 : solved & pieces.FillEveryFace();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint MayReachFloor() => ~T.Greater(T.Of(cubes.FloorWKg / wKgPerRatio * enough), search->Pieces.OuterSum(memory.Power));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Average(int i, int j, int k, uint reported)
    {
        T averages = *averagesWKg = search->Ratios(memory.Power) * T.Of(wKgPerRatio);
        uint wanted = reported & ~T.Greater(T.Of(cubes.FloorWKg), averages);
        if (wanted != 0)
        {
            cubes.Add(wanted, i, j, k, CubeRules.Centred, (double*)&search->Sides, (double*)averagesWKg);
        }

        if (volumes)
        {
            float* row = memory.ValidWKg[massIndex].Row(i, j) + k;
            for (; reported != 0; reported &= reported - 1)
            {
                int lane = BitOperations.TrailingZeroCount(reported);
                row[lane] = (float)((double*)averagesWKg)[lane];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Paint(uint valid)
    {
        ref LanePieces<T> pieces = ref search->Pieces;
        T excess = search->Excess;
        T most = T.Max(
            T.Max(T.Max(pieces.FacesX.LowAt(excess), pieces.FacesX.HighAt(excess)), T.Max(pieces.FacesY.LowAt(excess), pieces.FacesY.HighAt(excess))),
            T.Max(pieces.FacesZ.LowAt(excess), pieces.FacesZ.HighAt(excess)));

        // The few cubes with an outer layer that may count as covered go one by one; the margin leaves the decision to them.
        uint special = valid & T.Greater(most, T.Of(CubeRules.CoveredFraction - 1e-6));
        CoveredRuns runs = default;
        for (uint lanes = valid & ~special; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            runs.Add(pieces.LowZ.CellOf(lane) + 1, pieces.HighZ.CellOf(lane), (float)((double*)averagesWKg)[lane]);
        }

        cover.Paint(pieces.LowX + 1, pieces.HighX, pieces.LowY + 1, pieces.HighY, runs);
        if (special != 0)
        {
            PaintOneByOne(special);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PaintOneByOne(uint lanes)
    {
        ref LanePieces<T> pieces = ref search->Pieces;
        T excess = search->Excess;
        T* parts = stackalloc T[6]
        {
            pieces.FacesX.LowAt(excess), pieces.FacesX.HighAt(excess), pieces.FacesY.LowAt(excess),
            pieces.FacesY.HighAt(excess), pieces.FacesZ.LowAt(excess), pieces.FacesZ.HighAt(excess),
        };
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            double* part = (double*)parts + lane;
            CoveredCells.Paint(
                new Cover.Brush(cover, (float)((double*)averagesWKg)[lane]),
                new CoveredSpan(pieces.LowX, pieces.HighX, (float)part[0], (float)part[T.Count]),
                new CoveredSpan(pieces.LowY, pieces.HighY, (float)part[2 * T.Count], (float)part[3 * T.Count]),
                new CoveredSpan(pieces.LowZ.CellOf(lane), pieces.HighZ.CellOf(lane), (float)part[4 * T.Count], (float)part[5 * T.Count]));
        }
    }
}
