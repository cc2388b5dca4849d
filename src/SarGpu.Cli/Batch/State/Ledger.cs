using SarGpu.Cli.Batch.Cases;
using SarGpu.Cli.Options;
using SarGpu.Formats.Shards;

namespace SarGpu.Cli.Batch.State;

/// <summary>Tells from the records in a batch's folder what is done and what is still to do.</summary>
internal sealed class Ledger(BatchFolder folder)
{
    /// <summary>Changes with the program's version, the case's options, and its inputs.</summary>
    public static string FingerprintOf(Case @case)
    {
        IEnumerable<Setting> settings = @case.Settings.Where(setting => !MachineOptions.Immaterial.Contains(setting.Option));
        Case material = @case with { Settings = [.. settings.OrderBy(setting => setting.Option, StringComparer.Ordinal)] };
        return Fingerprint.OfWords([Fingerprint.ProgramVersion, .. material.Words(), .. ReadableInputs(@case).Select(Fingerprint.OfFile)]);
    }

    /// <summary>The step's record, unless the case has changed since, or an output has been changed or removed.</summary>
    public StepRecord? Current(Step step, string fingerprint) =>
        folder.ReadRecord(step) is { } record && record.Fingerprint == fingerprint
            && record.Outputs.All(output => Fingerprint.OfFile(output.Key) == output.Value) ? record : null;

    /// <summary>A shard's part is removed once it is merged, and that happens after the merge is recorded: hence the order of the two tests.</summary>
    public bool IsDone(Step step, string fingerprint) =>
        Current(step, fingerprint) is { Failed: false } || (step.ShardIndex is not null && IsDone(new Step(step.Case), fingerprint));

    /// <summary>The steps that the case still needs, its own last.</summary>
    public Step[] Missing(Case @case)
    {
        string fingerprint = FingerprintOf(@case);
        var own = new Step(@case);
        return IsDone(own, fingerprint) ? [] : [.. Step.ShardsOf(@case).Where(shard => !IsDone(shard, fingerprint)), own];
    }

    /// <summary>The record of the case, or else that of its first failed shard. Null while it has neither.</summary>
    public StepRecord? OutcomeOf(Case @case)
    {
        string fingerprint = FingerprintOf(@case);
        return Current(new Step(@case), fingerprint)
            ?? Step.ShardsOf(@case).Select(shard => Current(shard, fingerprint)).FirstOrDefault(record => record is { Failed: true });
    }

    // A study that has become unreadable cannot list its scans. The case then fails with that cause when it runs.
    private static string[] ReadableInputs(Case @case)
    {
        try
        {
            return @case.Inputs();
        }
        catch (InputException)
        {
            return @case.Files;
        }
    }
}
