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

    public FaceFitter(Tile tile, SweepJob job, WindowMemory memory, int mass, Arena arena)
    {
        (this.memory, wKgPerRatio) = (memory, job.WKgPerRatio);
        (longestProbe, reachesAnything) = (AxisPiece.ProbeAt(tile.FaceReach) - 4, tile.FaceReach > job.Bounds[mass].MinSide);
        Basket = new CubeBasket(tile, job, mass);
        guessStride = memory.Z.Count + T.Count;
        search = arena.TakeZeroed<LaneSearch<T>>(1);
        sides = arena.TakeZeroed<T>(Six);
        averagesWKg = arena.TakeZeroed<T>(Six);
        guesses = arena.Take<double>(Six * guessStride);
        new Span<double>(guesses, Six * guessStride).Fill(job.Bounds[mass].MaxSide);
        search->Prepare(memory, job.Bounds[mass]);
    }

    public CubeBasket Basket { get; }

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

        T longestEligible = T.Of(AxisPiece.Endless);
        for (int turn = 0, first = likeliest; turn < Six; turn++)
        {
            int face = (first + turn) % Six;
            search->Limits = T.Min(LaneSearch<T>.ProbeAt(longestEligible), T.Of(longestProbe));
            FitFace(i, j, k, lanes, face);
            T longest = sides[face] * T.Of(CubeRules.EligibleSideRatio);
            likeliest = (T.Greater(longestEligible, longest) & lanes) != 0 ? face : likeliest;
            longestEligible = T.Min(longestEligible, longest);
        }

        uint distant = lanes & T.Greater(longestEligible, T.Of(longestProbe));
        for (int face = 0; face < Six; face++)
        {
            uint eligible = lanes & ~distant & ~T.Greater(sides[face], longestEligible);
            largestWKg = T.Select(eligible, T.Max(largestWKg, averagesWKg[face]), largestWKg);
            Basket.Add(eligible, i, j, k, face + 1, (double*)(sides + face), (double*)(averagesWKg + face));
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
