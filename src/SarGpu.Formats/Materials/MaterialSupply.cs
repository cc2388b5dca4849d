using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>
/// Gives each input the materials that it lacks. Its own come first, then the tissue table, then the arrays of <c>--materials</c>, then
/// the constants. An array that is only guessed from its name comes last, unless the options are there for another input.
/// </summary>
internal sealed class MaterialSupply
{
    private readonly ReaderOptions options;
    private readonly TissueTable? table;
    private readonly MaterialFiles files;
    private readonly bool allHaveDensity, allHaveConductivity;

    /// <param name="options">What the user gave.</param>
    /// <param name="inputs">All the inputs, as read.</param>
    /// <param name="openMaterials">Opens a file of materials for a field's grid and frequency.</param>
    public MaterialSupply(
        ReaderOptions options, List<(VolumeInput Input, Volume Volume)> inputs, Func<string, Grid, double?, (VolumeInput, Volume)> openMaterials)
    {
        this.options = options;
        table = options.TissueTablePath is { } path ? new TissueTable(path, options.ExcludedTissues) : null;
        files = new MaterialFiles(options, table, openMaterials);
        allHaveDensity = inputs.TrueForAll(read => read.Volume.Density is not null);
        allHaveConductivity = inputs.TrueForAll(read => read.Input.Conductivity is not null || !NeedsConductivity(read.Input, read.Volume));
    }

    public IReadOnlyList<string> ExcludedTissues => table?.ExcludedNames ?? [];

    public (Volume Volume, TissueMap? Tissues) Complete(VolumeInput input, Volume volume)
    {
        var own = Body.Of(input, volume, table);
        bool needsConductivity = NeedsConductivity(input, volume);
        bool keepsDensity = own.Density is not null && !(allHaveDensity && input.Guessed.ContainsKey(Topics.Density));
        bool keepsConductivity = own.Conductivity is not null && (own.Conductivity != input.Conductivity
            || !(options.ReplaceConductivity || (allHaveConductivity && input.Guessed.ContainsKey(Topics.Conductivity))));
        bool lacks = !keepsDensity || (needsConductivity && !keepsConductivity) || (table is not null && own.Tissues is null);
        (Grid grid, List<Body> lent) = lacks ? files.For(input, volume) : (volume.Grid, []);
        TissueArrays? tissues = own.Tissues ?? lent.Find(body => body.Tissues is not null)?.Tissues;

        Body? conductor = Conductor(own, keepsConductivity, lent);
        ICellArray? conductivity = conductor?.Conductivity ?? ConstantConductivity(input, needsConductivity);
        Body? weigher = keepsDensity ? own : lent.Find(body => body.Density is not null) ?? (options.DensityKgM3 is null || own.IsFilledMask ? own : null);
        ICellArray? density = weigher?.Density ?? ConstantDensity(input, own.Density, tissues);
        var choice = new MaterialChoice(own, lent, weigher?.Density is null ? null : weigher, conductor);
        choice.Record(needsConductivity, hasDensity: density is not null, hasConductivity: conductivity is not null);

        bool isUniform = choice.DensityFrom is null or { IsFilledMask: true };
        ICellArray? outline = conductor?.Conductivity ?? own.Conductivity ?? lent.Find(body => body.Conductivity is not null)?.Conductivity;
        if (isUniform && density is not null && outline is not (null or ConstantArray))
        {
            input.Assume(Topics.Background, "cells whose conductivity is 0 or NaN", Origin.Convention);
            density = density.WhereNotZero(outline);
        }

        volume = volume with { Grid = grid, Density = density };
        volume = SuppliedSources.Of(input, volume, conductivity, conductor?.ConductivityByAxis);
        ExportChecks.Run(input, volume, isDensityLent: lent.Contains(choice.DensityFrom!), isDensityConstant: own.Density is null && density is ConstantArray);
        volume = volume with { Density = WithoutExcluded(input, volume.Density, tissues) };
        (FinerMaterials? finer, TissueMap? finerTissues) = OnOwnGrid(input, grid, choice);
        TissueMap? map = tissues is null ? null : new TissueMap(grid, tissues.Place, table!.Names)
        {
            Finer = finerTissues,
            ConductivitiesSM = needsConductivity ? ByTissue(conductor, tissues) : null,
        };
        return (volume with { Finer = finer }, map);
    }

    /// <summary>The conductivity of each tissue of the table; null where an array gives one for each cell.</summary>
    private IReadOnlyList<double>? ByTissue(Body? conductor, TissueArrays tissues) =>
        conductor is null && options.ConductivitySM is { } constantSM ? [.. table!.Names.Select(_ => constantSM)]
        : conductor?.Conductivity is { } used && used == tissues.Conductivity ? table!.ConductivitiesSM
        : null;

