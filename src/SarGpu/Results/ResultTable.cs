namespace SarGpu;

/// <summary>A part of a result as people read it: a table, a list of facts, or a line. Every string is plain text.</summary>
public sealed class ResultTable
{
    internal ResultTable(string title, IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows)
    {
        Title = title;
        Headers = headers;
        Rows = [.. rows];
    }

    /// <summary>What stands above it. It may be empty, and it is all there is of a part without rows.</summary>
    public string Title { get; }

    /// <summary>The columns' names. A list of facts has none, and each of its rows is a name and a value.</summary>
    public IReadOnlyList<string> Headers { get; }

    /// <summary>The cells.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Rows { get; }

    internal bool IsEmpty => Rows.Count == 0 && (Title.Length == 0 || Headers.Count > 0);

    /// <summary>A fact without a value is left out.</summary>
    internal static ResultTable Facts(params IEnumerable<(string Name, string Value)> facts) =>
        new("", [], facts.Where(fact => fact.Value.Length > 0).Select(fact => new[] { fact.Name, fact.Value }));

    internal static ResultTable Line(string text) => new(text, [], []);

    /// <summary>Items under a heading; nothing if there are none.</summary>
    internal static ResultTable List(string heading, IReadOnlyList<string> items) =>
        Line(items.Count == 0 ? "" : $"\n{heading}\n{string.Join('\n', items.Select(item => $"- {item}"))}");

    internal ResultTable Titled(string title) => new(title, Headers, Rows);
}
