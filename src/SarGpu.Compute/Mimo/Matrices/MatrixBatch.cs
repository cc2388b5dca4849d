using SarGpu.Compute.Mimo.Algebra;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>The matrices of some cubes of one mass in a back end's store, by falling bound unless they have <see cref="Claims"/>.</summary>
/// <param name="Store">Where they are.</param>
/// <param name="First">Where they begin in it.</param>
/// <param name="Count">How many they are.</param>
/// <param name="UnitWKg">W/kg for a stored 1.</param>
/// <param name="BoundWKg">For each, a value that no drive of the query's <see cref="DriveSet"/> exceeds.</param>
/// <param name="Site">For each, its cube.</param>
internal sealed record MatrixBatch(IMatrixStore Store, int First, int Count, double UnitWKg, Func<int, double> BoundWKg, Func<int, CubeSite> Site)
{
    /// <summary>For those that were screened, what the envelope around each left open; null is everything.</summary>
    public Func<int, Claim[]?>? Claims { get; init; }

    /// <summary>Shows each open matrix whose bound reaches the search's floor, in W/kg, in one buffer that is used again.</summary>
    public void ForEach(ICubeSearch search, int sources, Action<Hermitian, int> examine)
    {
        var matrix = new Hermitian(sources);
        int numbers = matrix.Packed.Length;
        ReadOnlySpan<float> packed = Store.Read(First, Count);
        for (int i = 0; i < Count; i++)
        {
            if (Claims?.Invoke(i) is not [] && BoundWKg(i) >= search.FloorWKg)
            {
                examine(matrix.Load(packed.Slice(i * numbers, numbers), UnitWKg), i);
            }
        }
    }
}

/// <summary>Looks for something among the matrices of one mass. Batches may come from several threads at once.</summary>
internal interface ICubeSearch
{
    /// <summary>A matrix whose bound is below this cannot change the result. It only rises.</summary>
    double FloorWKg { get; }

    void Examine(MatrixBatch batch);
}

/// <summary>A search for several peaks, its targets, that can rule out a <see cref="CubeGroup"/> by its envelope. It may see a cube twice.</summary>
internal interface IScreenedSearch : ICubeSearch
{
    /// <summary>A value below this cannot be that target's peak. It only rises.</summary>
    double FloorOf(int target);

    /// <summary>For each envelope in turn, the targets whose floors it reaches.</summary>
    IEnumerable<Claim[]> Screen(MatrixBatch envelopes);
}

/// <summary>The most that a group's cubes can give a target, in the unit of their batch.</summary>
internal readonly record struct Claim(int Target, float Bound)
{
    // Rounding is a share of the unit, however small the value.
    private const double Rounding = 1e-5;

    /// <summary>The smallest bound that may reach a floor.</summary>
    public static float Least(double floorWKg, double unitWKg) => (float)((floorWKg * MatrixFormer.Slack / unitWKg) - Rounding);

    public bool Reaches(double floorWKg, double unitWKg) => Bound >= Least(floorWKg, unitWKg);
}

/// <summary>The drives a for which a cube's bound on aᴴQa holds. The smaller the set, the more cubes it rules out.</summary>
internal enum DriveSet
{
    /// <summary>Σ|a_k|² ≤ 1.</summary>
    TotalPower,

    /// <summary>Every |a_k| ≤ 1.</summary>
    EachPower,
}

/// <summary>One pass over the cubes.</summary>
/// <param name="Drives">What the bounds must cover.</param>
/// <param name="PowerW">Each source's power for an amplitude of 1: the searches see row and column k of Q times √PowerW[k].</param>
/// <param name="Searches">One for each mass.</param>
/// <param name="FloorShare">A guess at the final floor over the largest bound. It changes only the speed.</param>
internal sealed record MatrixQuery(DriveSet Drives, double[] PowerW, IReadOnlyList<ICubeSearch> Searches, double FloorShare)
{
    // Fields are read at 1 W, so a float must hold them both there and at these powers.
    public double[] PowerW { get; } = PowerW.Max() is >= 1e-20 and <= 1e20
        ? PowerW
        : throw new InputException(
            $"A power of {PowerW.Max():G3} W is not plausible. Give watts, and scale unnormalised fields with --source-power.");

    /// <summary>Batches come one at a time, for a search whose result depends on their order.</summary>
    public bool InOrder { get; init; }

    /// <summary>What the study holds meanwhile, which the pass must leave of the memory.</summary>
    public long HeldBytes { get; init; }

    /// <summary>A bound for any Hermitian matrix per watt, definite or not.</summary>
    public double BoundOf(Hermitian q) => Drives == DriveSet.TotalPower ? q.Weighted(PowerW).Norm : q.Weighted(PowerW).SumOfModuli;
}
