using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Formats.Text;

/// <summary>The decimal marks that a file is seen to use.</summary>
[Flags]
internal enum DecimalMarks
{
    None = 0,
    Point = 1,
    Comma = 2,
}

/// <summary>Numbers as people and programs write them, whatever the machine's locale.</summary>
internal static class Numbers
{
    private const int LongestNumber = 400;
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> ExactPowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>Reads a real number, NaN and infinity included. A lone comma is a decimal mark: see <see cref="IsAmbiguous"/>.</summary>
    public static bool TryReal(ReadOnlySpan<char> text, out double value) => TryShort(text, out value) || TryAnyForm(text, out value);

    /// <summary>Reads "0.1-0.2j", "(0.1-0.2j)", "0.1 - 0.2i", "-2j" or a real number.</summary>
    public static bool TryComplex(ReadOnlySpan<char> text, out Complex value)
    {
        text = text is ['(', .. var inner, ')'] ? inner.Trim() : text;
        double real = 0, imaginary = 0;
        bool read;
        if (text is [.. var parts, 'j' or 'i' or 'J' or 'I'])
        {
            int sign = StartOfImaginary(parts);
            ReadOnlySpan<char> size = sign > 0 ? parts[(sign + 1)..].Trim() : parts;
            imaginary = 1;
            read = (sign == 0 || TryReal(parts[..sign].TrimEnd(), out real)) && ((sign > 0 && size.IsEmpty) || TryReal(size, out imaginary));
            imaginary = sign > 0 && Spelling.Plain(parts[sign]) == '-' ? -imaginary : imaginary;
        }
        else
        {
            read = TryReal(text, out real);
        }

        value = new Complex(real, imaginary);
        return read;
    }

    /// <summary>The decimal mark that a number proves its file to use. "1,040" proves nothing.</summary>
    public static DecimalMarks MarkOf(ReadOnlySpan<char> number)
    {
        int last = number.LastIndexOfAny('.', ',');
        return last < 0 || MayBeThousands(number) ? DecimalMarks.None : number[last] == '.' ? DecimalMarks.Point : DecimalMarks.Comma;
    }

    /// <summary>"1,040" is 1.04 only among decimal commas alone, and "1.040" only where there are none: elsewhere they may be 1040.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsAmbiguous(ReadOnlySpan<char> number, DecimalMarks marks) =>
        number is [.., var mark, _, _, _] && (mark == ',' ? marks != DecimalMarks.Comma : mark == '.' && marks.HasFlag(DecimalMarks.Comma))
            && MayBeThousands(number);

    private static bool MayBeThousands(ReadOnlySpan<char> number) =>
        number is [.., '.' or ',', _, _, _]
        && number[..^4].TrimStart("+-") is { Length: >= 1 and <= 3 } whole
        && whole[0] != '0' && IsDigits(whole) && IsDigits(number[^3..]);

    private static bool IsDigits(ReadOnlySpan<char> text) => !text.ContainsAnyExceptInRange('0', '9');

    private static int StartOfImaginary(ReadOnlySpan<char> parts)
    {
        int sign = parts.Length - 1;
        while (sign > 0 && !(Spelling.Plain(parts[sign]) is '+' or '-' && parts[sign - 1] is not ('e' or 'E')))
        {
            sign--;
        }

        return Math.Max(sign, 0);
    }

    /// <summary>Clinger's fast path: up to 15 digits and a power of ten up to 22 are both exact doubles, so one operation rounds correctly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryShort(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        int at = text is ['-' or '+', ..] ? 1 : 0, digits = 0, beforeMark = -1, exponent = 0;
        long mantissa = 0;
        for (; at < text.Length; at++)
        {
            if (char.IsAsciiDigit(text[at]))
            {
                mantissa = (10 * mantissa) + (text[at] - '0');
                digits++;
            }
            else if (text[at] is '.' or ',' && beforeMark < 0 && at + 1 < text.Length)
            {
                beforeMark = digits;
            }
            else
            {
                break;
            }
        }

        if (digits is 0 or > ExactDigits || (at < text.Length && !TryExponent(text[at..], out exponent)))
        {
            return false;
        }

        exponent -= beforeMark < 0 ? 0 : digits - beforeMark;
        if (Math.Abs(exponent) >= ExactPowersOfTen.Length)
        {
            return false;
        }

        value = exponent < 0 ? mantissa / ExactPowersOfTen[-exponent] : mantissa * ExactPowersOfTen[exponent];
        value = text[0] == '-' ? -value : value;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryExponent(ReadOnlySpan<char> text, out int exponent)
    {
        exponent = 0;
        if (text is not ['e' or 'E', '+' or '-', _, ..] || text.Length > 5)
        {
            return false;
        }

        foreach (char digit in text[2..])
        {
            if (!char.IsAsciiDigit(digit))
            {
                return false;
            }

            exponent = (10 * exponent) + (digit - '0');
        }

        exponent = text[1] == '-' ? -exponent : exponent;
        return true;
    }

    private static bool TryAnyForm(ReadOnlySpan<char> text, out double value)
    {
        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        if (double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        if (text.Length > LongestNumber || text.EndsWith(','))
        {
            return false;
        }

        string plain = string.Concat(text.ToString().Select(Spelling.Plain)).Trim();
        if (plain.Contains(',') && plain.Contains('.'))
        {
            plain = WithoutThousands(plain);
        }

        return double.TryParse(plain.Replace(',', '.'), Plain, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>"1,234.5" and "1.234,5" show by themselves which mark is which.</summary>
    private static string WithoutThousands(string number)
    {
        int mark = number.LastIndexOfAny(['.', ',']);
        string[] groups = number[..mark].Split(number[mark] == '.' ? ',' : '.');
        bool grouped = groups[0].TrimStart('+', '-') is [>= '1' and <= '9', ..] and { Length: <= 3 } && groups.Skip(1).All(group => group.Length == 3);
        return grouped ? string.Concat(groups) + number[mark..] : number;
    }
}
