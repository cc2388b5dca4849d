using SarGpu.Compute.Model;
using SarGpu.Reports.Drawing;

namespace SarGpu.Reports.Page;

/// <summary>What a report says, in the order in which it says it. Every string is plain text.</summary>
/// <param name="Title">The kind of result.</param>
/// <param name="Subject">The files that it is about.</param>
/// <param name="Backend">Where it was computed.</param>
internal sealed record Report(string Title, IReadOnlyList<string> Subject, string Backend)
{
    public IReadOnlyList<Headline> Headlines { get; init; } = [];

    public Verdict? Verdict { get; init; }

    /// <summary>Measurements that the rules still call for, which make the result provisional.</summary>
    public IReadOnlyList<string> Outstanding { get; init; } = [];

    public IReadOnlyList<Table> Results { get; init; } = [];

    public IReadOnlyList<Picture> Pictures { get; init; } = [];

    /// <summary>Tables too long to stand before the pictures.</summary>
    public IReadOnlyList<Table> Details { get; init; } = [];

    public IReadOnlyList<Table> Inputs { get; init; } = [];

    public IReadOnlyList<string> Assumptions { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

/// <summary>A result in large type.</summary>
internal sealed record Headline(string Name, double SarWKg, string Detail);

/// <param name="Name">Ends the name of its file; letters, digits, dots and dashes.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="Figure">The drawing.</param>
internal sealed record Picture(string Name, string Title, string Caption, Figure Figure);

/// <param name="Title">Empty for none.</param>
/// <param name="Headers">None for a list of facts, each a name and its value.</param>
/// <param name="Rows">A column that is empty in every row is left out.</param>
internal sealed record Table(string Title, IReadOnlyList<string> Headers, IReadOnlyList<string[]> Rows)
{
    public static Table Facts(string title, params IEnumerable<(string Name, string Value)> facts) =>
        new(title, [], [.. facts.Where(fact => fact.Value.Length > 0).Select(fact => new[] { fact.Name, fact.Value })]);
}
