using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>
/// Virtual observation points. A cube that no mixture of the points is proven to cover adds the point V = Q + εI.
/// So the largest aᴴVa is never below the psSAR; and as each Q is a real cube's, it is above it by at most ε‖a‖².
/// A first pass finds the cubes that are hard to cover, few points are chosen among those, and a second pass proves every cube against them.
/// Where the points are too many for the hard cubes that fit to stand for the body, the first pass is the result.
/// </summary>
internal sealed class ObservationPoints(CubeMatrices matrices, double overestimateWKg, int mostHard) : ICubeSearch
{
    private const int MostHard = 3000, HardBytes = 8 << 20;

    private readonly PointSet set = new(matrices.Sources, overestimateWKg);

    // Of the cubes that needed a search, those with the least margin.
    private readonly PriorityQueue<(Hermitian, CubeSite), double> hard = new();
    private int pointsAtFloor;

    public double FloorWKg { get; private set; }

    /// <param name="matrices">The cubes to compress.</param>
    /// <param name="marginShare">The largest overestimate, as a share of the worst case at the same total power.</param>
    public static MatrixSet Find(CubeMatrices matrices, double marginShare)
    {
        double[] powerW = matrices.Powers([]);
        double[] worstWKg = matrices.FixedPowerW is null
            ? [.. WorstCase.AtTotalPower(matrices, 1).Select(worst => worst.Peak.SarWKg)]
            : [.. WorstCase.OverPhases(matrices, powerW).Select(worst => worst.Peak.SarWKg / matrices.Sources)];

        // A little of the margin is left for the rounding of whoever evaluates the points in single precision.
        double usedShare = Math.Max(marginShare - (4 * WorstCase.RoundingAllowance), marginShare / 2);
        long numbers = matrices.Sources * matrices.Sources;
        int mostHard = (int)Math.Min(MostHard, HardBytes / worstWKg.Length / (sizeof(double) * numbers));
        void Scan(ObservationPoints[] searches) =>
            matrices.Scan(new MatrixQuery(DriveSet.TotalPower, powerW, searches, FloorShare: marginShare / 4) { InOrder = true, HeldBytes = 2 * HardBytes });

        ObservationPoints[] first = [.. worstWKg.Select(worst => new ObservationPoints(matrices, usedShare * worst, mostHard))];
        Scan(first);
        ObservationPoints[] second = [.. first];
        if (Array.TrueForAll(first, search => search.set.Points.Count < mostHard / 2))
        {
            matrices.Resources.For(0, first.Length, massIndex => second[massIndex] = first[massIndex].Rechosen());
            Scan(second);
        }

        MassMatrices[] masses = [.. first.Zip(second, (a, b) => a.set.Points.Count < b.set.Points.Count ? a.set : b.set)
            .Select((set, massIndex) => new MassMatrices(
                matrices.MassesKg[massIndex],
                [.. set.Sited.Select(point => (point.V.Unweighted(powerW), point.Site))],
                matrices.MarginWKgPerW(massIndex) + (marginShare * worstWKg[massIndex] / powerW.Average())))];
        return matrices.SetOf(matrices.IsPartial ? MatrixKind.Cubes : MatrixKind.ObservationPoints, masses);
    }

    public void Examine(MatrixBatch batch) => batch.ForEach(this, matrices.Sources, (q, i) =>
    {
        if (set.Recall(q) is not null)
        {
            return;
        }

        matrices.Resources.Cancellation.ThrowIfCancellationRequested();
        Cover cover = set.Search(q);
        if (cover.Proof is null)
        {
            Add(q, batch.Site(i));
        }

        hard.Enqueue((q.Times(1), batch.Site(i)), -cover.Margin);
        if (hard.Count > mostHard)
        {
            hard.Dequeue();
        }
    });

    /// <summary>A search that starts from points chosen among this one's hard cubes.</summary>
    private ObservationPoints Rechosen()
    {
        var next = new ObservationPoints(matrices, overestimateWKg, mostHard: 0);
        var choice = new PointChoice([.. hard.UnorderedItems.Select(item => item.Element)], overestimateWKg, matrices.Resources.Cancellation);
        foreach ((Hermitian q, CubeSite site) in choice.Choose())
        {
            next.Add(q, site);
        }

        return next;
    }

    private void Add(Hermitian q, CubeSite site)
    {
        long mostPoints = Math.Min(100_000, matrices.Resources.MemoryBytes / (16 * matrices.MassesKg.Count * sizeof(double) * q.Packed.Length));
        if (set.Points.Count == mostPoints)
        {
            throw new InputException($"{matrices.Name}: this margin needs more than {mostPoints} observation points. Choose a larger --margin.");
        }

        set.Add(q, site);
        if (set.Points.Count > 1.2 * pointsAtFloor)
        {
            pointsAtFloor = set.Points.Count;
            FloorWKg = Math.Max(FloorWKg, set.FloorWKg());
        }
    }
}
