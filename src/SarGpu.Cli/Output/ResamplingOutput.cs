using System.Text.Json;
using SarGpu.Compute.LocalSar;

namespace SarGpu.Cli.Output;

/// <summary>What resampling did to the tissue mass and the absorbed power.</summary>
internal static class ResamplingOutput
{
    public static void Write(Utf8JsonWriter json, BodyTotals before, BodyTotals after) => json.WriteObject("resampling", () =>
    {
        (double mass, double power) = after.ChangeFrom(before);
        json.WriteNumber("input_tissue_mass_kg", before.TissueMassKg);
        json.WriteNumber("input_absorbed_power_w", before.AbsorbedPowerW);
        json.WriteOptional("mass_change_percent", 100 * mass);
        json.WriteOptional("power_change_percent", 100 * power);
    });

    public static (string Label, string Value) Fact(BodyTotals before, BodyTotals after) => ("Resampling", after.DescribeChange(before));
}
