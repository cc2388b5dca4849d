using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>Turns what a file holds into fields with their conductivity, or into local SAR, once the materials are settled.</summary>
internal static class SuppliedSources
{
    /// <param name="input">The file.</param>
    /// <param name="volume">What it holds, with its density.</param>
    /// <param name="conductivity">Null where there is none.</param>
    /// <param name="byAxis">The conductivities of which that is the mean, where each component has its own.</param>
    public static Volume Of(VolumeInput input, Volume volume, ICellArray? conductivity, ICellArray[]? byAxis)
    {
        // The cells are told by the values as stored, and a magnitude by its conductivity as well.
        BackgroundCells kinds = input.Options.Background;
        volume = volume with { Sources = [.. volume.Sources.Select(source => WithConductivity(source, conductivity, byAxis))] };
        if (kinds != BackgroundCells.None && volume.Density is not null)
        {
            volume = volume.Without(kinds);
            string earlier = input.Assumptions.FirstOrDefault(fact => fact.Topic == Topics.Background) is { } fact ? $"{fact.Value}; " : "";
            input.Assume(Topics.Background, $"{earlier}cells of the kind {kinds.ToString().ToLowerInvariant()}", Origin.Option);
        }

        if (input.Scalar == ScalarQuantity.Sar || volume.Sources is not [SarSource, ..])
        {
            return volume;
        }

        ICellArray density = volume.Density ?? throw input.Error(
            $"it holds {(input.Scalar == ScalarQuantity.PowerDensity ? "power loss density" : "the magnitude of E")}, " +
            "which needs a density to give SAR. Give --density or --materials.");
        ICellArray PowerDensity(ICellArray values) => input.Scalar == ScalarQuantity.PowerDensity ? values : new OhmicLoss(
            values,
            conductivity ?? throw input.Error("it holds the magnitude of E, which needs a conductivity to give SAR. Give --conductivity or --materials."),
            input.Amplitude ?? input.PeakOrRms(null, null));
        return volume with
        {
            Sources = [.. volume.Sources.Cast<SarSource>().Select(source => source with { Sar = new QuotientArray(PowerDensity(source.Sar), density) })],
        };
    }

    /// <summary>Σ σ_w |E_w|² is σ Σ |E_w √(σ_w / σ)|², so one conductivity serves if the components are weighted.</summary>
    private static Source WithConductivity(Source source, ICellArray? conductivity, ICellArray[]? byAxis) => source switch
    {
        FieldSource field when byAxis is not null => field with
        {
            Conductivity = conductivity,
            Components = [.. field.Components.Select((component, axis) => new WeightedComponent(component, byAxis[axis], conductivity!))],
        },
        FieldSource field => field with { Conductivity = conductivity },
        _ => source,
    };
}
