using SarGpu.Batches.State;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Mimo.Codebooks;
using SarGpu.Formats.Files;
using SarGpu.Formats.Text;
using SarGpu.Options;

namespace SarGpu.Batches.Cases;

/// <summary>Gathers the cases of a batch, and checks each alone and against the others before any starts.</summary>
/// <param name="folder">Where outputs go.</param>
/// <param name="defaults">For the cases that have these options and do not set them.</param>
/// <param name="shards">Likewise.</param>
internal sealed class CaseList(BatchFolder folder, Setting[] defaults, int shards)
{
    public const int MaxCases = 1_000_000;

    private const string NameMark = "{name}";

    private readonly List<Case> cases = [];
    private readonly HashSet<string> names = [];

    // Letter case is ignored because the file system may ignore it.
    private readonly Dictionary<string, string> readers = new(StringComparer.OrdinalIgnoreCase), writers = new(StringComparer.OrdinalIgnoreCase);

    public IReadOnlyList<Case> Cases => cases;

    /// <summary>Keeps the cases from writing over a file that the batch itself reads.</summary>
    public void Protect(string path) => readers[FileIdentity.RealPath(path)] = "the batch";

    /// <param name="draft">A case with its paths as the user wrote them.</param>
    /// <param name="findInput">Where an input so written lies.</param>
    public void Add(Case draft, Func<string, string> findInput)
    {
        Require(cases.Count < MaxCases, $"a batch takes at most {MaxCases:N0} cases. Split it.");
        Require(!string.IsNullOrWhiteSpace(draft.Name), "its name is empty. Give it one.");
        Require(names.Add(draft.Name), "another case has the same name. Give each its own.");
        JobKind kind = draft.Kind();
        string Input(string written) => FullPath(findInput(written.Replace(NameMark, draft.Name)));
        Setting Place(Setting setting) => kind.Find(setting.Option)?.Role switch
        {
            OptionRole.InputFile when setting.Value is { } path && !Codebook.IsStandard(path) => setting with { Value = Input(path) },
            OptionRole.OutputFile when setting.Value is { } path => setting with { Value = FullPath(Path.Combine(folder.Root, path.Replace(NameMark, draft.Name))) },
            _ => setting,
        };

        IEnumerable<Setting> inherited = defaults.Where(setting => draft.ValueOf(setting.Option) is null && kind.Find(setting.Option) is not null);
        Case placed = draft with
        {
            Files = FilePattern.InPlace(draft.Files.Select(Input)),
            Settings = [.. draft.Settings.Select(Place), .. inherited],
            Shards = draft.Shards > 0 ? draft.Shards : shards,
        };
        Job job = placed.ToJob();
        CheckShards(placed.Shards, job);
        CheckPaths(placed.Name, job);
        cases.Add(placed);
    }

    private static void CheckShards(int shards, Job job)
    {
        if (shards > 0)
        {
            Require(shards <= Shard.MaxCount, $"a volume is cut into at most {Shard.MaxCount:N0} shards.");
            var average = job.Request as AverageRequest;
            Require(average is not null, $"{job.Kind.Name} cannot be cut into shards. Only average can.");
            Require(average!.Shard is null, "it names one shard and also a number of shards. Leave out --shard.");
            string drawn = average.Report.PagePath is null ? "--figures" : "--report";
            Require(!average.Report.IsWanted, $"shards cannot make {drawn}. Run average on the merged volume for that.");
        }
    }

    private void CheckPaths(string name, Job job)
    {
        string who = $"case {Spelling.Quote(name)}";
        foreach (string input in job.Inputs().Select(Path.GetFullPath).Select(FileIdentity.RealPath))
        {
            Require(!writers.TryGetValue(input, out string? writer), $"its input {input} is the output of {writer}. Write the outputs elsewhere.");
            Require(File.Exists(input), $"its input {input} does not exist. Correct the path, or remove the case.");
            readers.TryAdd(input, who);
        }

        foreach (string written in job.Outputs())
        {
            string output = FileIdentity.RealPath(written);
            Require(!readers.TryGetValue(output, out string? reader), $"its output {output} is an input of {reader}. Write it elsewhere.");
            Require(!folder.Reserves(written), $"its output {output} is one of the batch's own files. Choose another name.");
            Require(writers.TryAdd(output, who), $"its output {output} is also that of {writers[output]}. Put {NameMark} in the path.");
        }
    }

    private static string FullPath(string path) =>
        path.Length > 0 && !path.Contains('\0') ? Path.GetFullPath(path) : throw new InputException($"{Spelling.Quote(path)} is not a path.");

    private static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InputException(otherwise);
        }
    }
}