    private static bool NeedsConductivity(VolumeInput input, Volume volume) =>
        volume.Sources is [FieldSource, ..] || input.Scalar == ScalarQuantity.FieldMagnitude;

    /// <summary>
    /// The same choice of materials on their own grid, where they alone give the body its shape. If they cannot serve so and
    /// are much finer than the field, the input is warned.
    /// </summary>
    private (FinerMaterials?, TissueMap?) OnOwnGrid(VolumeInput input, Grid field, MaterialChoice choice)
    {
        (Body own, List<Body> lent) = (choice.Own, choice.Lent);
        if (lent.Select(body => body.Finer).OfType<Body>().ToList() is not [Body first, ..] finer)
        {
            return default;
        }

        string? lost = Coverage.Fineness(field, first.Grid) <= 1.5 ? null
            : $"the materials in {first.Input.Path} are finer than the field. " +
                "Each cell of the field takes the material at its centre, so thin layers may be lost.";
        TissueArrays? tissues = finer.Find(body => body.Tissues is not null)?.Tissues;
        Body? weigher = finer.Find(body => body.Density is not null);
        ICellArray? conductivity = finer.Find(body => body.Conductivity is not null)?.Conductivity;
        bool isUniform = weigher is null or { IsFilledMask: true };
        bool serves = finer.Count == lent.Count && finer.TrueForAll(body => body.Grid.Matches(first.Grid))
            && own is { Density: null, Tissues: null } && !(isUniform && own.Conductivity is not null)
            && options.Background == BackgroundCells.None;
        if ((serves ? weigher?.Density ?? ConstantDensity(input, null, tissues) : null) is not { } density)
        {
            if (lost is not null)
            {
                input.Warn(WarningCode.MaterialsFinerThanField, $"{lost} Export the field on smaller cells.");
            }

            return default;
        }

        density = isUniform && conductivity is not null ? density.WhereNotZero(conductivity) : density;
        Warning? ifUnused = lost is null ? null
            : new Warning(WarningCode.MaterialsFinerThanField, $"{lost} Give --resolution to use their own cells.").About(input.Path);
        return (
            new FinerMaterials(first.Grid, WithoutExcluded(input, density, tissues)!, choice.ConductivityFrom?.Finer?.Conductivity, ifUnused),
            tissues is null ? null : new TissueMap(first.Grid, tissues.Place, table!.Names));
    }

    /// <summary>The body whose conductivity is used; null for the constant, or for none.</summary>
    private Body? Conductor(Body own, bool keepsOwn, List<Body> lent)
    {
        bool hasConstant = options.ConductivitySM is not null;
        return hasConstant && options.ReplaceConductivity ? null
            : keepsOwn ? own
            : lent.Find(body => body.Conductivity is not null) ?? (hasConstant || own.Conductivity is null ? null : own);
    }

    /// <param name="input">The file.</param>
    /// <param name="guessed">An array that the constant overrules. It still gives the body its shape.</param>
    /// <param name="tissues">The labels, if there are any.</param>
    private ICellArray? ConstantDensity(VolumeInput input, ICellArray? guessed, TissueArrays? tissues)
    {
        if (options.DensityKgM3 is not { } densityKgM3)
        {
            return null;
        }

        input.Assume(Topics.Density, $"{densityKgM3} kg/m³ in every {(tissues is null ? "" : "labelled ")}cell", Origin.Option);
        ICellArray density = new ConstantArray((float)densityKgM3);
        density = tissues is null ? density : new QuotientArray(density, tissues.IsBody);
        return guessed is null or ConstantArray ? density : density.WhereNotZero(guessed);
    }

    private ConstantArray? ConstantConductivity(VolumeInput input, bool isNeeded)
    {
        if (!isNeeded || options.ConductivitySM is not { } conductivitySM)
        {
            return null;
        }

        input.Assume(Topics.Conductivity, $"{conductivitySM} S/m in all tissue", Origin.Option);
        return new ConstantArray((float)conductivitySM);
    }

    /// <summary>Makes background of the tissues that are left out.</summary>
    private ICellArray? WithoutExcluded(VolumeInput input, ICellArray? density, TissueArrays? tissues)
    {
        if (tissues is null || density is null)
        {
            return table is null && options.ExcludedTissues.Count == 0 ? density : throw input.Error(table is null
                ? "--exclude needs tissue labels and their table. Give --tissues, and the labels with --materials."
                : "there are no tissue labels and density for --tissues. " +
                    "Give them with --materials, and name the labels with --label-array if need be.");
        }

        input.Assume(Topics.Tissues, table!.Summary, Origin.Option);
        return tissues.IsKept is null ? density : new QuotientArray(density, tissues.IsKept);
    }
}
