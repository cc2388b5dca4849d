using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using static System.FormattableString;

namespace SarGpu.Compute.Multiband;

/// <summary>Runs methods 1 to 4 on every test condition of a study, and works out what the rules still call for.</summary>
internal sealed class Assessment
{
    private readonly Study study;
    private readonly RuleSet rules;
    private readonly Limit? limit;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<BandTest, BandResult> bands = new(ReferenceEqualityComparer.Instance);

    private Assessment(Study study, CancellationToken cancellation)
    {
        (this.study, rules, limit, this.cancellation) = (study, study.Rules ?? RuleSet.Iec, study.Limit, cancellation);
        foreach (BandTest test in study.Tests)
        {
            bands[test] = BandResult.Of(test);
        }
    }

    /// <param name="study">Its scans of one kind overlap within each condition.</param>
    /// <param name="massKg">Null takes the limit's mass, or else 10 g. The thresholds of the rules are always tested over the limit's mass.</param>
    /// <param name="cancellation">Checked between conditions.</param>
    public static AssessedStudy Run(Study study, double? massKg, CancellationToken cancellation = default) =>
        new Assessment(study, cancellation).Run(massKg ?? study.Limit?.MassKg ?? 0.01);

    private AssessedStudy Run(double massKg)
    {
        ConditionResult[] shown = Evaluate(massKg);
        if (ConditionResult.Largest(shown) is null)
        {
            throw new InputException(Invariant($"{study.Name}: no method applies at {massKg * 1000:0.###} g. Method 1: {shown[0].Methods[0].Reason}"));
        }

        double judgedKg = limit?.MassKg ?? massKg;
        ConditionResult[] judged = judgedKg == massKg ? shown : Evaluate(judgedKg);
        double? largestWKg = ConditionResult.Largest(judged)?.Deciding!.SarWKg;
        ChannelCrossing[] crossings = [.. judged.GroupBy(condition => condition.Family)
            .Select(family => ChannelCrossing.Worst([.. family], new Methods(rules, limit, judgedKg)))
            .OfType<ChannelCrossing>()];
        Warning[] warnings =
        [
            .. StudyChecks.Warnings(study),
            .. Doubts(judged, crossings, judgedKg, largestWKg),
            .. shown.SelectMany(StudyChecks.Warnings),
            .. MassWarnings(massKg, hasVerdict: largestWKg is not null),
        ];
        var followUp = new FollowUp(judged, crossings, rules, limit);
        return new AssessedStudy(
            rules, limit, massKg, [.. shown.Select((condition, i) => followUp.Annotate(condition, judged[i]))])
        {
            Verdict = largestWKg is null ? null : limit?.Judge(largestWKg.Value, warnings),
            Outstanding = [.. followUp.Outstanding()],
            Notes = [.. StudyChecks.Notes(study).Distinct()],
            Warnings = [.. warnings.GroupBy(warning => warning.Text)
                .Select(same => same.MaxBy(warning => warning.DoubtFactor)!)],
        };
    }

    /// <summary>
    /// Each factor is relative to the largest result, on which the verdict rests, whichever condition is in doubt.
    /// </summary>
    private IEnumerable<Warning> Doubts(
        ConditionResult[] judged, ChannelCrossing[] crossings, double massKg, double? largestWKg)
    {
        IEnumerable<Warning> Weigh(IEnumerable<Doubt> doubts, double couldBeWKg) =>
            Doubt.Weigh(doubts, largestWKg ?? 0, couldBeWKg, largestWKg is null ? null : limit);

        Dictionary<BandTest, BandReview> reviews = new(ReferenceEqualityComparer.Instance);
        List<Warning> warnings = [];
        foreach (IGrouping<string, ConditionResult> family in judged.GroupBy(condition => condition.Family))
        {
            var methods = new Methods(rules, limit, massKg);
            foreach (ConditionResult condition in family)
            {
                cancellation.ThrowIfCancellationRequested();
                foreach (BandResult band in condition.Bands.Where(band => !reviews.ContainsKey(band.Test)))
                {
                    reviews[band.Test] = new BandReview(band, $"{condition.Name}, {band.Name}", massKg);
                }

                BandReview[] ofBands = [.. condition.Bands.Select(band => reviews[band.Test])];
                warnings.AddRange(ConditionDoubts.Warnings(condition, ofBands, methods, Weigh));
            }
        }

        return warnings.Concat(crossings.SelectMany(
            crossing =>
                Weigh([new Doubt(WarningCode.ChannelsNotCombined, crossing.Text, isSlight: true)], crossing.SarWKg)));
    }

    private IEnumerable<Warning> MassWarnings(double massKg, bool hasVerdict) =>
        limit is null || limit.MassKg == massKg ? [] :
    [
        new Warning(
            WarningCode.MassDiffersFromLimit,
            Invariant($"The results are over {massKg * 1000:0.###} g, but the limit is over {limit.MassKg * 1000} g. ")
                + (!hasVerdict
                    ? "The study has no data for that mass, so there is no verdict."
                    : "The verdict and the rules' thresholds use the results for that mass.")),
    ];

    private ConditionResult[] Evaluate(double massKg) => [.. study.Conditions.SelectMany(condition => Evaluate(condition, massKg))];

    private IEnumerable<ConditionResult> Evaluate(Condition condition, double massKg)
    {
        var methods = new Methods(rules, limit, massKg);
        IGrouping<string, BandResult>[] byBand =
            [.. condition.Tests.Select(test => bands[test].Over(massKg)).GroupBy(band => band.Name)];
        foreach (BandResult[] together in Methods.Combinations(byBand))
        {
            cancellation.ThrowIfCancellationRequested();
            MethodResult[] results = methods.Of(together);
            IEnumerable<string> channels = together.Where((_, i) => byBand[i].Count() > 1).Select(band => $"{band.Name} at {band.Test.Channel}");
            yield return new ConditionResult(
                string.Join(", ", channels.Prepend(condition.Name)), condition.Setup, together, results)
            {
                ProposedGrid = Propose(together, results),
            };
        }
    }

    /// <summary>A grid, until volume scans enclose every zoom scan and method 3's cube.</summary>
    private ProposedGrid? Propose(BandResult[] together, MethodResult[] results)
    {
        Region? cube = results[2].Cube?.Footprint;
        bool isCovered = results[3].IsApplicable
            && (cube is null || together.All(band => band.Model.Volume!.Region.Contains(cube.Value)));
        return isCovered || together.Any(band => band.Model.Zooms.Count == 0)
            ? null
            : ProposedGrid.Around(
                [.. together.SelectMany(band => band.Model.Zooms).Select(zoom => zoom.Scan)],
                cube,
                together.Max(band => band.Test.Band.FrequencyHz),
                limit);
    }
}
