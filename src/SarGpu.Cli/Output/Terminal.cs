namespace SarGpu.Cli.Output;

/// <summary>Where one run of the command writes.</summary>
/// <param name="Out">For results.</param>
/// <param name="Error">For progress and messages.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    public bool OutIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    /// <summary>Replaces the control characters with which a name could move the cursor or recolour the screen.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '?' : c));

    public void Say(string message) => Error.WriteLine(Printable(message));

    public void Warn(string message) => Say($"warning: {message}");

    /// <summary>The warnings, each with its code, and then the result in one of its two forms.</summary>
    public void Show(Result result, bool asJson)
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
            Print(result);
        }
    }

    // Apart from the above, so that JSON loads nothing that draws tables.
    private void Print(Result result) => new Printer(Out, OutIsTerminal).Print(result.ToTables());
}
