using System.Text.RegularExpressions;
using SarGpu.Compute.Model;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Inputs;

/// <summary>What one real number for each cell can be, from which SAR follows.</summary>
internal enum ScalarQuantity
{
    Sar,

    /// <summary>W/m³, which is divided by the density.</summary>
    PowerDensity,

    /// <summary>|E| in V/m, which needs the conductivity too.</summary>
    FieldMagnitude,
}

/// <summary>Tells a real array's quantity from its unit, the option or its name, in that order.</summary>
internal static partial class Quantities
{
    public static ScalarQuantity? OfUnit(string? unit) => string.IsNullOrEmpty(unit) ? null
        : Units.SarWKg.ScaleOf(unit) is not null ? ScalarQuantity.Sar
        : Units.PowerDensityWM3.ScaleOf(unit) is not null ? ScalarQuantity.PowerDensity
        : null;

    /// <summary>The unit at the end of a name such as <c>sar_mw_kg</c>, or null.</summary>
    public static string? UnitInName(string name) =>
        name.Split('_') is [_, .., string over, string under] && OfUnit($"{over}/{under}") is not null ? $"{over}/{under}" : null;

    public static bool NamesPowerDensity(string name) => PowerDensityName().IsMatch(Spelling.Key(name));

    /// <summary>Whether a name such as SAR10g, sar_1g, average/10g/sar or psSAR says that SAR is averaged over a mass.</summary>
    public static bool NamesAveragedSar(string name) => AveragedName().IsMatch(name);

    /// <summary>Settles and records the file's scalar.</summary>
    /// <param name="input">The file.</param>
    /// <param name="name">The array, column or expression.</param>
    /// <param name="stated">What its unit or the format says.</param>
    /// <param name="suggested">What its name suggests.</param>
    /// <param name="isNamedSar">Whether the user named it as the array of SAR, which its name then does not overrule.</param>
    public static ScalarQuantity SettleScalar(
        this VolumeInput input, string name, ScalarQuantity? stated, ScalarQuantity? suggested = null, bool isNamedSar = false)
    {
        ScalarQuantity? option = input.Options.Quantity;
        input.Scalar = stated ?? option ?? (isNamedSar ? null : suggested) ?? ScalarQuantity.Sar;
        input.Applied.UnionWith(option == input.Scalar ? ["--quantity"] : []);
        if (option is null && stated is null && suggested == ScalarQuantity.PowerDensity && isNamedSar)
        {
            input.Warn(
                WarningCode.QuantityAssumed,
                $"'{name}' is taken as local SAR in W/kg, but its name suggests power in W/m³, which is about 1000 times as much. " +
                    "Say which with --quantity power-density or --quantity sar.");
        }

        Origin origin = stated is not null ? Origin.File : option is not null || isNamedSar ? Origin.Option : Origin.Convention;
        input.Assume(Topics.Quantity, $"{Describe(input.Scalar)}, from '{name}'", origin);
        return input.Scalar;
    }

    /// <summary>The SI value of a stored 1 of the scalar that was settled.</summary>
    public static double ScalarScale(this VolumeInput input, string name, string? unit) => input.Scalar switch
    {
        ScalarQuantity.Sar => input.ScaleOf(name, unit, Units.SarWKg),
        ScalarQuantity.PowerDensity => input.ScaleOf(name, unit, Units.PowerDensityWM3),
        _ => input.FieldScaleOf(name, unit),
    };

    public static string Describe(ScalarQuantity quantity) => quantity switch
    {
        ScalarQuantity.Sar => "local SAR in W/kg",
        ScalarQuantity.PowerDensity => "power loss density in W/m³, which is divided by the density",
        _ => "the magnitude of E in V/m, which gives SAR alone",
    };

    [GeneratedRegex("(power|loss)dens|powerloss|volumeloss|ohmicloss|^(loss|losses|pld|qh|qrh|qe)$")]
    private static partial Regex PowerDensityName();

    [GeneratedRegex(@"sar[^/]*?(?<![0-9.])(1|10) ?g(?![a-z])|(?<![0-9.])(1|10) ?g[/_ ]?sar|(?<![a-z])p?ssar(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex AveragedName();
}
