using SarGpu.Compute.Volumes;
using SarGpu.Formats.Volumes;

namespace SarGpu.Formats.Materials;

/// <summary>Gives an input the materials that it lacks.</summary>
internal static class MaterialSupply
{
    public static Volume Complete(VolumeInput input, Volume volume) => volume with
    {
        Density = volume.Density ?? Constant(input, Topics.Density, input.Options.DensityKgM3, "kg/m³"),
        Sources = [.. volume.Sources.Select(source => source is FieldSource { Conductivity: null } field
            ? field with { Conductivity = Constant(input, Topics.Conductivity, input.Options.ConductivitySM, "S/m") }
            : source)],
    };

    private static ConstantArray? Constant(VolumeInput input, string topic, double? value, string unit)
    {
        if (value is not { } given)
        {
            return null;
        }

        input.Assume(topic, $"{given} {unit} everywhere", Origin.Option);
        return new ConstantArray((float)given);
    }
}
