using System.Text.RegularExpressions;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Inputs;

/// <summary>Frequencies that are written in names and titles, often without a unit.</summary>
internal static partial class Frequencies
{
    /// <summary>The highest frequency at which a body is simulated, in GHz.</summary>
    private const double HighestGHz = 300;

    private static readonly Units UnitsHz = new(("Hz", 1), ("kHz", 1e3), ("MHz", 1e6), ("GHz", 1e9));

    /// <summary>Null for a name that is not a unit of frequency.</summary>
    public static double? HertzPer(string? unit) => unit is null ? null : UnitsHz.ScaleOf(unit);

    /// <summary>
    /// The frequency in "1.95", "1950 MHz" or "1.95e9"; null for other text. A bare number is GHz below 10 and MHz below 1e5.
    /// SAR depends only on which files share a frequency, and that does not depend on the unit.
    /// </summary>
    public static (double Hz, bool CouldBeGHz)? Parse(string text)
    {
        Match match = NumberAndUnit().Match(text);
        if (!match.Success || !Numbers.TryReal(match.Groups[1].ValueSpan, out double number) || !(number is > 0 and < 1e16))
        {
            return null;
        }

        return HertzPer(match.Groups[2].Value) is { } unitHz
            ? (number * unitHz, false)
            : (number * (number < 10 ? 1e9 : number < 1e5 ? 1e6 : 1), number is >= 10 and <= HighestGHz);
    }

    /// <summary>What CST puts in the name of an export, as in <c>e-field (f=1.95) [1].h5</c>: a number, or a parameter's name.</summary>
    public static string? InCstName(string path) =>
        CstMonitor().Match(Path.GetFileName(path)) is { Success: true } match ? match.Groups[1].Value : null;

    /// <summary>What a path calls its frequency, as in <c>(f=f0)</c> or <c>900MHz/e.npz</c>; null if nothing.</summary>
    public static string? NameIn(string path) => InCstName(path)
        ?? (InAnyName().Match(path) is { Success: true } match && Parse($"{match.Groups[1].Value.Replace('p', '.')}{match.Groups[2]}") is { } found
            ? Conventions.Megahertz(found.Hz)
            : null);

    [GeneratedRegex(@"^\s*([0-9][0-9.,]{0,20}(?:e[+-]?[0-9]{1,2})?)\s*\[?([kmg]?hz)?\]?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex NumberAndUnit();

    [GeneratedRegex(@"\(f=([^()]{1,40})\)")]
    private static partial Regex CstMonitor();

    [GeneratedRegex(@"(?<![0-9])([0-9]{1,9}(?:[.p][0-9]{1,9})?)[ _-]?([kmg]hz)", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex InAnyName();
}
