using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>
/// Gives each input the materials that it lacks. Its own come first, then the tissue table, then the arrays of <c>--materials</c>, then the constants.
/// </summary>
/// <param name="options">What the user gave.</param>
/// <param name="openMaterials">Opens the file of materials for a field's grid and frequency.</param>
internal sealed class MaterialSupply(ReaderOptions options, Func<Grid, double?, (VolumeInput Input, Volume Volume)> openMaterials)
{
    private readonly List<(double? FrequencyHz, Body Body)> bodies = [];
    private readonly TissueTable? table = options.TissueTablePath is { } path ? new TissueTable(path, options.ExcludedTissues) : null;

    public (Volume Volume, TissueMap? Tissues) Complete(VolumeInput input, Volume volume)
    {
        Body own = Describe(input, volume);
        bool hasField = volume.Sources.Any(source => source is FieldSource);
        bool lacks = own.Density is null || (hasField && own.Conductivity is null) || (table is not null && own.Tissues is null);
        (Grid grid, Body? lent) = options.MaterialsPath is not null && lacks ? Borrow(input, volume) : (volume.Grid, null);
        TissueArrays? tissues = own.Tissues ?? lent?.Tissues;
        ICellArray? density = own.Density ?? Lent(input, Topics.Density, lent?.Density) ?? ConstantDensity(input, tissues);
        ICellArray? conductivity = own.Conductivity ?? Lent(input, Topics.Conductivity, lent?.Conductivity) ?? ConstantConductivity(input, hasField);
        WarnOfUnused(input, own, lent, hasField);
        if (lent is not null && (density is null || (hasField && conductivity is null)))
        {
            string lacking = density is null ? "density" : "conductivity";
            throw lent.Input.Error(
                $"it has no {lacking} for {input.Path}. Give --{lacking}, name the array with --{lacking}-array, or add that column to --tissues.");
        }

        density = WithoutExcluded(input, density, tissues);
        Source Supplied(Source source) => source switch
        {
            FieldSource field => field with { Conductivity = conductivity },
            SarSource sar when density is not null =>
                LocalSar(input, grid, sar, density, isUniformBody: own.Density is null && density is ConstantArray),
            _ when input.IsPowerDensity =>
                throw input.Error("it holds power loss density, which needs a density to give SAR. Give --density or --materials."),
            _ => source,
        };
        volume = volume with { Grid = grid, Density = density, Sources = [.. volume.Sources.Select(Supplied)] };
        return (volume, tissues is null ? null : new TissueMap(grid, tissues.Place, table!.Names));
    }

    private static SarSource LocalSar(VolumeInput input, Grid grid, SarSource source, ICellArray density, bool isUniformBody)
    {
        if (isUniformBody && (source.Sar.Any(grid.Bounds.MiddlePlane(), IsZero) || source.Sar.Any(grid.Bounds with { X1 = 1 }, IsZero)))
        {
            input.Warn(
                WarningCode.ZerosCountedAsTissue,
                "its values are 0 in some cells. If those are air, --density counts them as tissue and the averages are too low: give --materials.");
        }

        return input.IsPowerDensity ? source with { Sar = new QuotientArray(source.Sar, density) } : source;

        static bool IsZero(float value) => value == 0;
    }

    /// <summary>What one file says of its own materials, on its own grid.</summary>
    private Body Describe(VolumeInput input, Volume volume)
    {
        TissueArrays? tissues = input.Labels is { } labels ? table?.Apply(input, labels) : null;
        ICellArray? Choose(string topic, ICellArray? stored, ICellArray? listed)
        {
            if (listed is null || (stored is not null && volume.Sources.Count > 0 && !input.ForMaterials))
            {
                return stored;
            }

            input.Assume(topic, $"by tissue label, from {options.TissueTablePath}", Origin.Option);
            return listed;
        }

        (ICellArray? density, bool isFilledMask) = Choose(Topics.Density, volume.Density, tissues?.Density) is { } found
            ? DensityRules.Apply(input, found, volume.Grid)
            : (null, false);
        return new Body(input, volume.Grid, density, Choose(Topics.Conductivity, input.Conductivity, tissues?.Conductivity), tissues, isFilledMask);
    }

