namespace SarGpu.Formats.Text;

/// <summary>A column of a <see cref="TextTable"/>.</summary>
/// <param name="Index">Its place in a line, from 0.</param>
/// <param name="Title">Its header as written; empty when the table has none.</param>
internal sealed record Column(int Index, string Title)
{
    /// <summary>The <see cref="Spelling.Key"/> of the title without a unit in brackets: "X [mm]" gives "x", and "Power_1" gives "power1".</summary>
    public string Name => Spelling.Key(Bracket < 0 ? Title : Title[..Bracket]);

    /// <summary>What the title's last brackets hold, if anything.</summary>
    public string? Unit => Bracket < 0 ? null : Title[(Bracket + 1)..^1].Trim();

    /// <summary>The worth of the header's unit, by which numbers are multiplied; null where it names none, or none was asked for.</summary>
    public double? Scale { get; init; }

    private int Bracket => Title is [.., ']' or ')' or '）' or '］'] ? Title.LastIndexOfAny(['[', '(', '（', '［']) : -1;

    public override string ToString() => Title.Length > 0 ? $"column {Spelling.Quote(Title)}" : $"column {Index + 1}";
}
