using SarGpu.Batches.Cases;
using SarGpu.Formats.Shards;
using SarGpu.Options;

namespace SarGpu.Batches.State;

/// <summary>Tells from the records in a batch's folder what is done and what is still to do.</summary>
internal sealed class Ledger(BatchFolder folder)
{
    /// <summary>The first release's records do not name their version. It had one of these, with or without its commit.</summary>
    private static readonly string[] FirstRelease = ["0.1.0+0f6d8fb52d5eedf1604c51f045830a6b7f6989cd", "0.1.0"];

    /// <summary>Changes with the program's version, the case's options, and its inputs.</summary>
    public static string FingerprintOf(Case @case, string? version = null)
    {
        JobKind? kind = JobKind.Named(@case.Command);
        IEnumerable<Setting> settings = @case.Settings.Where(setting => kind?.Find(setting.Option)?.Role != OptionRole.Resource);
        Case material = @case with { Settings = [.. settings.OrderBy(setting => setting.Option, StringComparer.Ordinal)] };

        // Two spellings of one path on Windows are one case. The first release told them apart.
        if (OperatingSystem.IsWindows() && !FirstRelease.Contains(version))
        {
            material = material.WithPathsInCapitals();
        }

        return Fingerprint.OfWords([version ?? Fingerprint.ProgramVersion, .. material.Words(), .. ReadableInputs(@case).Select(Fingerprint.OfFile)]);
    }

    /// <summary>The step's record, unless the case has changed since, or an output has been changed or removed.</summary>
    public StepRecord? Current(CaseStep step, string fingerprint) =>
        folder.ReadRecord(step) is { } record && record.Fingerprint == fingerprint
            && record.Outputs.All(output => Fingerprint.OfFile(output.Key) == output.Value) ? record : null;

    /// <summary>A shard's part is removed once it is merged, and that happens after the merge is recorded: hence the order of the two tests.</summary>
    public bool IsDone(CaseStep step, string fingerprint) =>
        Current(step, fingerprint) is { Failed: false } || (step.ShardIndex is not null && IsDone(new CaseStep(step.Case), fingerprint));

    /// <summary>The steps that the case still needs, its own last.</summary>
    public CaseStep[] Missing(Case @case)
    {
        string fingerprint = FingerprintOf(@case);
        var own = new CaseStep(@case);
        return IsDone(own, fingerprint) ? [] : [.. CaseStep.ShardsOf(@case).Where(shard => !IsDone(shard, fingerprint)), own];
    }

    /// <summary>
    /// The record of the case, or else that of its first failed shard, or else the one that another version left. That last
    /// is shown, but a run does the case again, since results get corrected. Null while it has none.
    /// </summary>
    public StepRecord? OutcomeOf(Case @case)
    {
        string fingerprint = FingerprintOf(@case);
        return Current(new CaseStep(@case), fingerprint)
            ?? CaseStep.ShardsOf(@case).Select(shard => Current(shard, fingerprint)).FirstOrDefault(record => record is { Failed: true })
            ?? OfAnotherVersion(@case);
    }

    private StepRecord? OfAnotherVersion(Case @case)
    {
        var own = new CaseStep(@case);
        string[] versions = folder.ReadRecord(own) switch
        {
            null or { IsOfThisVersion: true } => [],
            { Version: { } version } => [version],
            _ => FirstRelease,
        };
        return versions.Select(version => Current(own, FingerprintOf(@case, version))).FirstOrDefault(record => record is not null);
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