    /// <summary>The file of materials, seen on the input's grid.</summary>
    private (Grid, Body) Borrow(VolumeInput input, Volume volume)
    {
        Body body = OpenBody(input, volume);
        if (volume.Grid.Matches(body.Grid) || Coverage.AreCentres(input.SamplePointsM, body.Grid))
        {
            return (body.Grid, body);
        }

        if ((body.Density ?? body.Tissues?.IsBody ?? body.Conductivity) is { } tissue)
        {
            Coverage.Check(input, volume.Grid, body.Input.Path, body.Grid, tissue);
        }

        NearestArray? Moved(ICellArray? array) => array is null ? null : new NearestArray(array, body.Grid, volume.Grid);
        return (volume.Grid, body with
        {
            Density = Moved(body.Density),
            Conductivity = Moved(body.Conductivity),
            Tissues = body.Input.Labels is { } labels ? table?.Apply(body.Input, Moved(labels)!) : null,
        });
    }

    private Body OpenBody(VolumeInput input, Volume volume)
    {
        double? frequencyHz = volume.Sources is [Source first, ..] ? first.FrequencyHz : null;
        if (bodies.Find(known => known.FrequencyHz == frequencyHz).Body is { } opened)
        {
            return opened;
        }

        (VolumeInput file, Volume materials) = openMaterials(volume.Grid, frequencyHz);
        if (file.Labels is not null && table is null && materials.Density is null)
        {
            throw file.Error(
                "it holds tissue labels, which need a table of properties. Give --tissues, with the columns label, name, density and conductivity.");
        }

        Body body = Describe(file, materials);
        bool lendsConductivity = volume.Sources is [FieldSource { Conductivity: null }, ..] && body.Conductivity is not null;
        double? bodyHz = body.Conductivity == file.Conductivity ? file.FrequencyHz : null;
        if (lendsConductivity && (bodyHz ?? bodies.Select(known => known.FrequencyHz).FirstOrDefault()) is { } otherHz
            && Math.Abs((frequencyHz / otherHz) - 1 ?? 0) > 0.01)
        {
            input.Warn(
                WarningCode.ConductivityOfOtherFrequency,
                $"its field is at {Conventions.Megahertz(frequencyHz!.Value)}, but takes conductivities for " +
                $"{Conventions.Megahertz(otherHz)} from {file.Path}. Conductivity changes with frequency: use materials made for this one.");
        }

        bodies.Add((frequencyHz, body));
        return body;
    }

    private ICellArray? Lent(VolumeInput input, string topic, ICellArray? array)
    {
        if (array is not null)
        {
            input.Assume(topic, $"that of {options.MaterialsPath} at each cell's centre", Origin.Option);
        }

        return array;
    }

    private ICellArray? ConstantDensity(VolumeInput input, TissueArrays? tissues)
    {
        if (options.DensityKgM3 is not { } densityKgM3)
        {
            return null;
        }

        input.Assume(Topics.Density, $"{densityKgM3} kg/m³ in every {(tissues is null ? "" : "labelled ")}cell", Origin.Option);
        var constant = new ConstantArray((float)densityKgM3);
        return tissues is null ? constant : new QuotientArray(constant, tissues.IsBody);
    }

    private ConstantArray? ConstantConductivity(VolumeInput input, bool hasField)
    {
        if (!hasField || options.ConductivitySM is not { } conductivitySM)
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

    private void WarnOfUnused(VolumeInput input, Body own, Body? lent, bool hasField)
    {
        void WarnIf(bool isUnused, string option, string what)
        {
            if (isUnused)
            {
                input.Warn(WarningCode.OptionNotApplied, $"{option} is not applied, because there is already {what}.");
            }
        }

        Body? withDensity = own.Density is not null ? own : lent?.Density is not null ? lent : null;
        WarnIf(options.DensityKgM3 is not null && withDensity is { IsFilledMask: false }, "--density", "a density");
        WarnIf(
            options.ConductivitySM is not null && hasField && (own.Conductivity ?? lent?.Conductivity) is not null, "--conductivity", "a conductivity");
        WarnIf(options.MaterialsPath is not null && lent is null, "--materials", "a body in this file");
    }

    private sealed record Body(VolumeInput Input, Grid Grid, ICellArray? Density, ICellArray? Conductivity, TissueArrays? Tissues, bool IsFilledMask);
}
