using System.Text.Json;

namespace SarGpu.Compute.Model;

/// <summary>Something that the user should know about a result.</summary>
/// <param name="Code">Its kind.</param>
/// <param name="Text">The cause and the remedy, in a sentence or two.</param>
internal sealed record Warning(WarningCode Code, string Text)
{
    /// <summary>
    /// How many times the computed SAR the true one could be, by the data in hand. A pass is withheld when that much
    /// would exceed the limit. It is 1 where the warning does not bear on the value, and infinite where nothing bounds it.
    /// </summary>
    public double DoubtFactor { get; init; } = 1;

    /// <summary>The code as users see it.</summary>
    public string CodeName => NameOf(Code);

    public static string NameOf(WarningCode code) => JsonNamingPolicy.KebabCaseLower.ConvertName(code.ToString());

    /// <summary>Null for a name that is no code.</summary>
    public static WarningCode? CodeNamed(string name) =>
        Enum.TryParse(name.Replace("-", "", StringComparison.Ordinal), ignoreCase: true, out WarningCode code)
        && NameOf(code).Equals(name, StringComparison.OrdinalIgnoreCase) && Enum.IsDefined(code)
            ? code
            : null;

    /// <summary>The same, said of one file.</summary>
    public Warning About(string name) => this with { Text = $"{name}: {Text}" };

    public override string ToString() => Text;
}

internal static class WarningLists
{
    /// <summary>Each warning once, with the largest of its doubts.</summary>
    public static IEnumerable<Warning> Merged(this IEnumerable<Warning> warnings) =>
        warnings.GroupBy(warning => (warning.Code, warning.Text)).Select(alike => alike.MaxBy(warning => warning.DoubtFactor)!);

    public static string[] Texts(this IEnumerable<Warning> warnings) => [.. warnings.Select(warning => warning.Text)];

    public static string[] Codes(this IEnumerable<Warning> warnings) => [.. warnings.Select(warning => warning.CodeName)];
}
