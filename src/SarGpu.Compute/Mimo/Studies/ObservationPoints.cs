using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>
/// Virtual observation points. Going from the hottest cubes down, one that no point dominates yet adds the point V = Q + εI.
/// So the largest aᴴVa is never below the psSAR; and as each Q is a real cube's, it is above it by at most ε‖a‖².
/// </summary>
internal sealed class ObservationPoints(CubeMatrices matrices, double overestimateWKg) : ICubeSearch
{
    private readonly List<(Hermitian V, CubeSite Site)> points = [];

    // Neighbouring cubes are mostly dominated by the same point, so the last to succeed is tried first.
    private readonly List<Hermitian> recent = [];
    private readonly Dominance dominance = new(matrices.Sources);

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
        ObservationPoints[] searches = [.. worstWKg.Select(worst => new ObservationPoints(matrices, usedShare * worst))];
        matrices.Scan(new MatrixQuery(DriveSet.TotalPower, powerW, searches, FloorShare: marginShare / 4) { InOrder = true });
        MassMatrices[] masses = [.. searches.Select((search, mass) => new MassMatrices(
            matrices.MassesKg[mass],
            [.. search.points.Select(point => (point.V.Unweighted(powerW), point.Site))],
            matrices.MarginWKgPerW(mass) + (marginShare * worstWKg[mass] / powerW.Average())))];
        return new MatrixSet(matrices.IsPartial ? MatrixKind.Cubes : MatrixKind.ObservationPoints, matrices.SourceNames, masses, matrices.FixedPowerW);
    }

    public void Examine(MatrixBatch batch) => batch.ForEach(this, matrices.Sources, (q, i) =>
    {
        if (!IsDominated(q))
        {
            Add(q.PlusDiagonal(_ => overestimateWKg), batch.Site(i));
        }
    });

    private bool IsDominated(Hermitian q)
    {
        for (int i = recent.Count - 1; i >= 0; i--)
        {
            Hermitian point = recent[i];
            if (dominance.Holds(point, q))
            {
                recent.RemoveAt(i);
                recent.Add(point);
                return true;
            }
        }

        return false;
    }

    private void Add(Hermitian point, CubeSite site)
    {
        long mostPoints = Math.Min(100_000, matrices.Resources.MemoryBytes / (16 * matrices.MassesKg.Count * sizeof(double) * point.Packed.Length));
        if (points.Count == mostPoints)
        {
            throw new InputException($"{matrices.Name}: this margin needs more than {mostPoints} observation points. Choose a larger --margin.");
        }

        matrices.Resources.Cancellation.ThrowIfCancellationRequested();
        FloorWKg = points.Count == 0 ? Math.Max(0, Spectrum.Of(point).Smallest) : FloorWKg;
        points.Add((point, site));
        recent.Add(point);
    }
}
