using SarGpu.Formats.Containers;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>Which of a file's arrays is which.</summary>
/// <param name="Field">One vector, three components, or nothing.</param>
/// <param name="Sar">Local SAR, where there is no field.</param>
/// <param name="SourceOrigin">What picked the field or the SAR.</param>
internal sealed record ArrayRoles(List<NamedArray> Field, NamedArray? Sar, Origin SourceOrigin)
{
    public static string[] MagneticNames => ["h", "hfield", "hx", "b", "bfield", "bx", "b1", "b1p", "b1plus"];

    public NamedArray? Density { get; init; }

    public NamedArray? Conductivity { get; init; }

    public NamedArray? Labels { get; init; }

    public IEnumerable<NamedArray> Materials => new[] { Density, Conductivity, Labels }.OfType<NamedArray>();

    public static ArrayRoles Find(VolumeInput input)
    {
        ArrayNaming names = input.Options.Arrays;
        if (names.Field.Count is not (0 or 1 or 3) || (names.Field.Count > 0 && names.Sar is not null))
        {
            throw new InputException(
                "Name either --sar-array or --field-array, and the field as one array or as its three components, such as Ex,Ey,Ez.");
        }

        if (input.ArrayFile is { Format: NumPyFile.LoneArrayFormat, Arrays: [{ } lone] } && OfLoneArray(input, lone) is { } roles)
        {
            return roles;
        }

        // With --materials, the names of materials are meant for that file.
        bool mustHold = input.ForMaterials || input.Options.MaterialsPath is null;
        return (input.ForMaterials ? new ArrayRoles([], null, Origin.File) : Sources(input)) with
        {
            Density = Pick(input, "--density-array", names.Density, mustHold, "density", "rho", "massdensity", "mdenmap"),
            Conductivity = Pick(input, "--conductivity-array", names.Conductivity, mustHold, "conductivity", "sigma", "sigmae", "condmap"),
            Labels = input.Options.TissueTablePath is null && names.Labels is null ? null
                : Pick(input, "--label-array", names.Labels, mustHold, "labels", "label", "tissues", "tissue", "voxels", "segmentation"),
        };
    }

    /// <summary>The array that an option names, else the one with a customary name, else null. Several are refused.</summary>
    public static NamedArray? Pick(VolumeInput input, string option, string? given, bool mustHold, params string[] customary)
    {
        ArrayFile file = input.ArrayFile!;
        List<NamedArray> found = given is null ? [] : file.Named(given);
        if (given is not null && found.Count == 0 && mustHold)
        {
            throw input.Error($"there is no array '{given}': it holds {file.Summary()}. Correct {option}.");
        }

        return (found.Count > 0 ? found : file.Customary(customary)) switch
        {
            [] => null,
            [NamedArray only] => only,
            var several => throw input.Error($"{several[0]} and {several[1]} could both be meant. Name one with {option}."),
        };
    }

    /// <summary>A .npy file has no names inside, so any naming option means its array; a complex one can only be a field.</summary>
    private static ArrayRoles? OfLoneArray(VolumeInput input, NamedArray lone)
    {
        ArrayNaming names = input.Options.Arrays;
        var none = new ArrayRoles([], null, Origin.Option);
        if (input.ForMaterials)
        {
            return input.Options.TissueTablePath is not null ? none with { Labels = lone } : names.Density is not null ? none with { Density = lone } : null;
        }

        return names.Sar is not null ? none with { Sar = lone }
            : names.Field.Count > 0 ? none with { Field = [lone] }
            : lone.Open().IsComplex && input.ArrayFile!.Customary(MagneticNames).Count == 0 ? new ArrayRoles([lone], null, Origin.Convention)
            : null;
    }

    private static ArrayRoles Sources(VolumeInput input)
    {
        ArrayNaming names = input.Options.Arrays;
        if (names.Field.Count > 0 || names.Sar is not null)
        {
            List<NamedArray> named = [.. names.Field.Select(name => Pick(input, "--field-array", name, true)!)];
            return new ArrayRoles(named, Pick(input, "--sar-array", names.Sar, true), Origin.Option);
        }

        NamedArray? Customary(string option, params string[] keys) => Pick(input, option, null, false, keys);
        List<NamedArray> field = Customary("--field-array", "e", "efield", "efmaparrayn") is { Extent: >= 3 } vector ? [vector]
            : (Customary("--field-array", "ex"), Customary("--field-array", "ey"), Customary("--field-array", "ez")) is ({ } x, { } y, { } z)
                ? [x, y, z]
            : [];
        NamedArray? sar = Customary("--sar-array", "sar", "localsar", "sarlocal", "pointsar", "sarwkg");
        return field.Count > 0 && sar is not null
            ? throw input.Error($"it holds both a field, {field[0]}, and SAR, {sar}. Choose with --field-array or --sar-array.")
            : new ArrayRoles(field, sar, Origin.Convention);
    }
}
