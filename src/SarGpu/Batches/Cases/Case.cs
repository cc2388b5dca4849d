using SarGpu.Formats.Text;
using SarGpu.Options;

namespace SarGpu.Batches.Cases;

/// <summary>A job as a batch's folder keeps it, in text. Its paths are absolute, so it means the same in any working folder.</summary>
/// <param name="Name">Unique in its batch.</param>
/// <param name="Command">The kind of job, such as <c>average</c>.</param>
/// <param name="Files">The job's files.</param>
/// <param name="Settings">The job's options.</param>
/// <param name="Shards">Into how many parts its volume is cut; 0 leaves it whole.</param>
internal sealed record Case(string Name, string Command, string[] Files, Setting[] Settings, int Shards)
{
    /// <summary>What tells it from another case. Records are fingerprinted by these very words, the last one included.</summary>
    public string[] Words() => [Command, .. Files, .. Settings.SelectMany(setting => setting.AsWords()), "--json"];

    public string? ValueOf(string option) => Array.Find(Settings, setting => setting.Option == option)?.Value;

    public Case WithPathsInCapitals() => this with
    {
        Files = Array.ConvertAll(Files, file => file.ToUpperInvariant()),
        Settings = Array.ConvertAll(Settings, setting => JobKind.Named(Command)?.Find(setting.Option)?.Role is OptionRole.InputFile or OptionRole.OutputFile
            ? setting with { Value = setting.Value?.ToUpperInvariant() }
            : setting),
    };

    public JobKind Kind() => CaseKinds.Named(Command);

    public Job ToJob()
    {
        Job job = Kind().Parse(Files, Settings);
        job.Kind.CheckFiles(job.Files);
        return job;
    }

    /// <summary>Also the files that its inputs name, for which it may have to read those.</summary>
    public string[] Inputs() => Array.ConvertAll(ToJob().Inputs(), Path.GetFullPath);
}

/// <summary>The kinds of job that a batch can run.</summary>
internal static class CaseKinds
{
    public static JobKind Named(string name) => JobKind.Named(name) is { IsCase: true } kind ? kind : throw new InputException(
        $"{Spelling.Quote(name)} is not a command that a batch can run. "
        + Spelling.Suggest(name, [.. JobKind.All.Where(known => known.IsCase).Select(known => known.Name)]));
}
