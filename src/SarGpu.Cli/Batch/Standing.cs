using System.Text.Json;
using SarGpu.Cli.Batch.Cases;
using SarGpu.Cli.Batch.State;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;

namespace SarGpu.Cli.Batch;

internal enum CaseState
{
    Done,

    /// <summary>Done, and a check such as <c>--limit</c> failed.</summary>
    CheckFailed,
    Failed,
    Running,
    Queued,

    /// <summary>Not yet run, stopped midway, or changed since it ran.</summary>
    Missing,
}

/// <summary>Where a batch stands: its cases counted by state, and why some failed.</summary>
internal sealed class Standing
{
    private const int FailuresShown = 20;

    private readonly int[] counts = new int[Enum.GetValues<CaseState>().Length];
    private readonly List<(string Name, string Error)> failures = [];

    /// <summary>The gravest among the cases; an unfinished one counts as the machine's failure.</summary>
    public int Status { get; private set; }

    public static CaseState StateOf(StepRecord? outcome) => outcome?.Status switch
    {
        null => CaseState.Missing,
        ExitStatus.Done => CaseState.Done,
        ExitStatus.CheckFailed => CaseState.CheckFailed,
        _ => CaseState.Failed,
    };

    public static string Key(CaseState state) => JsonNamingPolicy.SnakeCaseLower.ConvertName(state.ToString());

    /// <param name="cases">The batch.</param>
    /// <param name="folder">Its records.</param>
    /// <param name="queued">The names of the cases that a scheduler holds.</param>
    public static Standing Of(IEnumerable<Case> cases, BatchFolder folder, IReadOnlySet<string> queued)
    {
        var standing = new Standing();
        foreach (Case @case in cases)
        {
            // The lock is probed first, so that a step which ends meanwhile shows as done and not as missing.
            bool running = Step.ShardsOf(@case).Append(new Step(@case)).Any(folder.IsRunning);
            StepRecord? outcome = new Ledger(folder).OutcomeOf(@case);
            CaseState state = outcome is { Failed: false } ? StateOf(outcome)
                : running ? CaseState.Running
                : queued.Contains(@case.Name) ? CaseState.Queued
                : StateOf(outcome);
            standing.Add(@case, state, outcome);
        }

        return standing;
    }

    public void Add(Case @case, CaseState state, StepRecord? outcome)
    {
        counts[(int)state]++;
        Status = Math.Max(Status, outcome?.Status ?? ExitStatus.Machine);
        if (state == CaseState.Failed)
        {
            failures.Add((@case.Name, outcome!.Error ?? ""));
        }
    }

    public void WriteCounts(Utf8JsonWriter json) => json.WriteObject("counts", () =>
    {
        json.WriteNumber("cases", counts.Sum());
        Array.ForEach(Enum.GetValues<CaseState>(), state => json.WriteNumber(Key(state), counts[(int)state]));
    });

    public void Write(Utf8JsonWriter json)
    {
        WriteCounts(json);
        json.WriteObjects("failures", failures, failure =>
        {
            json.WriteString("name", failure.Name);
            json.WriteString("error", failure.Error);
        });
    }

    public void Print(Printer printer)
    {
        CaseState[] states = Enum.GetValues<CaseState>();
        printer.Table(
            ["cases", .. states.Select(state => Key(state).Replace('_', ' '))], [[Printer.Count(counts.Sum()), .. counts.Select(count => Printer.Count(count))]]);
        foreach ((string name, string error) in failures.Take(FailuresShown))
        {
            printer.Line($"{name} failed: {error}");
        }

        if (failures.Count > FailuresShown)
        {
            printer.Line($"{Printer.Count(failures.Count - FailuresShown)} more failed; --json lists them all.");
        }
    }
}
