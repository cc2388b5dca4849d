using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>Step 3, for one worker and one mass: the six cubes that stand on the faces of an unused cell.</summary>
internal sealed unsafe class FaceFitter<T>
    where T : unmanaged, ICubeLanes<T>
{
    private const int Six = CubeRules.FaceAnchors;

    private readonly WindowMemory memory;
    private readonly double wKgPerRatio, longestProbe;
    private readonly bool reachesAnything;
    private readonly int guessStride;
    private readonly LaneSearch<T>* search;
    private readonly T* sides, averagesWKg;
    private readonly double* guesses;

    // The face whose cube was the smallest last time goes first, so that the others can mostly be dismissed in one round.
    private int likeliest;

    public FaceFitter(Tile tile, SweepJob job, WindowMemory memory, int massIndex, Arena arena)
    {
        (this.memory, wKgPerRatio) = (memory, job.WKgPerRatio);
        (longestProbe, reachesAnything) = (AxisPiece.ProbeAt(tile.FaceReach) - 4, tile.FaceReach > job.Bounds[massIndex].MinSide);
        Cubes = new CubeBuffer(tile, job, massIndex);
        guessStride = memory.Z.Count + T.Count;
        search = arena.TakeZeroed<LaneSearch<T>>(1);
        sides = arena.TakeZeroed<T>(Six);
        averagesWKg = arena.TakeZeroed<T>(Six);
        guesses = arena.Take<double>(Six * guessStride);
        new Span<double>(guesses, Six * guessStride).Fill(job.Bounds[massIndex].MaxSide);
        search->Prepare(memory, job.Bounds[massIndex]);
    }

    public CubeBuffer Cubes { get; }

    /// <summary>Gives each of the cells (i, j, k...) in <paramref name="lanes"/> the largest average among its eligible cubes.</summary>
    /// <returns>The lanes for which the window is too small to tell; they get 0.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint Fit(int i, int j, int k, uint lanes, out T largestWKg)
    {
        largestWKg = T.Zero;
        if (!reachesAnything)
        {
            return lanes;
        }

        Eligibility<T> eligibility = Eligibility<T>.Open;
        for (int turn = 0, first = likeliest; turn < Six; turn++)
        {
            int face = (first + turn) % Six;
            search->Limits = T.Min(LaneSearch<T>.ProbeAt(eligibility.Longest), T.Of(longestProbe));
            FitFace(i, j, k, lanes, face);
            T before = eligibility.Longest;
            eligibility.See(sides[face]);
            likeliest = (T.Greater(before, eligibility.Longest) & lanes) != 0 ? face : likeliest;
        }

        uint distant = lanes & T.Greater(eligibility.Longest, T.Of(longestProbe));
        for (int face = 0; face < Six; face++)
        {
            uint eligible = lanes & ~distant & eligibility.Admits(sides[face]);
            largestWKg = T.Select(eligible, T.Max(largestWKg, averagesWKg[face]), largestWKg);
            Cubes.Add(eligible, i, j, k, face + 1, (double*)(sides + face), (double*)(averagesWKg + face));
        }

        return distant;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitFace(int i, int j, int k, uint lanes, int face)
    {
        double* guess = guesses + (face * guessStride) + k;
        sides[face] = T.Of(AxisPiece.Endless);
        search->Begin(lanes);
        search->Sides = T.Load(guess);
        while (search->Open != 0)
        {
            uint solved = search->Round(i, j, k, face + 1);
            if (solved != 0)
            {
                sides[face] = T.Select(solved, search->Sides, sides[face]);
                averagesWKg[face] = T.Select(solved, search->Ratios(memory.Power) * T.Of(wKgPerRatio), averagesWKg[face]);
            }
        }

        search->Sides.Store(guess);
    }
}
