using System.Globalization;
using System.Text.RegularExpressions;

namespace SarGpu.Tests.Manual;

/// <summary>Holds what a page quotes to what its command printed.</summary>
internal static class Quotation
{
    /// <summary>Each line of the quotation starts a printed line, in order. Tables' rules do not count, and numbers may be rounded.</summary>
    public static void AssertPrinted(string quotation, string printed)
    {
        string[][] lines = Lines(printed);
        int next = 0;
        foreach (string[] quoted in Lines(quotation))
        {
            next = 1 + Array.FindIndex(lines, next, line => line.Length >= quoted.Length && quoted.Zip(line).All(pair => Agree(pair.First, pair.Second)));
            Assert.True(next > 0, $"The manual quotes '{string.Join(' ', quoted)}', but the command prints:\n{printed}");
        }
    }

    private static string[][] Lines(string text) =>
    [
        .. text.Split('\n')
            .Select(line => Regex.Matches(line, @"-?\d+(?:[.,]\d+)*(?:e-?\d+)?|\w+", RegexOptions.IgnoreCase).Select(word => word.Value).ToArray())
            .Where(words => words.Length > 0),
    ];

    /// <summary>To the last digit that is shown, or to the 1e-5 by which back ends may differ.</summary>
    private static bool Agree(string quoted, string printed)
    {
        if (!decimal.TryParse(quoted, NumberStyles.Float, null, out decimal shown) || !decimal.TryParse(printed, NumberStyles.Float, null, out decimal value))
        {
            return quoted == printed;
        }

        return quoted == printed || (shown != 0 && Math.Abs(shown - value) <= (0.5m / (decimal)Math.Pow(10, shown.Scale)) + (1e-5m * Math.Abs(value)));
    }
}
