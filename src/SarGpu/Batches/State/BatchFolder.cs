using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using SarGpu.Batches.Cases;
using SarGpu.Batches.Slurm;
using SarGpu.Formats.Files;
using SarGpu.Formats.Shards;
using SarGpu.Running;

namespace SarGpu.Batches.State;

/// <summary>
/// A batch's folder: the summaries, the cases' outputs, and under <c>state/</c> all that a later run needs. Every file there is replaced
/// whole, by the holder of a lock, so the folder is sound whenever a process dies.
/// </summary>
internal sealed class BatchFolder(string path)
{
    public string Root { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    public string SummaryCsv => Path.Combine(Root, "summary.csv");

    public string SummaryJson => Path.Combine(Root, "summary.json");

    public string Slurm => Path.Combine(State, "slurm");

    private string State => Path.Combine(Root, "state");

    private string Plan => Path.Combine(State, "cases.json");

    /// <summary>Makes the folder that an output goes into.</summary>
    public static void Prepare(string output)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(output)!);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{Path.GetDirectoryName(output)}: the folder cannot be made ({error.Message}) Choose another output.", error);
        }
    }

    public static void Replace(string path, Action<Stream> write)
    {
        Prepare(path);
        using var file = OutputFile.Create(path, []);
        file.Write(write);
        file.Commit();
    }

    /// <summary>Writes UTF-8 with no byte-order mark.</summary>
    public static void ReplaceText(string path, Action<TextWriter> write) => Replace(path, stream =>
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        write(text);
    });

    public bool Reserves(string path) =>
        path.Equals(Root, FileIdentity.Comparison) || Array.Exists([SummaryCsv, SummaryJson, State], own => FilePattern.IsWithin(path, own));

    /// <summary>Refuses, before any case runs, summaries that could not be replaced at the end.</summary>
    public void TrySummaries() => Array.ForEach([SummaryCsv, SummaryJson], summary => OutputFile.Try(summary, []));

    /// <summary>Held while a batch runs here, submits, or summarises. Tasks on a cluster hold only their steps.</summary>
    public IDisposable Lock(JobContext context) => FileLock.Take(
        Path.Combine(State, "lock"), () => context.Notice?.Invoke($"Another batch is at work in {Root}. Waiting for it to end."), context.Cancellation);

    public IDisposable Lock(CaseStep step, CancellationToken cancellation) => FileLock.Take(FileOf(step, "lock"), null, cancellation);

    public bool IsRunning(CaseStep step) => FileLock.IsHeld(FileOf(step, "lock"));

    /// <summary>The cases of the batch that was last started here.</summary>
    public Case[] ReadCases() => Read(Plan, StateJson.Default.CaseArray)
        ?? throw new InputException($"{Root}: no batch has been started in this folder. Check --output.");

    public void WriteCases(IEnumerable<Case> cases) => Write(Plan, [.. cases], StateJson.Default.CaseArray);

    public StepRecord? ReadRecord(CaseStep step) => Read(FileOf(step, "json"), StateJson.Default.StepRecord);

    public void WriteRecord(CaseStep step, StepRecord record) => Write(FileOf(step, "json"), record, StateJson.Default.StepRecord);

    public string PartOf(CaseStep shard) => FileOf(shard, "h5");

    public string[] PartsOf(Case @case) => Files(FolderOf(@case), "*.h5");

    public string[] SubmissionIds() => [.. Files(Slurm, "*.json").Select(file => Path.GetFileNameWithoutExtension(file)).Order(StringComparer.Ordinal)];

    public Submission ReadSubmission(string id) => Read(Path.Combine(Slurm, $"{id}.json"), StateJson.Default.Submission)
        ?? throw new InputException($"{Slurm}: the submission {id} is missing or damaged. Run the batch again.");

    public void WriteSubmission(Submission submission) => Write(Path.Combine(Slurm, $"{submission.Id}.json"), submission, StateJson.Default.Submission);

    /// <returns>Its path.</returns>
    public string WriteScript(string name, string text)
    {
        string script = Path.Combine(Slurm, name);
        ReplaceText(script, writer => writer.Write(text));
        return script;
    }

    private static string[] Files(string folder, string pattern) => Directory.Exists(folder) ? Directory.GetFiles(folder, pattern) : [];

    private static void Write<T>(string path, T value, JsonTypeInfo<T> type) => Replace(path, stream => JsonSerializer.Serialize(stream, value, type));

    /// <summary>Null for a file that is absent, or that a power cut left unreadable: either way its work is done again.</summary>
    private static T? Read<T>(string path, JsonTypeInfo<T> type)
        where T : class
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            using FileStream stream = FileLock.OpenToRead(path);
            return JsonSerializer.Deserialize(stream, type);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    // A name is any text. Its first letters help people to find the folder, and its hash keeps it apart.
    private string FolderOf(Case @case) => Path.Combine(
        State, "cases", $"{string.Concat(@case.Name.Take(40).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'))}-{Fingerprint.OfWords([@case.Name])[..16]}");

    private string FileOf(CaseStep step, string extension) =>
        Path.Combine(FolderOf(step.Case), step.ShardIndex is { } index ? $"shard-{index}-of-{step.Case.Shards}.{extension}" : $"case.{extension}");
}
