using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using static System.FormattableString;

namespace SarGpu.Compute.Multiband;

/// <summary>
/// The doubts about one test condition, and what it could come to: the methods are run again with every doubt settled
/// for the worse. So doubts about several bands add up, and one about a scan that does not decide costs nothing.
/// </summary>
internal sealed class ConditionDoubts
{
    private readonly List<Doubt> doubts = [];
    private readonly ConditionResult condition;
    private readonly double massKg;

    /// <summary>False when correlated antennas enter the methods by different sums, which then rightly differ.</summary>
    private readonly bool methodsCompare;

    private ConditionDoubts(ConditionResult condition, IReadOnlyList<BandReview> reviews, Methods methods)
    {
        (this.condition, this.massKg) = (condition, methods.MassKg);
        methodsCompare = condition.Bands.All(band => band.Test.Group is null
            || (band.Test.Measurement.IsEmpty && !new CorrelatedAntennas(band.Test.Group).KindsLeftToFcs.Any()));
        doubts.AddRange(reviews.SelectMany(review => review.Doubts));
        bool isDisputed = doubts.Count > 0;
        doubts.AddRange(reviews.SelectMany(review => review.EdgeDoubts));
        ConditionResult worst = condition;
        if (doubts.Count > 0)
        {
            BandResult[] bands = [.. reviews.Select(review => review.Worst)];
            worst = condition with { Bands = bands, Methods = methods.Of(bands) };
        }

        if (worst.Deciding is not { } deciding || condition.Deciding is null)
        {
            CouldBeWKg = Unassessed(worst);
            return;
        }

        double[] peaksWKg = [.. worst.Bands.Select(BandReview.CouldBeWKg)];
        doubts.AddRange(methodsCompare ? StudyChecks.BandsAboveSum(condition) : []);
        double[] couldBeWKg =
        [
            deciding.Method == 1 || reviews.Any(review => review.IsUnplaced) ? peaksWKg.Sum() : deciding.SarWKg!.Value,
            methodsCompare && doubts.Count > 0 ? peaksWKg.Max() : 0,
            BeyondSides(worst),
            BesideMethod4(worst, isDisputed),
        ];
        CouldBeWKg = couldBeWKg.Max();
    }

    private double CouldBeWKg { get; }

    /// <summary>
    /// The warnings of a condition. A band at the noise floor has no shape that could be compared or continued, so it
    /// is left out of the doubts, and its peak is added to what the others could give.
    /// </summary>
    /// <param name="condition">Over the mass that is judged.</param>
    /// <param name="reviews">One for each of its bands.</param>
    /// <param name="methods">Over the same mass.</param>
    /// <param name="weigh">Makes warnings of doubts, given what the condition could come to.</param>
    public static IEnumerable<Warning> Warnings(
        ConditionResult condition,
        IReadOnlyList<BandReview> reviews,
        Methods methods,
        Func<IEnumerable<Doubt>, double, IEnumerable<Warning>> weigh)
    {
        BandReview[] noise = [.. reviews.Where(review => review.IsNoise)], signal = [.. reviews.Except(noise)];
        IEnumerable<Warning> remarks = weigh(noise.SelectMany(review => review.Doubts.Concat(review.EdgeDoubts)), 0);
        if (signal.Length == 0)
        {
            return remarks;
        }

        if (noise.Length > 0)
        {
            BandResult[] bands = [.. condition.Bands.Where((_, n) => !reviews[n].IsNoise)];
            condition = condition with { Bands = bands, Methods = methods.Of(bands) };
        }

        var found = new ConditionDoubts(condition, signal, methods);
        double noiseWKg = noise.Sum(review => review.Worst.Peak?.SarWKg ?? 0);
        return remarks.Concat(weigh(found.doubts, found.CouldBeWKg + noiseWKg));
    }

