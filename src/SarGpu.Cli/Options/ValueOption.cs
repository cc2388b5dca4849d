using System.CommandLine;
using System.Globalization;

namespace SarGpu.Cli.Options;

/// <summary>Makes options whose values are read strictly and alike in every locale. One that is not given is null, or empty for a list.</summary>
internal static class ValueOption
{
    public static Option<double?> Number(string name, string helpName, string description, Bound bound) =>
        Create<double?>(name, helpName, description, text => ParseNumber(text, bound));

    /// <summary>Numbers between commas.</summary>
    public static Option<double[]?> List(string name, string helpName, string description, Bound bound) =>
        Create<double[]?>(name, helpName, description, text => Array.ConvertAll(text.Split(','), item => ParseNumber(item, bound)));

    public static Option<int?> Count(string name, string helpName, string description, int least = 1, int most = int.MaxValue) =>
        Create<int?>(name, helpName, description, text =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count >= least && count <= most
                ? count
                : throw new FormatException($"'{text}' is not a whole number from {least} to {most}."));

    /// <summary>A size such as <c>512M</c> or <c>1.5G</c>, in powers of 1024.</summary>
    public static Option<long?> Bytes(string name, string description) => Create<long?>(name, "SIZE", description, text => ParseBytes(text));

    /// <summary>One of the given words, in any letter case.</summary>
    public static Option<string?> Choice(string name, string description, params string[] choices) =>
        Create<string?>(name, string.Join('|', choices), description, text => ParseChoice(text, choices));

    /// <summary>One of an enumeration's names, in any letter case.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        string[] choices = Array.ConvertAll(Enum.GetNames<T>(), choice => choice.ToLowerInvariant());
        return Create<T?>(name, string.Join('|', choices), description, text => Enum.Parse<T>(ParseChoice(text, choices), ignoreCase: true));
    }

    /// <summary>Any other value. <paramref name="parse"/> refuses one with a <see cref="FormatException"/>, whose message the user sees.</summary>
    public static Option<T> Create<T>(string name, string helpName, string description, Func<string, T> parse) => new(name)
    {
        HelpName = helpName,
        Description = description,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            try
            {
                return parse(result.Tokens[0].Value);
            }
            catch (FormatException error)
            {
                result.AddError($"{name}: {error.Message}");
                return default;
            }
        },
    };

    public static double ParseNumber(string text, Bound bound)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
        {
            throw new FormatException($"'{text}' is not a number. Write one such as 0.25 or 1e-3, with a decimal point and no unit.");
        }

        return (bound, value) switch
        {
            (Bound.Positive, <= 0) => throw new FormatException($"{text} must be greater than 0."),
            (Bound.NotNegative, < 0) => throw new FormatException($"{text} must not be negative."),
            _ => value,
        };
    }

    private static long ParseBytes(string text)
    {
        string size = text.ToUpperInvariant();
        size = size.EndsWith("IB", StringComparison.Ordinal) ? size[..^2] : size.EndsWith('B') ? size[..^1] : size;
        int unit = size.Length > 1 ? "KMGT".IndexOf(size[^1]) : -1;
        return unit >= 0 && double.TryParse(size[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double count) && count is > 0 and < 1e9
            ? (long)Math.ScaleB(count, 10 * (unit + 1))
            : throw new FormatException($"'{text}' is not a size. Write a number and K, M, G or T, such as 512M or 4G.");
    }

    private static string ParseChoice(string text, string[] choices) =>
        Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
        ?? throw new FormatException($"'{text}' is not one of {string.Join(", ", choices)}.");
}

/// <summary>Which finite numbers an option takes.</summary>
internal enum Bound
{
    Any,
    NotNegative,
    Positive,
}
