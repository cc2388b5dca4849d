using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>Centred cubes on any grid, each by the search from piece to piece.</summary>
internal sealed unsafe class GradedFitter<T> : CentredFitter
    where T : unmanaged, ICubeLanes<T>
{
    private readonly WindowMemory memory;
    private readonly Cover cover;
    private readonly int massIndex, guessStride;
    private readonly bool volumes;
    private readonly double wKgPerRatio, volumePerLength3, enough, solidFraction;
    private readonly LaneSearch<T>* search;
    private readonly T* averagesWKg;

    // The sides found in the row before, for each plane of a slab. Only the time depends on them.
    private readonly double* guesses;
    private double* rowGuesses;
    private int i, j;

    public GradedFitter(Tile tile, SweepJob job, WindowMemory memory, BlockSieve sieve, int massIndex, Arena arena)
        : base(tile, job, memory, sieve, massIndex, arena)
    {
        CubeBounds bounds = job.Bounds[massIndex];
        Lanes = T.Count;
        this.memory = memory;
        this.massIndex = massIndex;
        cover = memory.Covers[massIndex];
        volumes = job.Results.WantsVolumes;
        wKgPerRatio = job.WKgPerRatio;
        volumePerLength3 = Math.Pow(job.Scale.VolumeSidePerLength, 3);
        enough = bounds.Enough;
        solidFraction = bounds.SolidFraction;
        guessStride = sieve.Blocks * BlockSieve.Length;
        search = arena.TakeZeroed<LaneSearch<T>>(1);
        averagesWKg = arena.TakeZeroed<T>(1);
        guesses = arena.TakeZeroed<double>((long)guessStride * tile.Schedule.SlabPlanes);
        search->Prepare(memory, bounds);
        search->Limits = T.From(bounds.MaxSide);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void BeginRow(int i, int j, int planeInSlab)
    {
        this.i = i;
        this.j = j;
        rowGuesses = guesses + (planeInSlab * guessStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override uint FitLanes(int k, uint lanes, uint reported, BlockKind kind)
    {
        double* sides = rowGuesses + k;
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
                Average(k, valid & reported);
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
    private uint MayReachFloor() => ~T.Greater(T.Of(Cubes.FloorWKg / wKgPerRatio * enough), search->Pieces.OuterSum(memory.Power));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Average(int k, uint reported)
    {
        T averages = *averagesWKg = search->Ratios(memory.Power) * T.Of(wKgPerRatio);
        uint wanted = reported & ~T.Greater(T.Of(Cubes.FloorWKg), averages);
        if (wanted != 0)
        {
            Cubes.Add(wanted, i, j, k, CubeRules.Centred, (double*)&search->Sides, (double*)averagesWKg);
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
