using System.Globalization;
using PositionsMm = System.Collections.Generic.IReadOnlyList<(double X, double Y, double Z)>;

namespace SarGpu.Options;

/// <summary>An option's value as text, and back: strictly, and alike in every locale.</summary>
internal static class OptionText
{
    public const int MostShards = Compute.Averaging.Summaries.Shard.MaxCount;

    private const string OwnMass = "model";

    /// <summary>The value of a property of that type, from one text, or from several for a repeatable option.</summary>
    /// <exception cref="FormatException">A text is no such value. The message is for the user.</exception>
    public static object Parse(OptionAttribute option, Type type, IReadOnlyList<string?> texts)
    {
        string text = texts[0] ?? (type == typeof(bool) ? "" : throw new FormatException("it needs a value."));
        return type switch
        {
            _ when type == typeof(bool) => true,
            _ when type == typeof(string) => option.ValueName.Contains('|') && option.Role == OptionRole.Value
                ? Choice(text, option.ValueName.Split('|'))
                : text,
            _ when type == typeof(double) => Number(text, option.Bound),
            _ when type == typeof(int) => Count(text, option.Least, option.Most),
            _ when type == typeof(long) => Bytes(text),
            _ when type.IsEnum => Enum.Parse(type, Choice(text, ChoicesOf(type)), ignoreCase: true),
            _ when type == typeof(IReadOnlyList<double>) => Numbers(text, option.Bound),
            _ when IsListOfFiles(option, type) => texts.Select(path => path ?? throw new FormatException("it needs a value.")).ToArray(),
            _ when type == typeof(IReadOnlyList<string>) => text.Split(',', StringSplitOptions.TrimEntries),
            _ => ParseRare(type, text, texts),
        };
    }

    /// <summary>The texts that give this value. One that is not set has none, and a flag has the text null.</summary>
    public static string?[] Format(OptionAttribute option, object? value) => value switch
    {
        null or false or IReadOnlyCollection<double> { Count: 0 } or IReadOnlyCollection<string> { Count: 0 } => [],
        true => [null],
        string text => [text],
        Enum choice => [choice.ToString().ToLowerInvariant()],
        long bytes => [Text(bytes / 1024.0) + "K"],
        IFormattable number => [Text(number)],
        IReadOnlyList<double> numbers => [string.Join(',', numbers.Select(number => Text(number)))],
        IReadOnlyList<string> paths when option.Role == OptionRole.InputFile => [.. paths],
        IReadOnlyList<string> names => [string.Join(',', names)],
        _ => FormatRare(value),
    };

    public static bool IsRepeatable(OptionAttribute option, Type type) => type == typeof(PositionsMm) || IsListOfFiles(option, type);

    public static string[] ChoicesOf(Type enumeration) =>
        Array.ConvertAll(Enum.GetNames(enumeration), choice => choice.ToLowerInvariant());

    /// <summary>A path may hold a comma, so each file has the option to itself.</summary>
    private static bool IsListOfFiles(OptionAttribute option, Type type) =>
        option.Role == OptionRole.InputFile && type == typeof(IReadOnlyList<string>);

    private static object ParseRare(Type type, string text, IReadOnlyList<string?> texts) => type switch
    {
        _ when type == typeof(PositionsMm) => texts.Select(position => Position(position ?? "")).ToArray(),
        _ when type == typeof((int, int)) => ShardOf(text),
        _ when type == typeof(BodyMass) =>
            new BodyMass(text.Equals(OwnMass, StringComparison.OrdinalIgnoreCase) ? null : Number(text, Bound.Positive)),
        _ => throw new NotSupportedException($"An option cannot be of the type {type}."),
    };

    private static string?[] FormatRare(object value) => value switch
    {
        PositionsMm positions => [.. positions.Select(at => $"{Text(at.X)},{Text(at.Y)},{Text(at.Z)}")],
        ValueTuple<int, int> shard => [$"{Text(shard.Item1)}/{Text(shard.Item2)}"],
        BodyMass mass => [mass.Kg is { } massKg ? Text(massKg) : OwnMass],
        _ => throw new NotSupportedException($"An option cannot be of the type {value.GetType()}."),
    };

    private static string Text(IFormattable number) => number.ToString(null, CultureInfo.InvariantCulture);

    private static double[] Numbers(string text, Bound bound) => [.. text.Split(',').Select(item => Number(item, bound))];

    private static double Number(string text, Bound bound)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
        {
            throw new FormatException(
                $"'{text}' is not a number. Write one such as 0.25 or 1e-3, with a decimal point and no unit.");
        }

        return (bound, value) switch
        {
            (Bound.Positive, <= 0) => throw new FormatException($"{text} must be greater than 0."),
            (Bound.NotNegative, < 0) => throw new FormatException($"{text} must not be negative."),
            _ => value,
        };
    }

    private static int Count(string text, int least, int most) =>
        IsCount(text, out int count) && count >= least && count <= most
            ? count
            : throw new FormatException($"'{text}' is not a whole number from {least} to {most}.");

    private static bool IsCount(string text, out int count) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out count);

    // A size such as 512M or 1.5G, in powers of 1024. Anything beyond an exabyte is as good as no limit.
    private static long Bytes(string text)
    {
        string size = text.ToUpperInvariant();
        size = size.EndsWith("IB", StringComparison.Ordinal) ? size[..^2] : size.EndsWith('B') ? size[..^1] : size;
        int unit = size.Length > 1 ? "KMGT".IndexOf(size[^1]) : -1;
        return unit >= 0
            && double.TryParse(size[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double count)
            && count is > 0 and < 1e16
            ? (long)Math.Clamp(Math.ScaleB(count, 10 * (unit + 1)), 1, 1L << 60)
            : throw new FormatException($"'{text}' is not a size. Write a number and K, M, G or T, such as 512M or 4G.");
    }

    private static string Choice(string text, string[] choices) =>
        Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException($"'{text}' is not one of {string.Join(", ", choices)}.");

    private static (double, double, double) Position(string text) => Numbers(text, Bound.Any) is [var x, var y, var z]
        ? (x, y, z)
        : throw new FormatException($"'{text}' is not a position. Give x, y and z in millimetres, such as 62,10.5,0.");

    private static (int, int) ShardOf(string text) =>
        text.Split('/') is [var first, var second]
        && IsCount(first, out int index) && IsCount(second, out int count) && index < count && count <= MostShards
            ? (index, count)
            : throw new FormatException(
                $"'{text}' is not a shard. Write I/N with I from 0 to N - 1, such as 0/4; N is at most {MostShards}.");
}
