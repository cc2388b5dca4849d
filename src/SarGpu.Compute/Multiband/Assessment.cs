using SarGpu.Compute.Model;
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
            BandModel own = BandModel.Of(test.Measurement, test.Band.Liquid);
            CorrelatedAntennas? group = test.Group is null ? null : new CorrelatedAntennas(test.Group);
            bands[test] = new BandResult(test, group is null ? own : own.Or(group.Model(test.Band.Liquid)), null, group?.Rule);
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

        ConditionResult[] judged = limit is null || limit.MassKg == massKg ? shown : Evaluate(limit.MassKg);
        var followUp = new FollowUp(judged, rules, limit);
        ConditionResult[] conditions = [.. shown.Select((condition, i) => followUp.Annotate(condition, judged[i]))];
        Verdict? verdict = ConditionResult.Largest(judged)?.Deciding!.SarWKg is { } largestWKg ? limit?.Judge(largestWKg) : null;
        Warning[] warnings = [.. StudyChecks.Warnings(study), .. conditions.SelectMany(StudyChecks.Warnings), .. MassWarnings(massKg, verdict)];
        return new AssessedStudy(rules, limit, massKg, conditions)
        {
            Verdict = verdict,
            Outstanding = [.. followUp.Outstanding()],
            Notes = [.. StudyChecks.Notes(study).Distinct()],
            Warnings = [.. warnings.Distinct()],
        };
    }

    private IEnumerable<Warning> MassWarnings(double massKg, Verdict? verdict) => limit is null || limit.MassKg == massKg ? [] :
    [
        new Warning(
            WarningCode.MassDiffersFromLimit,
            Invariant($"The results are over {massKg * 1000:0.###} g, but the limit is over {limit.MassKg * 1000} g. ")
                + (verdict is null
                    ? "The study has no data for that mass, so there is no verdict."
                    : "The verdict and the rules' thresholds use the results for that mass.")),
    ];

    private ConditionResult[] Evaluate(double massKg) => [.. study.Conditions.SelectMany(condition => Evaluate(condition, massKg))];

    private IEnumerable<ConditionResult> Evaluate(Condition condition, double massKg)
    {
        var maps = new MapCache();
        var peaks = new PeakMethods(rules, limit, massKg, maps);
        var volumes = new VolumeMethods(massKg, maps);
        IGrouping<string, BandResult>[] byBand = [.. condition.Tests
            .Select(test => bands[test] with { Peak = bands[test].Model.Peak(massKg) }).GroupBy(band => band.Name)];
        string family = string.Join('\n', byBand.Select(band => band.Key).Order(StringComparer.Ordinal).Prepend(condition.Setup));
        foreach (BandResult[] together in Combinations(byBand))
        {
            cancellation.ThrowIfCancellationRequested();
            MethodResult[] methods = [peaks.Method1(together), peaks.Method2(together), volumes.Method3(together), volumes.Method4(together)];
            IEnumerable<string> channels = together.Where((_, i) => byBand[i].Count() > 1).Select(band => $"{band.Name} at {band.Test.Channel}");
            yield return new ConditionResult(string.Join(", ", channels.Prepend(condition.Name)), family, together, methods)
            {
                ProposedGrid = methods[^1].IsApplicable ? null : Propose(together),
            };
        }
    }

    private static IEnumerable<BandResult[]> Combinations(IEnumerable<IEnumerable<BandResult>> byBand) => byBand.Aggregate(
        (IEnumerable<BandResult[]>)[[]],
        (chosen, channels) => chosen.SelectMany(others => channels.Select(channel => (BandResult[])[.. others, channel])));

    private static ProposedGrid? Propose(BandResult[] together) => together.All(band => band.Model.Zooms.Count > 0)
        ? ProposedGrid.Around(
            [.. together.SelectMany(band => band.Model.Zooms).Select(zoom => zoom.Scan)], together.Max(band => band.Test.Band.FrequencyHz))
        : null;
}
