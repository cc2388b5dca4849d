using System.Globalization;
using System.Text.RegularExpressions;
using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>What CST records only in the name of an export, as in <c>SAR (f=1.95) [AC1] (10g).h5</c>.</summary>
internal static partial class CstName
{
    /// <summary>Null when the name has no frequency, or when the user gave one.</summary>
    public static double? FrequencyHz(VolumeInput input)
    {
        Match match = FrequencyPattern().Match(Path.GetFileName(input.Path));
        if (input.WantedFrequencyHz is not null || !match.Success
            || double.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) is not (> 0 and var number))
        {
            return null;
        }

        // The project's unit is not recorded. SAR depends only on which files share a frequency, and that does not depend on the unit.
        double frequencyHz = number * (number < 10 ? 1e9 : number < 1e5 ? 1e6 : 1);
        input.Assume(Topics.Frequency, $"{Conventions.Megahertz(frequencyHz)}, from f={match.Groups[1].Value} in the file's name", Origin.Convention);
        return frequencyHz;
    }

    /// <summary>Refuses SAR whose name gives an averaging mass, and warns when the name does not say that it is local.</summary>
    public static void RequireLocalSar(VolumeInput input)
    {
        string name = Path.GetFileName(input.Path);
        if (MassPattern().Match(name) is { Success: true } mass)
        {
            throw Refusals.AlreadyAveraged(input, $"its name says {mass.Value.Trim('(', ')')}");
        }

        bool isStated = name.Contains("point", StringComparison.OrdinalIgnoreCase);
        input.Assume(Topics.Quantity, "local SAR in W/kg", isStated ? Origin.File : Origin.Convention);
        if (!isStated)
        {
            input.Warn(
                WarningCode.SarAssumedLocal,
                "neither the file nor its name says whether its SAR is local or already averaged. It is taken as local: " +
                "check that point SAR was exported.");
        }
    }

    [GeneratedRegex(@"\(f=([0-9]{1,12}(?:\.[0-9]+)?)\)")]
    private static partial Regex FrequencyPattern();

    [GeneratedRegex(@"\([0-9.]*[1-9][0-9.]* ?g\)|(?<![0-9A-Za-z.])(1|10)g(?![0-9A-Za-z])")]
    private static partial Regex MassPattern();
}
