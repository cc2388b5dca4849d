using SarGpu.Compute.Multiband;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>A study assessed by methods 1 to 4. Its first figures are those of the condition that governs.</summary>
public sealed class MultibandResult : JudgedResult
{
    private readonly ConditionRecord governing;

    internal MultibandResult(AssessedStudy assessed)
        : base(assessed.Warnings, LimitResult.Of(assessed.Verdict, assessed.Warnings))
    {
        Assessed = assessed;
        governing = new ConditionRecord(assessed.Governing);
        Conditions = [.. assessed.Conditions.Select(condition => new ConditionRecord(condition))];
    }

    /// <summary>The rule set.</summary>
    public string Rules => Assessed.Rules.Name;

    /// <summary>The mass that every value is over, in grams.</summary>
    public double MassG => InGrams(Assessed.MassKg);

    /// <summary>The limit in W/kg, if there is one.</summary>
    public double? LimitWKg => Assessed.Limit?.SarWKg;

    /// <inheritdoc cref="ConditionRecord.Condition"/>
    public string Condition => governing.Condition;

    /// <inheritdoc cref="ConditionRecord.Method"/>
    public int Method => governing.Method!.Value;

    /// <inheritdoc cref="ConditionRecord.SarWKg"/>
    public double SarWKg => governing.SarWKg!.Value;

    /// <inheritdoc cref="ConditionRecord.ScreenedOut"/>
    public bool ScreenedOut => governing.ScreenedOut;

    /// <inheritdoc cref="ConditionRecord.Methods"/>
    public IReadOnlyList<MethodRecord> Methods => governing.Methods;

    /// <inheritdoc cref="ConditionRecord.Bands"/>
    public IReadOnlyList<BandRecord> Bands => governing.Bands;

    /// <inheritdoc cref="ConditionRecord.ProposedGrid"/>
    public ProposedGridRecord? ProposedGrid => governing.ProposedGrid;

    /// <summary>Measurements that the rules still call for. While there are any, the verdict is provisional.</summary>
    public IReadOnlyList<string> Outstanding => Assessed.Outstanding;

    /// <summary>One sentence on whether more measurements are needed.</summary>
    public string NextStep => Assessed.NextStep;

    /// <summary>Every test condition, with each band on one channel.</summary>
    public IReadOnlyList<ConditionRecord> Conditions { get; }

    /// <summary>Advice, and choices made for the user.</summary>
    public IReadOnlyList<string> Notes => Assessed.Notes;

    internal AssessedStudy Assessed { get; }

    internal IReadOnlyList<string> Advice =>
        Assessed.Governing.ProposedGrid is { } grid ? [$"For method 4, scan each band over {grid}.", .. Notes] : Notes;

    private string SarHeader => $"{Figure(MassG)} g SAR (W/kg)";

    /// <summary>It has no rows when there is only one condition.</summary>
    internal ResultTable ConditionsTable() => new(
        "", ["Condition", "Method 1", "Method 2", "Method 3", "Method 4", ""], Conditions.Count == 1 ? [] : Assessed.Conditions.Select(Row));

    internal ResultTable BandsTable() =>
        new("", ["Band", "Channel", SarHeader, "From", "Cube at x, y (mm)"], Assessed.Governing.Bands.Select(Row));

    internal ResultTable MethodsTable() => new("", ["Method", SarHeader, "Basis"], Assessed.Governing.Methods.Select(Row));

    private protected override IEnumerable<ResultTable> Tables() =>
    [
        ConditionsTable(),
        ResultTable.Line(Conditions.Count > 1 ? $"Governing condition: {Condition}" : ""),
        BandsTable(),
        MethodsTable(),
        ResultTable.Facts(("Result", $"{Number(SarWKg)} W/kg by method {Method}, the most exact that applies (rules {Rules})")),
        VerdictTable,
        ResultTable.Line(NextStep),
        ResultTable.List("Provisional, until these are measured:", Outstanding),
        ResultTable.List("Notes:", Advice),
    ];

    private static string[] Row(BandResult band) =>
    [
        band.Name,
        band.Test.Channel,
        Sar(band.Peak?.SarWKg),
        band.Peak?.SourceText ?? "",
        band.Peak?.Cube is { } cube ? Place([cube.XMm, cube.YMm]) : "",
    ];

    private string[] Row(MethodResult method) =>
    [
        $"Method {method.Method}, {method.Title}",
        Sar(method.SarWKg),
        !method.IsApplicable ? $"Not applicable. {method.Reason}"
        : method.Method == Method && method.MissingChannels.Count > 0
            ? $"{method.Reason}\nCalls for more channels: {MissingChannel.Describe(method.MissingChannels)}."
        : method.Reason,
    ];

    private string[] Row(ConditionResult condition) =>
    [
        condition.Name,
        .. condition.Methods.Select(method => Sar(method.SarWKg)),
        ReferenceEquals(condition, governing.Assessed) ? "governs"
        : condition.IsScreenedOut ? "screened out by fast SAR"
        : condition.Deciding is null or { IsFast: true } ? "needs zoom scans"
        : "",
    ];
}
