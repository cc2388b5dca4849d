namespace SarGpu;

/// <summary>One option as text, as a command line or a manifest gives it.</summary>
/// <param name="Option">Its name with the dashes, such as <c>--mass</c>.</param>
/// <param name="Value">Its value, such as <c>1,10</c>. A flag has none.</param>
public sealed record Setting(string Option, string? Value)
{
    internal string[] AsWords() => Value is null ? [Option] : [Option, Value];
}