    /// <summary>
    /// A condition to which no method applies is not in the verdict, but what is known of it may be too much already.
    /// </summary>
    private double Unassessed(ConditionResult worst)
    {
        double knownWKg =
            worst.Bands.Sum(band => (band.Peak ?? band.Model.Peak(massKg == 0.001 ? 0.01 : 0.001))?.SarWKg ?? 0);
        doubts.Add(new Doubt(
            WarningCode.ConditionNotAssessed,
            Invariant($"{condition.Name}: no method applies, but the values that it has add up to {knownWKg:G4} W/kg. ")
                + condition.Methods[0].Reason,
            isSlight: true));
        return knownWKg;
    }

    /// <summary>Method 3 sees further than method 4, so where it applies, it is its sides that count.</summary>
    private double BeyondSides(ConditionResult worst)
    {
        MethodResult[] placed = [.. condition.Methods.Where(method => method.Cube is not null)];
        foreach (MethodResult method in placed)
        {
            string name = $"{condition.Name}, method {method.Method}";
            doubts.AddRange(method.Method == placed[0].Method
                ? method.Cube!.Doubts(name)
                : method.Cube!.Warnings(name).Select(warning => new Doubt(warning)));
        }

        return worst.Methods.FirstOrDefault(method => method.Cube is not null)?.Cube is { SarWKg: > 0 } widest
            ? worst.Deciding!.SarWKg!.Value * widest.CouldBeWKg / widest.SarWKg
            : 0;
    }

    /// <summary>Method 4 overrules method 3, but not where it did not look, nor where its scans are in dispute.</summary>
    private double BesideMethod4(ConditionResult worst, bool isDisputed)
    {
        if (condition.Methods is not [_, _, { SarWKg: { } estimateWKg, Cube: { } cube } third,
            { SarWKg: { } measuredWKg }])
        {
            return 0;
        }

        double worstEstimateWKg = methodsCompare ? worst.Methods[2].SarWKg ?? 0 : 0;
        if (GainOutsideVolumes(cube) is > 1.01 and var gain)
        {
            doubts.Add(new Doubt(
                WarningCode.VolumeMissesPeak,
                Invariant($"{condition.Name}: method 3 finds {estimateWKg:G4} W/kg at x {cube.XMm:F0}, y ")
                    + Invariant($"{cube.YMm:F0} mm, ")
                    + $"which the volume scans of method 4 do not cover. Scan each band over {condition.ProposedGrid}.",
                gain <= Doubt.OrdinaryRatio));
            return Math.Max(worstEstimateWKg + third.UncertaintyWKg!.Value, gain * worst.Deciding!.SarWKg!.Value);
        }

        if (!isDisputed && methodsCompare && estimateWKg - third.UncertaintyWKg > Doubt.OrdinaryRatio * measuredWKg)
        {
            doubts.Add(new Doubt(
                WarningCode.MethodsDisagree,
                Invariant($"{condition.Name}: method 3 gives {estimateWKg:G4} W/kg and method 4 only {measuredWKg:G4}. ")
                    + "Check the volume scans' depths, and that the device did not move between them.",
                estimateWKg <= Doubt.GrossRatio * measuredWKg));
            return worstEstimateWKg;
        }

        return isDisputed ? worstEstimateWKg : 0;
    }

    /// <summary>Method 3's result over what it would be if it saw only the region of the volume scans.</summary>
    private double GainOutsideVolumes(SurfaceCube cube)
    {
        Region seen = Region.Common(
            condition.Bands.Select(band => band.Model.Volume!.Region.Intersect(band.Model.Estimate!.Region)));
        if (seen.Contains(cube.Footprint) || !CubeSearch.Fits(seen, massKg))
        {
            return 1;
        }

        SarMap inside =
            SarMap.Sum([.. condition.Bands.Select(band => CubeSearch.DepthMean(band.Model.Estimate!, seen, massKg))]);
        double insideWKg = CubeSearch.Averages(inside, seen, massKg).PeakWKg;
        return cube.SarWKg / Math.Max(insideWKg, cube.SarWKg / ScanReview.LargestFactor);
    }
}
