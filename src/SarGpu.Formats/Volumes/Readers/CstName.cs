using System.Text.RegularExpressions;
using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>What CST records only in the name of an export, as in <c>SAR (f=1.95) [AC1] (10g).h5</c>.</summary>
internal static partial class CstName
{
    public static PowerHint PowerHint { get; } = new("the export does not state it, and CST's default excitation is 0.5 W");

    /// <summary>Null when the name has no frequency, or when the user gave one.</summary>
    public static double? FrequencyHz(VolumeInput input)
    {
        if (input.WantedFrequencyHz is not null || Frequencies.InCstName(input.Path) is not { } text || Frequencies.Parse(text) is not { } found)
        {
            return null;
        }

        input.IsFrequencyUnitGuessed = found.CouldBeGHz;
        input.Assume(Topics.Frequency, $"{Conventions.Megahertz(found.Hz)}, from f={text} in the file's name", Origin.Convention);
        return found.Hz;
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

    [GeneratedRegex(@"\([0-9.]*[1-9][0-9.]* ?g\)|(?<![0-9A-Za-z.])(1|10)g(?![0-9A-Za-z])")]
    private static partial Regex MassPattern();
}
