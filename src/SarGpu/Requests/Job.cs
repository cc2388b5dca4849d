using SarGpu.Compute.Mimo.Codebooks;
using SarGpu.Formats.Scans;
using SarGpu.Formats.Volumes.Readers;
using SarGpu.Options;

namespace SarGpu;

/// <summary>All that one run of the <c>sargpu</c> command is given: a request, its files, and how to read and compute them.</summary>
/// <param name="Request">What to do.</param>
/// <param name="Files">What to do it with.</param>
public sealed record Job(Request Request, IReadOnlyList<string> Files)
{
    /// <summary>How to read the files, if they are volumes.</summary>
    public ReadOptions Reading { get; init; } = new();

    /// <summary>Whatever is set here overrides the engine's own options for this job.</summary>
    public EngineOptions Machine { get; init; } = new();

    /// <summary>The command line that outputs record as their origin. The default is one that does this job.</summary>
    public IReadOnlyList<string>? CommandLine { get; init; }

    internal JobKind Kind => JobKind.Of(Request);

    /// <summary>Every option that is set, as text.</summary>
    internal Setting[] Settings() => [.. Kind.AllOptions.SelectMany(option => option.SettingsIn(this))];

    /// <summary><see cref="CommandLine"/>, or a command that does this job, as a shell would take it.</summary>
    internal string CommandText() =>
        ShellWords.Join(CommandLine ?? ["sargpu", Kind.Name, .. Files, .. Settings().SelectMany(setting => setting.AsWords())]);

    /// <summary>Every file that the job reads. It opens a study to list that one's scans.</summary>
    internal string[] Inputs() => Request switch
    {
        BatchRequest => [],
        SweepRequest => [.. Files, .. Paths(OptionRole.InputFile).Where(path => !Codebook.IsStandard(path))],
        MultibandRequest => [.. Files, .. Paths(OptionRole.InputFile), .. StudyReader.FilesOf(Files[0])],
        _ => [.. Files, .. Paths(OptionRole.InputFile), .. Reading.MaterialsPaths.SelectMany(VoxelBodyReader.FilesBeside)],
    };

    /// <summary>Every file that the job is told to write.</summary>
    internal string[] Outputs() => [.. Paths(OptionRole.OutputFile)];

    /// <summary>Holds each option to its range, and to the rules among options. It touches no file.</summary>
    internal void Check()
    {
        List<object> owners = [];
        foreach (OptionInfo option in Kind.AllOptions)
        {
            option.Check(this);
            owners.Add(option.OwnerIn(this));
        }

        foreach (ICheckedOptions owner in owners.Distinct(ReferenceEqualityComparer.Instance).OfType<ICheckedOptions>())
        {
            owner.Check();
        }
    }

    private IEnumerable<string> Paths(OptionRole role) =>
        Kind.AllOptions.Where(option => option.Role == role).SelectMany(option => option.SettingsIn(this)).Select(setting => setting.Value!);
}
