using SarGpu.Compute.Model;
using SarGpu.Reports.Drawing;
using SarGpu.Views;

namespace SarGpu.Reports.Page;

/// <summary>What a report says, in the order in which it says it. Every string is plain text.</summary>
/// <param name="Title">The kind of result.</param>
/// <param name="Subject">The files that it is about.</param>
/// <param name="Backend">Where it was computed.</param>
internal sealed record Report(string Title, IReadOnlyList<string> Subject, string Backend)
{
    public IReadOnlyList<Headline> Headlines { get; init; } = [];

    public LimitResult? Limit { get; init; }

    /// <summary>Measurements that the rules still call for, which make the result provisional.</summary>
    public IReadOnlyList<string> Outstanding { get; init; } = [];

    public IReadOnlyList<ResultTable> Results { get; init; } = [];

    public IReadOnlyList<Picture> Pictures { get; init; } = [];

    /// <summary>Tables too long to stand before the pictures.</summary>
    public IReadOnlyList<ResultTable> Details { get; init; } = [];

    public IReadOnlyList<ResultTable> Inputs { get; init; } = [];

    public IReadOnlyList<string> Assumptions { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

/// <summary>A result in large type.</summary>
internal sealed record Headline(string Name, double SarWKg, string Detail);

/// <param name="Name">Ends the name of its file; letters, digits, dots and dashes.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="Layout">Draws it.</param>
internal sealed record Picture(string Name, string Title, string Caption, FigureLayout Layout)
{
    public static Picture Of(MapView view) => new(view.Name, view.Title, view.Caption, MapFigure.Of(view));
}
