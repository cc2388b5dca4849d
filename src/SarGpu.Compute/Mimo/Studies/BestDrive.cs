using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>A drive within the limits, with its gain or rate and its peak at each mass.</summary>
internal sealed record RatedDrive(Excitation Drive, double Merit, IReadOnlyList<SitePeak> Peaks);

/// <summary>The drive with the most gain or rate within one SAR limit and the power.</summary>
/// <param name="LimitWKg">That limit.</param>
/// <param name="Best">The drive.</param>
/// <param name="UpperBound">No drive within the limits has more merit.</param>
/// <param name="Adaptive">The best drive for the power alone, turned down until its own psSAR is within the limit.</param>
/// <param name="WorstCaseBackOff">The best drive for the power at which even the worst case is within the limit.</param>
internal sealed record BestDrive(double LimitWKg, RatedDrive Best, double UpperBound, RatedDrive Adaptive, RatedDrive WorstCaseBackOff)
{
    /// <summary>Drives stay this share below the SAR limit, so that rounding in another sum, or of their printed digits, does not pass it.</summary>
    private const double Headroom = 1e-5;

    /// <summary>A drive that exceeds the limit by no more than this share is turned down, and not planned again.</summary>
    private const double Settled = 1e-5;

    private const int MostPasses = 30;

    /// <summary>The best drive for the goal, and then for each of a range of other limits.</summary>
    /// <param name="matrices">The cubes.</param>
    /// <param name="goal">The channel and the limits.</param>
    /// <param name="curvePoints">How many other limits.</param>
    public static BestDrive[] Find(CubeMatrices matrices, DriveGoal goal, int curvePoints = 0)
    {
        matrices.RequireOneFrequency("a channel adds the sources' signals");
        CancellationToken cancellation = matrices.Resources.Cancellation;
        WorstCase[] worst = WorstCase.AtTotalPower(matrices, goal.TotalPowerW, goal.Accepted);
        double worstWKg = goal.MassIndices.Max(massIndex => worst[massIndex].UpperBoundWKg);
        if (goal.LimitWKg < 1e-9 * worstWKg || goal.MostPowerW.Any(mostW => mostW < 1e-9 * goal.TotalPowerW))
        {
            throw new InputException(
                $"{matrices.Name}: the limits allow under a billionth of the total power, at which the worst case is {worstWKg:G3} W/kg. "
                + "Lower --total-power, and check --source-power.");
        }

        Excitation ForPower(double share) =>
            goal.Solve((goal with { TotalPowerW = goal.TotalPowerW * Math.Min(1, share) }).PowerLimits(), cancellation).Drive;
        Excitation Cautious(DriveGoal one) => ForPower(one.LimitWKg * (1 - Headroom) / worstWKg);

        Excitation matched = ForPower(1), ownCautious = Cautious(goal);
        var passes = new Passes(matrices, goal.MassIndices);
        SitePeak[][] surveyed = passes.Survey([matched, ownCautious]);
        double matchedWKg = goal.LimitWKg * Load(goal, surveyed[0]);
        DriveGoal[] goals = [goal, .. OtherLimits(matchedWKg, worstWKg, curvePoints).Select(limitWKg => goal with { LimitWKg = limitWKg })];
        Excitation[] cautious = [ownCautious, .. goals.Skip(1).Select(Cautious)];
        SitePeak[][] cautiousPeaks = [surveyed[1], .. Sweep.Peaks(matrices, cautious.Skip(1).Select(drive => drive.ToDrive()))];

        DrivePlanner[] planners = [.. goals.Select(one => new DrivePlanner(one, cancellation))];
        RatedDrive[] planned = Settle(planners, passes);
        return [.. goals.Select((one, n) =>
        {
            RatedDrive adaptive = Within(one, matched, surveyed[0]), backedOff = Within(one, cautious[n], cautiousPeaks[n]);
            RatedDrive best = new[] { planned[n], adaptive, backedOff }.MaxBy(drive => drive.Merit)!;
            return new BestDrive(one.LimitWKg, best, Math.Max(planners[n].UpperBound, best.Merit), adaptive, backedOff);
        })];
    }

    /// <summary>Even steps up to where SAR stops binding the best drive, and then where it stops binding any.</summary>
    private static IEnumerable<double> OtherLimits(double matchedWKg, double worstWKg, int count) =>
        Enumerable.Range(1, count).Select(n => n < count ? Math.Max(matchedWKg, 1e-6 * worstWKg) * n / (count - 1) : worstWKg);

    /// <summary>Plans with the cubes seen so far and tries the drives on the body, until it shows no cube that matters.</summary>
    private static RatedDrive[] Settle(DrivePlanner[] planners, Passes passes)
    {
        var best = new RatedDrive[planners.Length];
        int[] open = [.. Enumerable.Range(0, planners.Length)];
        for (int pass = 0; pass < MostPasses && open.Length > 0; pass++)
        {
            Excitation[] drives = Array.ConvertAll(open, n => planners[n].Plan(passes.Cubes));
            SitePeak[][] peaks = passes.Try(drives, Array.ConvertAll(open, n => planners[n].Goal.LimitWKg));
            foreach ((int at, int n) in open.Index())
            {
                RatedDrive rated = Within(planners[n].Goal, drives[at], peaks[at]);
                best[n] = pass == 0 || rated.Merit > best[n].Merit ? rated : best[n];
            }

            // An excess that the matrices themselves do not show is their rounding, and another pass cannot help.
            open = [.. open.Where((n, at) => Load(planners[n].Goal, peaks[at]) > 1 + Settled
                && passes.PeakWKg(drives[at]) > planners[n].Goal.LimitWKg * (1 + (Settled / 2)))];
        }

        return best;
    }

    private static double Load(DriveGoal goal, SitePeak[] peaks) => goal.MassIndices.Max(massIndex => peaks[massIndex].SarWKg) / goal.LimitWKg;

    private static RatedDrive Within(DriveGoal goal, Excitation drive, SitePeak[] peaks)
    {
        double factor = Math.Min(1 - 1e-12, (1 - Headroom) / Load(goal, peaks));
        Excitation lowered = drive.Times(factor);
        return new RatedDrive(lowered, goal.Merit(lowered), Array.ConvertAll(peaks, peak => peak with { SarWKg = peak.SarWKg * factor }));
    }

    /// <summary>Passes over the body, and the hot cubes of the last two.</summary>
    private sealed class Passes(CubeMatrices matrices, IReadOnlyList<int> massIndices)
    {
        private readonly long bytes = Math.Clamp((matrices.Resources.MemoryBytes - matrices.Resources.ReservedBytes) / 24, 1 << 20, 48 << 20);
        private List<Hermitian> last = [];

        public IReadOnlyList<Hermitian> Cubes { get; private set; } = [];

        public double PeakWKg(Excitation drive) => last.Select(drive.Covariance().Dot).DefaultIfEmpty().Max();

        public SitePeak[][] Survey(Excitation[] drives) => Try(drives, Array.ConvertAll(drives, _ => double.PositiveInfinity));

        public SitePeak[][] Try(Excitation[] drives, double[] limitsWKg)
        {
            var scan = new DriveScan(matrices, Array.ConvertAll(drives, drive => drive.ToDrive()), keepsMatrices: true);
            (SitePeak[][] peaks, List<Hermitian> hot) = scan.Collect(massIndices, limitsWKg, bytes);
            Cubes = [.. last, .. hot];
            last = hot;
            return peaks;
        }
    }
}
