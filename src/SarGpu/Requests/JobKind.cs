using SarGpu.Formats.Text;

namespace SarGpu;

/// <summary>
/// One kind of job, described for a program that takes jobs as text. The <c>sargpu</c> command and batches make their
/// jobs with it, and each kind is a command of that name.
/// </summary>
public sealed class JobKind
{
    private readonly Type request;
    private readonly JobTraits traits;
    private OptionInfo[]? options;

    internal JobKind(string name, Type request, JobTraits traits, string description)
    {
        Name = name;
        Description = description;
        this.request = request;
        this.traits = traits;
    }

    /// <summary>Every kind, in the order of the help.</summary>
    public static IReadOnlyList<JobKind> All => JobKinds.All;

    /// <summary>The name of its command, such as <c>worst-case</c>.</summary>
    public string Name { get; }

    /// <summary>What it does.</summary>
    public string Description { get; }

    /// <summary>What help calls the words that follow the command. Null if it takes none.</summary>
    public string? OperandName { get; internal init; }

    /// <summary>What those words are.</summary>
    public string OperandDescription { get; internal init; } = "";

    /// <summary>Its options.</summary>
    public IReadOnlyList<OptionInfo> Options => Array.FindAll(AllOptions, option => option.Name != OperandName);

    /// <summary>Whether a batch can run it as a case.</summary>
    internal bool IsCase => traits.HasFlag(JobTraits.Case);

    /// <summary>The options, and the operand if that is a value of the request.</summary>
    internal OptionInfo[] AllOptions => options ??= [.. ListOptions()];

    /// <summary>Makes a job of this kind from text, and checks its options. It touches no file.</summary>
    /// <param name="operands">The words that follow the command: for most kinds, the files.</param>
    /// <param name="settings">The options.</param>
    /// <returns>The job.</returns>
    /// <exception cref="InputException">An option is unknown, missing or out of range, or some do not go together.</exception>
    public Job Parse(IEnumerable<string> operands, IEnumerable<Setting> settings)
    {
        string[] words = [.. operands];
        bool isValue = OperandName is not null && Find(OperandName) is not null;
        var job = new Job((Request)Activator.CreateInstance(request)!, isValue ? [] : words);
        IEnumerable<Setting> all = isValue ? settings.Concat(words.Select(word => new Setting(OperandName!, word))) : settings;
        foreach (IGrouping<string, string?> given in all.GroupBy(setting => setting.Option, setting => setting.Value))
        {
            OptionInfo option = Find(given.Key) ?? throw new InputException(
                $"{Name} has no option '{given.Key}'. {Spelling.Suggest(given.Key, [.. Options.Select(known => known.Name)])}");
            option.Set(job, [.. given]);
        }

        job.Check();
        return job;
    }

    internal static JobKind Of(Request request) => All.First(kind => kind.request == request.GetType());

    internal static JobKind? Named(string name) => All.FirstOrDefault(kind => kind.Name == name);

    internal OptionInfo? Find(string option) => Array.Find(AllOptions, known => known.Name == option);

    /// <summary>Refuses too few files, or too many.</summary>
    internal void CheckFiles(IReadOnlyList<string> files)
    {
        bool needsOne = (traits & (JobTraits.OneFile | JobTraits.Files)) != 0;
        if (files.Count == 0 && needsOne)
        {
            throw new InputException($"{Name} needs a {OperandName}. See 'sargpu {Name} --help'.");
        }

        int most = traits.HasFlag(JobTraits.OneFile) ? 1 : needsOne || request == typeof(BatchRequest) ? int.MaxValue : 0;
        if (files.Count > most)
        {
            throw new InputException($"{files[most]}: {Name} takes {(most == 1 ? "one" : "no")} file. See 'sargpu {Name} --help'.");
        }
    }

    private IEnumerable<OptionInfo> ListOptions()
    {
        static List<OptionInfo> Part(string property, Type type) => OptionInfo.AllOf(type, typeof(Job).GetProperty(property)!);
        List<OptionInfo> machine = traits.HasFlag(JobTraits.Budget) ? Part(nameof(Job.Machine), typeof(EngineOptions)) : [];
        return
        [
            .. Part(nameof(Job.Request), request),
            .. traits.HasFlag(JobTraits.Volumes) ? Part(nameof(Job.Reading), typeof(ReadOptions)) : [],
            .. machine.Where(option => traits.HasFlag(JobTraits.Backend) || option.Name is "--memory" or "--threads"),
        ];
    }
}

/// <summary>What a kind of job takes beside its request.</summary>
[Flags]
internal enum JobTraits
{
    None = 0,
    OneFile = 1,
    Files = 2,

    /// <summary>Files that are read under <see cref="ReadOptions"/>.</summary>
    Volumes = 4 | Files,

    /// <summary>Memory and threads.</summary>
    Budget = 8,

    /// <summary>All of <see cref="EngineOptions"/>.</summary>
    Backend = 16 | Budget,

    /// <summary>A batch can run it.</summary>
    Case = 32,
}
