using System.Text.Json;
using SarGpu.Compute.Model;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>Where a batch stands, and what this run did for it. Its warnings are those of its cases, each under the case's name.</summary>
public sealed class BatchResult : Result
{
    private const int FailuresShown = 20;

    private readonly int status;

    internal BatchResult(int status, IEnumerable<Warning>? warnings = null)
        : base(warnings ?? []) => this.status = status;

    /// <summary>The cases, counted by state; null for a run that only submitted jobs or was one of a cluster's tasks.</summary>
    public BatchCounts? Counts { get; internal init; }

    /// <summary>The cases that failed.</summary>
    public IReadOnlyList<CaseFailure>? Failures { get; internal init; }

    /// <summary>How many cases, shards and merges this run computed.</summary>
    public int? Computed { get; internal set; }

    /// <summary>What went to the cluster, or in a dry run would go.</summary>
    public SlurmRecord? Slurm { get; internal set; }

    /// <summary>The CSV and JSON summaries that this run wrote.</summary>
    public IReadOnlyList<string>? Summaries { get; internal set; }

    private protected override int Status => status;

    private protected override IEnumerable<ResultTable> Tables()
    {
        IReadOnlyList<CaseFailure> failures = Failures ?? [];
        string[] lines =
        [
            .. failures.Take(FailuresShown).Select(failure => $"{failure.Name} failed: {failure.Error}"),
            failures.Count > FailuresShown ? $"{Count(failures.Count - FailuresShown)} more failed; --json lists them all." : "",
            Computed is { } steps ? $"Ran {Count(steps)} step(s) now." : "",
            Slurm?.Text ?? "",
            Summaries is [var csv, var json] ? $"The results are in {csv} and {Path.GetFileName(json)}." : "",
        ];
        return [.. Counts?.Tables() ?? [], .. lines.Select(ResultTable.Line)];
    }
}

/// <summary>A batch's cases, counted.</summary>
public sealed class BatchCounts
{
    private readonly int[] states = new int[Enum.GetValues<CaseState>().Length];
    private readonly SortedDictionary<string, int> codes = new(StringComparer.Ordinal);

    internal BatchCounts()
    {
    }

    /// <summary>All cases.</summary>
    public int Cases => states.Sum();

    /// <summary>Those that are done, and passed any check.</summary>
    public int Done => states[(int)CaseState.Done];

    /// <summary>Those that are done, and whose check failed or was inconclusive.</summary>
    public int CheckFailed => states[(int)CaseState.CheckFailed];

    /// <summary>Those that gave no result.</summary>
    public int Failed => states[(int)CaseState.Failed];

    /// <summary>Those at work now.</summary>
    public int Running => states[(int)CaseState.Running];

    /// <summary>Those that wait in a cluster's queue.</summary>
    public int Queued => states[(int)CaseState.Queued];

    /// <summary>Those that have not run, were stopped midway, or have changed since they ran.</summary>
    public int Missing => states[(int)CaseState.Missing];

    /// <summary>Those that are within their limit.</summary>
    public int Within { get; private set; }

    /// <summary>Those that exceed their limit.</summary>
    public int Exceeded { get; private set; }

    /// <summary>Those from which a doubt withholds a pass.</summary>
    public int Inconclusive { get; private set; }

    /// <summary>Those with any warning.</summary>
    public int WithWarnings { get; private set; }

    /// <summary>For each warning's code, how many cases have it.</summary>
    public IReadOnlyDictionary<string, int> WarningCodes => codes;

    /// <summary>A state as summaries spell it.</summary>
    internal static string NameOf(CaseState state) => JsonNamingPolicy.SnakeCaseLower.ConvertName(state.ToString());

    internal void Add(CaseState state, LimitVerdict? verdict, IReadOnlyList<Warning> warnings)
    {
        states[(int)state]++;
        Within += verdict == LimitVerdict.Within ? 1 : 0;
        Exceeded += verdict == LimitVerdict.Exceeded ? 1 : 0;
        Inconclusive += verdict == LimitVerdict.Inconclusive ? 1 : 0;
        WithWarnings += warnings.Count > 0 ? 1 : 0;
        foreach (string code in warnings.Codes().Distinct())
        {
            codes[code] = codes.GetValueOrDefault(code) + 1;
        }
    }

    internal IEnumerable<ResultTable> Tables() =>
    [
        new(
            "",
            ["cases", .. Enum.GetValues<CaseState>().Select(state => NameOf(state).Replace('_', ' '))],
            [[Count(Cases), .. states.Select(count => Count(count))]]),
        ResultTable.Facts(
            ("Verdicts", Within + Exceeded + Inconclusive == 0
                ? ""
                : $"{Count(Within)} within the limit, {Count(Exceeded)} exceeded, {Count(Inconclusive)} inconclusive"),
            ("Warnings", WithWarnings == 0
                ? ""
                : $"in {Count(WithWarnings)} case(s): {string.Join(", ", codes.Select(code => $"{code.Key} ({Count(code.Value)})"))}")),
    ];
}

/// <summary>A case that gave no result.</summary>
public sealed class CaseFailure
{
    internal CaseFailure(string name, string error)
    {
        Name = name;
        Error = error;
    }

    /// <summary>The case's name.</summary>
    public string Name { get; }

    /// <summary>The cause and the remedy.</summary>
    public string Error { get; }
}

/// <summary>What a batch submitted to Slurm, or in a dry run would submit.</summary>
public sealed class SlurmRecord
{
    internal SlurmRecord(int steps = 0, int tasks = 0)
    {
        Steps = steps;
        Tasks = tasks;
    }

    /// <summary>The cases and shards.</summary>
    public int Steps { get; }

    /// <summary>The size of the array that runs them.</summary>
    public int Tasks { get; }

    /// <summary>Slurm's number of the array.</summary>
    public string? ArrayJob { get; internal init; }

    /// <summary>Slurm's number of the job that merges and summarises.</summary>
    public string? FinishJob { get; internal init; }

    /// <summary>The job scripts of a dry run.</summary>
    public IReadOnlyList<string>? Scripts { get; internal init; }

    internal string Text =>
        Scripts is not null ? string.Join('\n', Scripts)
        : FinishJob is null ? "Nothing to submit: every case is done or in the queue."
        : ArrayJob is null ? $"Submitted job {FinishJob}, which merges and summarises."
        : $"Submitted job {ArrayJob} with {Tasks} task(s) for {Steps} case(s) or shard(s), "
            + $"and job {FinishJob}, which then merges and summarises.";
}

/// <summary>See the counts of <see cref="BatchCounts"/>.</summary>
internal enum CaseState
{
    Done,
    CheckFailed,
    Failed,
    Running,
    Queued,
    Missing,
}
