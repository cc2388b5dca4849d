namespace SarGpu.Cli.Output;

/// <summary>Where one run of the command writes.</summary>
/// <param name="Out">For results.</param>
/// <param name="Error">For progress and messages.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    public bool OutIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    /// <summary>Whether the process runs this command and no other, so that its memory may be bounded.</summary>
    public bool OwnsProcess { get; init; }

    /// <summary>Replaces the control characters with which a name could move the cursor or recolour the screen.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '?' : c)) : text;

    public void Say(string message) => Error.WriteLine(Printable(message));

    public void Warn(string message) => Say($"warning: {message}");

    /// <summary>The warnings, each with its code, and then the result in one of its two forms.</summary>
    public void Show(Result result, bool asJson, bool everyRow = false)
    {
        foreach ((string text, string code) in result.Warnings.Zip(result.WarningCodes))
        {
            Warn($"{text} [{code}]");
        }

        if (asJson)
        {
            result.WriteJson(Out);
            Out.WriteLine();
        }
        else
        {
            Print(result, everyRow);
        }
    }

    // Apart from the above, so that JSON loads nothing that draws tables.
    private void Print(Result result, bool everyRow) => new Printer(Out, OutIsTerminal) { ShowsEveryRow = everyRow }.Print(result.ToTables());
}
