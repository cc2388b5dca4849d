using SarGpu.Compute.Mimo.Studies;

namespace SarGpu;

/// <summary>The largest psSAR that any drive gives.</summary>
public sealed class WorstCaseResult : StudyResult
{
    internal WorstCaseResult(StudyFacts facts, IReadOnlyList<WorstCase> cases, double? totalPowerW)
        : base(facts, facts.Judge(cases))
    {
        TotalPowerW = totalPowerW;
        Averages = [.. cases.Select(worst => new WorstPeak(worst, facts.Ports))];
    }

    /// <summary>The watts that the sources share; null when each has a fixed power.</summary>
    public double? TotalPowerW { get; }

    /// <summary>The worst case at each mass.</summary>
    public IReadOnlyList<WorstPeak> Averages { get; }

    private protected override IEnumerable<ResultTable> StudyTables() =>
    [
        ResultTable.Line(TotalPowerW is { } sharedW
            ? $"{Sources.Count} sources share {Words.Figure(sharedW)} W{(Facts.IsPowerAccepted ? " accepted" : "")}, with any phases."
            : $"{Sources.Count} sources at fixed powers, with any phases."),
        .. WorstCaseTables(Averages),
    ];
}
