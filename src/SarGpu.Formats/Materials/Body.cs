using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>What one file says of its materials.</summary>
/// <param name="Input">The file.</param>
/// <param name="Grid">The grid of the arrays.</param>
/// <param name="Density">kg/m³, with air made background.</param>
/// <param name="Conductivity">S/m; where there is one for each component of the field, their mean.</param>
/// <param name="Tissues">What its labels give, if there is a table for them.</param>
internal sealed record Body(VolumeInput Input, Grid Grid, ICellArray? Density, ICellArray? Conductivity, TissueArrays? Tissues)
{
    /// <summary>Whether the density is only a mask that <c>--density</c> has filled.</summary>
    public bool IsFilledMask { get; init; }

    /// <summary>For Ex, Ey and Ez, where the file has one for each.</summary>
    public ICellArray[]? ConductivityByAxis { get; init; }

    /// <summary>For a body that is seen on a field's grid, its own cells within the field, if they are no coarser.</summary>
    public Body? Finer { get; init; }

    /// <summary>A tissue table serves before the arrays of a file of materials, and after those of an input.</summary>
    public static Body Of(VolumeInput input, Volume volume, TissueTable? table)
    {
        TissueArrays? tissues = input.Labels is { } labels ? table?.Apply(input, labels) : null;
        ICellArray? Choose(string topic, ICellArray? stored, ICellArray? listed, bool isReplaced)
        {
            if (listed is null || (stored is not null && volume.Sources.Count > 0 && !input.ForMaterials && !isReplaced))
            {
                return stored;
            }

            input.Assume(topic, $"by tissue label, from {input.Options.TissueTablePath}", Origin.Option);
            return listed;
        }

        (ICellArray? density, bool isFilledMask) = Choose(Topics.Density, volume.Density, tissues?.Density, false) is { } found
            ? DensityRules.Apply(input, found, volume.Grid)
            : (null, false);
        ICellArray? conductivity = Choose(Topics.Conductivity, input.Conductivity, tissues?.Conductivity, input.Options.ReplaceConductivity);
        return new Body(input, volume.Grid, density, conductivity, tissues)
        {
            IsFilledMask = isFilledMask,
            ConductivityByAxis = conductivity == input.Conductivity ? input.ConductivityByAxis : null,
        };
    }
}
