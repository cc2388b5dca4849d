using System.Text.Json;
using System.Text.Json.Serialization;
using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>What a job found. Its properties are the keys of its JSON, and one that is null is left out there.</summary>
public abstract class Result
{
    private readonly List<Warning> warnings;

    private protected Result(IEnumerable<Warning> warnings) => this.warnings = [.. warnings.Distinct()];

    /// <summary>The version of the JSON's layout.</summary>
    [JsonPropertyOrder(-2)]
    public int Schema { get; } = 1;

    /// <summary>What the job asked of a GPU; null on another back end.</summary>
    [JsonPropertyOrder(3)]
    public DeviceWork? DeviceWork { get; internal set; }

    /// <summary>What was assumed, and what looks wrong. Show them to whoever uses the result.</summary>
    [JsonPropertyOrder(3)]
    public IReadOnlyList<string> Warnings => warnings.Texts();

    /// <summary>A stable code, such as <c>depth-reversed</c>, for each of <see cref="Warnings"/>.</summary>
    [JsonPropertyOrder(3)]
    public IReadOnlyList<string> WarningCodes => warnings.Codes();

    /// <summary>The command's <see cref="SarGpu.ExitStatus"/>. It is not 0 when a requested check did not pass, or an output lies under another name.</summary>
    [JsonIgnore]
    public int ExitStatus => Shortfall is null ? Status : Math.Max(Status, SarGpu.ExitStatus.Machine);

    /// <summary>The files that the job wrote.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Outputs { get; internal set; } = [];

    /// <summary>The report's pictures, if the request asked to keep them.</summary>
    [JsonIgnore]
    public IReadOnlyList<ResultFigure> Figures { get; internal set; } = [];

    /// <summary>What the machine kept a finished job from doing.</summary>
    internal string? Shortfall { get; set; }

    internal IReadOnlyList<Warning> CodedWarnings => warnings;

    private protected virtual int Status => SarGpu.ExitStatus.Done;

    /// <summary>The result for programs.</summary>
    /// <returns>What the command prints with <c>--json</c>.</returns>
    public string ToJson()
    {
        using var text = new StringWriter();
        WriteJson(text);
        return text.ToString();
    }

    /// <summary>Writes <see cref="ToJson"/> a piece at a time. It is ASCII, so it is valid in every encoding and locale.</summary>
    /// <param name="text">Left open.</param>
    public void WriteJson(TextWriter text) =>
        AsciiJson.Write(text, json => JsonSerializer.Serialize(json, this, ResultJson.Default.GetTypeInfo(GetType())!));

    /// <summary>The result for people.</summary>
    /// <returns>The tables and lines that the command prints, in order.</returns>
    public IReadOnlyList<ResultTable> ToTables() => Words.Invariantly(() =>
        Tables().Append(ResultTable.Facts(Outputs.Select(path => ("Wrote", path)))).Where(table => !table.IsEmpty).ToList());

    /// <summary>For warnings that come after the verdict and do not bear on it, such as those about a figure.</summary>
    internal void Add(IEnumerable<Warning> later) => warnings.AddRange(later.Except(warnings).ToList());

    private protected abstract IEnumerable<ResultTable> Tables();
}

/// <summary>A result that can be held against a limit.</summary>
public abstract class JudgedResult : Result
{
    private protected JudgedResult(IEnumerable<Warning> warnings, LimitResult? limit)
        : base(warnings) => Limit = limit;

    /// <summary>The verdict. It is null without a limit, and for a single shard.</summary>
    [JsonPropertyOrder(2)]
    public LimitResult? Limit { get; }

    private protected override int Status =>
        Limit is { Verdict: not LimitVerdict.Within } ? SarGpu.ExitStatus.CheckFailed : SarGpu.ExitStatus.Done;

    private protected ResultTable VerdictTable => ResultTable.Facts(Limit?.Facts() ?? []);
}
