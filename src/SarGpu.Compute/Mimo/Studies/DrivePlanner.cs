using SarGpu.Compute.Mimo.Algebra;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>
/// The best drive for one SAR limit, as far as the cubes seen so far can tell. Few cubes bind, so it solves with some, adds those
/// that the answer exceeds, and repeats. Leaving cubes out only loosens the problem, so its bound holds for the whole body.
/// </summary>
internal sealed class DrivePlanner(DriveGoal goal, CancellationToken cancellation)
{
    private const double Tolerance = 1e-6;
    private const int MostRounds = 200, Neighbours = 16;

    // Each is Q / L.
    private readonly List<Hermitian> binding = [];

    public DriveGoal Goal => goal;

    /// <summary>No drive within the limits has more merit.</summary>
    public double UpperBound { get; private set; } = double.PositiveInfinity;

    public Excitation Plan(IReadOnlyList<Hermitian> cubes)
    {
        List<Hermitian> powerLimits = goal.PowerLimits();
        for (int round = 1; ; round++)
        {
            Hermitian[] limits = [.. powerLimits, .. binding];
            (Excitation drive, double[] weights, Func<double, double> bound) = goal.Solve(limits, cancellation);
            Hermitian covariance = drive.Covariance();

            // A cube's matrix is rounded to a share of its norm, which counts for more where the drive cancels there.
            double rounding = limits.Zip(weights).Skip(powerLimits.Count)
                .Sum(cube => cube.Second * (WorstCase.RoundingAllowance + (1e-7 * cube.First.Norm * covariance.Trace)));
            double before = UpperBound;
            UpperBound = Math.Min(before, bound(1 + rounding + 1e-12));
            Hermitian[] exceeded = Exceeded(cubes, covariance);
            if (exceeded.Length == 0 || round == MostRounds)
            {
                return drive;
            }

            // Slack cubes go only while the bound falls, so that none can come and go for ever.
            binding.RemoveAll(limit => UpperBound < before * (1 - 1e-5) && limit.Dot(covariance) < 0.98);
            binding.AddRange(exceeded.Select(q => q.Times(1 / goal.LimitWKg)));
        }
    }

    /// <summary>Cubes above the limit: the worst of each of some stretches of the list, since neighbours say much the same.</summary>
    private Hermitian[] Exceeded(IReadOnlyList<Hermitian> cubes, Hermitian covariance)
    {
        List<(Hermitian Q, double SarWKg)> above = [];
        foreach (Hermitian q in cubes)
        {
            if (q.Dot(covariance) is var sarWKg && sarWKg > goal.LimitWKg * (1 + Tolerance))
            {
                above.Add((q, sarWKg));
            }
        }

        int stretches = Math.Max(Neighbours, covariance.Order);
        return [.. above.Chunk((above.Count / stretches) + 1).Select(stretch => stretch.MaxBy(cube => cube.SarWKg).Q)];
    }
}
