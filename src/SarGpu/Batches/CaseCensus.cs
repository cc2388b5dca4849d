using SarGpu.Batches.Cases;
using SarGpu.Batches.State;
using SarGpu.Compute.Model;

namespace SarGpu.Batches;

/// <summary>A batch's cases counted by state and verdict, why some failed, and what they warn of.</summary>
internal sealed class CaseCensus
{
    // A batch of thousands mostly repeats one warning. The counts and the summaries have them all.
    private const int WarningsOfEachCode = 10;

    private readonly List<CaseFailure> failures = [];
    private readonly List<Warning> warnings = [];

    public BatchCounts Counts { get; } = new();

    /// <summary>The gravest exit status among the cases; an unfinished one counts as the machine's failure.</summary>
    public int Status { get; private set; }

    public static CaseState StateOf(StepRecord? outcome) => outcome?.Status switch
    {
        null => CaseState.Missing,
        ExitStatus.Done => CaseState.Done,
        ExitStatus.CheckFailed => CaseState.CheckFailed,
        _ => CaseState.Failed,
    };

    /// <param name="cases">The batch.</param>
    /// <param name="folder">Its records.</param>
    /// <param name="queued">The names of the cases that a scheduler holds.</param>
    public static CaseCensus Of(IEnumerable<Case> cases, BatchFolder folder, IReadOnlySet<string> queued)
    {
        var census = new CaseCensus();
        foreach (Case @case in cases)
        {
            // The lock is probed first, so that a step which ends meanwhile shows as done and not as missing.
            bool running = CaseStep.ShardsOf(@case).Append(new CaseStep(@case)).Any(folder.IsRunning);
            StepRecord? outcome = new Ledger(folder).OutcomeOf(@case);
            CaseState state = outcome is { Failed: false, IsOfThisVersion: true } ? StateOf(outcome)
                : running ? CaseState.Running
                : queued.Contains(@case.Name) ? CaseState.Queued
                : StateOf(outcome);
            census.Add(@case, state, outcome);
        }

        return census;
    }

    public void Add(Case @case, CaseState state, StepRecord? outcome)
    {
        Status = Math.Max(Status, outcome?.Status ?? ExitStatus.Machine);
        if (state == CaseState.Failed)
        {
            failures.Add(new CaseFailure(@case.Name, outcome!.Error ?? ""));
        }

        Warning[] own = outcome?.Warnings() ?? [];
        Counts.Add(state, outcome?.Verdict(), own);
        warnings.AddRange(own.Where(warning => Counts.WarningCodes[warning.CodeName] <= WarningsOfEachCode).Select(warning => warning.About(@case.Name)));
    }

    public BatchResult ToResult(int status) => new(status, warnings) { Counts = Counts, Failures = failures };
}
