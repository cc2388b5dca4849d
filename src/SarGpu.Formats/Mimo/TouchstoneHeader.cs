using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>What a Touchstone file's suffix, option line and keywords say about its numbers.</summary>
/// <param name="file">The file.</param>
/// <param name="sources">How many ports it must have.</param>
internal sealed partial class TouchstoneHeader(TextFile file, int sources)
{
    /// <summary>No port returns this many times the wave that it was sent. Such a number is in another form, or is not of S.</summary>
    public const double MostMagnitude = 100;

    private int? statedPorts = Suffix().Match(file.Path) is { Success: true } suffix ? int.Parse(suffix.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : null;
    private long portsLine;
    private string form = "ma", shape = "full", section = "";
    private bool? byColumns;
    private bool hasOptions, hasKeywords;
    private int referencesLeft;

    public int Ports => sources;

    public bool StatesPorts => statedPorts is not null;

    public double UnitHz { get; private set; } = 1e9;

    public int? Frequencies { get; private set; }

    public bool MayHaveNoise => sources == 2 && !hasKeywords;

    /// <summary>The numbers of one record, with its frequency.</summary>
    public int RecordLength => 1 + (shape == "full" ? 2 * sources * sources : sources * (sources + 1));

    /// <summary>Blanks separate. So do semicolons, and commas that are not decimal marks.</summary>
    public static string[] Words(string text) => [.. Separators().Split(text).Where(word => word.Length > 0)];

    /// <summary>Whether a line, without its comment, is anything but network data.</summary>
    public bool Takes(long line, string text, bool afterData)
    {
        string keyword = text[0] == '[' && text.IndexOf(']') is > 0 and var end ? Spelling.Key(text[..end]) : "";
        if (section == "end" || (section == "begininformation" && keyword != "endinformation"))
        {
            return true;
        }

        if (text[0] == '[')
        {
            ReadKeyword(line, keyword, text, afterData);
        }
        else if (text[0] == '#')
        {
            ReadOptions(line, Words(text[1..]), afterData);
        }
        else if (referencesLeft > 0)
        {
            referencesLeft -= Words(text).Length;
        }
        else
        {
            return section == "noisedata" || text == "\u001A";
        }

        return true;
    }

    /// <summary>Before data: what they need must have been said.</summary>
    public void RequireComplete(long line)
    {
        if (statedPorts is { } ports && ports != sources)
        {
            throw file.Error(
                portsLine > 0 ? portsLine : line,
                $"it has {ports} ports, but the inputs hold {sources} sources. Export S-parameters with one port for each source, in their order.");
        }

        if (hasKeywords && sources == 2 && shape == "full" && byColumns is null)
        {
            throw file.Error(line, "two ports need [Two-Port Data Order] before their data. Add it, with 12_21 or 21_12.");
        }
    }

    /// <summary>Some programs write a magnitude of 0 as -inf dB.</summary>
    public double Number(long line, string word) =>
        form == "db" && Spelling.Key(word) is "inf" or "infinity" && word[0] == '-' ? -1000
        : Numbers.TryReal(word.Replace('D', 'E').Replace('d', 'e'), out double value) && double.IsFinite(value) ? value
        : throw file.Error(line, $"{Spelling.Quote(word)} is not a finite number. Correct it, or start a comment with !.");

    /// <summary>S from a record's pairs. They run by rows, except that two ports in version 1 run by columns.</summary>
    public Complex[,] Matrix(long line, double[] pairs)
    {
        var s = new Complex[sources, sources];
        bool swapped = sources == 2 && (byColumns ?? true);
        for (int k = 0, at = 0; k < sources; k++)
        {
            for (int l = shape == "upper" ? k : 0; l < (shape == "lower" ? k + 1 : sources); l++, at += 2)
            {
                Complex entry = Entry(line, pairs[at], pairs[at + 1]);
                s[k, l] = shape != "full" || !swapped ? entry : s[k, l];
                s[l, k] = shape != "full" || swapped ? entry : s[l, k];
            }
        }

        return s;
    }

    [GeneratedRegex(@"\.[syzgh]([0-9]{1,6})p(?:\.txt)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Suffix();

    [GeneratedRegex(@"[\s;]+|,(?![0-9])|(?<![0-9]),|(?<=\.[0-9eE+-]{0,40}),|,(?=[0-9]{1,40}\.)")]
    private static partial Regex Separators();

    private Complex Entry(long line, double first, double second)
    {
        double magnitude = form == "db" ? Math.Pow(10, first / 20) : first;
        Complex entry = form == "ri" ? new Complex(first, second) : Complex.FromPolarCoordinates(magnitude, double.DegreesToRadians(second));
        return entry.Magnitude <= MostMagnitude && (form != "ma" || first >= 0) ? entry : throw file.Error(
            line, $"{first:G6} and {second:G6} are no S-parameter in the form {form.ToUpperInvariant()}. Check RI, MA or DB in the line that starts with #.");
    }

    /// <summary>The words come in any order, and only the first such line counts.</summary>
    private void ReadOptions(long line, string[] words, bool afterData)
    {
        if (!hasOptions && afterData)
        {
            throw file.Error(line, "the option line comes after data. Move it above them.");
        }

        for (int at = 0; at < words.Length && !hasOptions; at++)
        {
            switch (words[at].ToLowerInvariant())
            {
                case "hz" or "khz" or "mhz" or "ghz" or "thz":
                    UnitHz = Math.Pow(1000, "hkmgt".IndexOf(char.ToLowerInvariant(words[at][0])));
                    break;
                case "ri" or "ma" or "db":
                    form = words[at].ToLowerInvariant();
                    break;
                case "y" or "z" or "g" or "h":
                    throw file.Error(line, $"it holds {words[at].ToUpperInvariant()} parameters, which are not converted. Export S-parameters.");

                // Accepted power does not depend on the reference resistance, as long as the fields' incident waves have the same.
                case "s" or "r":
                case var word when Numbers.TryComplex(word.TrimStart('r'), out _):
                    break;
                default:
                    throw file.Error(line, $"{Spelling.Quote(words[at])} is not a Touchstone option. The line should read like \"# GHz S MA R 50\".");
            }
        }

        hasOptions = true;
    }

    private void ReadKeyword(long line, string keyword, string text, bool afterData)
    {
        string[] words = Words(text[(text.IndexOf(']') + 1)..]);
        string value = words is [var only] ? only.ToLowerInvariant() : "";
        InputException Wrong(string expected) => file.Error(line, $"{Spelling.Quote(text)} cannot be read. It needs {expected}.");
        int Count() => int.TryParse(value, CultureInfo.InvariantCulture, out int count) && count > 0 ? count : throw Wrong("a positive whole number");

        (hasKeywords, referencesLeft, section) = (true, 0, keyword);
        switch (keyword)
        {
            case "noisedata" or "end" or "begininformation" or "endinformation":
                break;
            case var _ when afterData:
                throw file.Error(line, $"{Spelling.Quote(text)} comes among the data. Move it above them.");
            case "networkdata" when words.Length > 0:
                throw Wrong("a line of its own");
            case "version" when value is not ['2', ..]:
                throw Wrong("version 2.0 or 2.1; version 1 has no keywords");
            case "networkdata" or "version" or "numberofnoisefrequencies":
                break;
            case "numberofports":
                (statedPorts, portsLine) = (Count(), line);
                break;
            case "numberoffrequencies":
                Frequencies = Count();
                break;
            case "twoportdataorder":
                byColumns = value is "12_21" or "21_12" ? value == "21_12" : throw Wrong("12_21 or 21_12");
                break;
            case "matrixformat":
                shape = value is "full" or "lower" or "upper" ? value : throw Wrong("Full, Lower or Upper");
                break;
            case "reference":
                referencesLeft = (statedPorts ?? sources) - words.Length;
                break;
            case "mixedmodeorder":
                throw file.Error(line, "it holds mixed-mode parameters. Export single-ended S-parameters, with one port for each source.");
            default:
                throw file.Error(line, $"{Spelling.Quote(text)} is not a keyword of Touchstone 2 that can be read. Export the full matrix, or version 1.");
        }
    }
}
