using System.Globalization;
using System.Text;

namespace SarGpu;

/// <summary>Numbers and names as tables and pages show them.</summary>
internal static class Words
{
    /// <summary>What single precision holds.</summary>
    public const int FigureDigits = 7;

    /// <summary>Does some work with a decimal point, whatever the culture of the program around the engine.</summary>
    public static T Invariantly<T>(Func<T> work)
    {
        CultureInfo callers = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }

    /// <summary>A result with all its digits.</summary>
    public static string Figure(double value) => Number(value, FigureDigits);

    public static string Lower(Enum choice) => choice.ToString().ToLowerInvariant();

    /// <summary>The grams as they were typed: 0.7 / 1000 × 1000 is not 0.7 in binary.</summary>
    public static double InGrams(double massKg) => double.Parse(Number(massKg * 1000, 15), CultureInfo.InvariantCulture);

    /// <summary>A place on a phantom's surface, to a tenth of a millimetre.</summary>
    public static string Place(IReadOnlyList<double> positionMm) => Position(Math.Round(positionMm[0], 1), Math.Round(positionMm[1], 1));

    public static string Number(double value, int digits = 4) => (value + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture);

    /// <summary>Four significant digits, with the zeros that say so.</summary>
    public static string Sar(double? sarWKg) => sarWKg switch
    {
        null => "",
        >= 1e-3 and < 1e4 and double value => value.ToString($"F{3 - (int)Math.Floor(Math.Log10(value))}", CultureInfo.InvariantCulture),
        double value => value == 0 ? "0" : value.ToString("0.000e0", CultureInfo.InvariantCulture),
    };

    public static string Grams(double massKg) => double.IsNaN(massKg) ? "unstated mass" : $"{Number(massKg * 1000, 12)} g";

    /// <summary>A mass in a file's name.</summary>
    public static string Tag(double massKg) => double.IsNaN(massKg) ? "unstated" : $"{Number(massKg * 1000, 12)}g";

    public static string Mm(double lengthMm) => Number(Math.Round(lengthMm, 3), 7);

    public static string Position(params IEnumerable<double> positionMm) => string.Join(", ", positionMm.Select(Mm));

    public static string Decibels(double db) => double.IsFinite(db) ? db.ToString("+0.00;-0.00;0.00", CultureInfo.InvariantCulture) : "";

    public static string Megahertz(double? frequencyHz) => frequencyHz is { } known ? Number(known / 1e6, 7) : "";

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A name cut to about so many Latin letters' width. Its end is kept too, since that often tells names apart.</summary>
    public static string Shortened(string name, int letters)
    {
        Rune[] runes = [.. name.EnumerateRunes()];
        int width = runes.Sum(rune => rune.Value < 0x2E80 ? 1 : 2), kept = runes.Length * letters / Math.Max(width, 1) / 2;
        return width <= letters ? name : $"{string.Concat(runes[..kept])}…{string.Concat(runes[^kept..])}";
    }

    /// <summary>Text without the characters that XML cannot hold.</summary>
    public static string Legible(string text) => string.Concat(text.EnumerateRunes().Select(
        rune => (Rune.IsControl(rune) && rune.Value is not ('\n' or '\t')) || rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));
}
