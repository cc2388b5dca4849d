using System.Text;
using SarGpu.Compute.Model;
using static System.FormattableString;

namespace SarGpu.Compute.Scenes;

/// <summary>Signs that the sources are not driven as the user meant. None of them changes the drive.</summary>
internal static class DriveChecks
{
    public static IEnumerable<Warning> Of(IReadOnlyList<Volume> volumes, Drive drive, Combine rule)
    {
        List<Warning> warnings = [];
        if (rule == Combine.Tvs && drive is { PhaseDeg.Count: > 1, IsPhaseUnitCertain: false } && LookLikeRadians(drive.PhaseDeg))
        {
            warnings.Add(new Warning(
                WarningCode.PhasesLookLikeRadians,
                "The phases are fractions within one turn in radians, but --phase is in degrees and was taken so. " +
                    "If they are radians, multiply them by 57.296."));
        }

        if (drive.CovarianceW is not null || Differ(drive.PowerW) || Differ(drive.PhaseDeg) || Differ(drive.SourcePowerW))
        {
            warnings.AddRange(TextOrder([.. volumes.Select(volume => volume.Name)]));
        }

        if (drive.PowerW.Count > 0 || drive.CovarianceW is not null)
        {
            warnings.AddRange(AssumedPower(volumes, drive));
        }

        return warnings;
    }

    /// <summary>Whether phases lie within ±2π, are not all whole, and are far enough apart for the unit to matter.</summary>
    public static bool LookLikeRadians(IEnumerable<double> phases)
    {
        (double least, double most, bool hasFraction) = (double.PositiveInfinity, double.NegativeInfinity, false);
        foreach (double phase in phases)
        {
            least = Math.Min(least, phase);
            most = Math.Max(most, phase);
            hasFraction |= !double.IsInteger(phase);
        }

        return hasFraction && most - least > 0.25 && Math.Max(most, -least) <= 6.3;
    }

    /// <summary>For where the order matters: a warning if numbered files come as a shell lists them, with 10 before 2.</summary>
    public static IEnumerable<Warning> TextOrder(IReadOnlyList<string> names)
    {
        for (int n = 1; n < names.Count; n++)
        {
            if (string.CompareOrdinal(NumberOrderKey(names[n - 1]), NumberOrderKey(names[n])) > 0 && AreInTextOrder(names))
            {
                return [new Warning(
                    WarningCode.SourcesInTextOrder,
                    $"The files come in text order, with {names[n - 1]} before {names[n]}, and are driven in that order. " +
                        "For the order of their numbers, name them one by one, or as port{1..12}.h5 in bash.")];
            }
        }

        return [];
    }

    /// <summary>For where the drive is in watts: a warning if an export that states no power is taken as 1 W.</summary>
    public static IEnumerable<Warning> AssumedPower(IReadOnlyList<Volume> volumes, Drive drive)
    {
        List<Volume> unstated = [.. volumes.Where(volume => volume.Sources is [{ SourcePowerW: null, PowerHint: not null }, ..])];
        if (drive.SourcePowerW.Count > 0 || unstated.Count == 0)
        {
            return [];
        }

        Volume first = unstated.MaxBy(volume => volume.Sources[0].PowerHint!.DoubtFactor)!;
        PowerHint hint = first.Sources[0].PowerHint!;
        string others = unstated.Count > 1 ? Invariant($" and {unstated.Count - 1} more") : "";
        return [new Warning(
            WarningCode.SourcePowerAssumed,
            $"{first.Name}{others}: the source power is taken as 1 W in scaling to the drive, but {hint.Text}. " +
                "Give --source-power, the power at which the solver computed it.")
        {
            DoubtFactor = hint.DoubtFactor,
        }];
    }

    /// <summary>For where a limit is judged, since that alone depends on the frequency's unit.</summary>
    public static IEnumerable<Warning> GuessedUnit(double? frequencyHz) => frequencyHz is null ? [] : [new Warning(
        WarningCode.FrequencyUnitGuessed,
        Invariant($"The frequency {frequencyHz / 1e6:G7} has no unit in its file, and is guessed to be MHz. If it is GHz, SAR limits do not ") +
            "apply. Give it in MHz with --frequency.")];

    /// <summary>A name with each number padded, so that text order is the order of the numbers.</summary>
    public static string NumberOrderKey(string name)
    {
        var key = new StringBuilder();
        for (int at = 0, end; at < name.Length; at = end)
        {
            end = at + 1;
            while (char.IsAsciiDigit(name[at]) && end < name.Length && char.IsAsciiDigit(name[end]))
            {
                end++;
            }

            // The digits after a decimal point, as in f=1.95, are in order as they stand.
            bool isWhole = char.IsAsciiDigit(name[at]) && !(at > 1 && name[at - 1] == '.' && char.IsAsciiDigit(name[at - 2]));
            key.Append('0', isWhole ? Math.Max(0, 12 - (end - at)) : 0).Append(name, at, end - at);
        }

        return key.ToString();
    }

    /// <summary>Shells sort by character, or in most locales without regard to punctuation and case.</summary>
    private static bool AreInTextOrder(IReadOnlyList<string> names)
    {
        bool IsSortedBy(Func<string, string> key) =>
            Enumerable.Range(1, names.Count - 1).All(n => string.CompareOrdinal(key(names[n - 1]), key(names[n])) <= 0);
        return IsSortedBy(name => name) || IsSortedBy(name => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant());
    }

    private static bool Differ(IReadOnlyList<double> values) => values.Count > 1 && values.Any(value => value != values[0]);
}
