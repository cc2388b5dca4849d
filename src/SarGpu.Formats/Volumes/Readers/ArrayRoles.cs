using SarGpu.Formats.Containers;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>Which of a file's arrays is which.</summary>
/// <param name="Field">One vector, three components, or nothing.</param>
/// <param name="Sar">Local SAR or another scalar that gives it, where there is no field.</param>
/// <param name="SourceOrigin">What picked the field or the SAR.</param>
internal sealed record ArrayRoles(List<NamedArray> Field, NamedArray? Sar, Origin SourceOrigin)
{
    private static readonly string[] DensityNames = ["density", "rho", "massdensity", "mdenmap"];
    private static readonly string[] ConductivityNames = ["conductivity", "sigma", "sigmae", "condmap"];
    private static readonly string[] LabelNames = ["labels", "label", "tissues", "tissue", "voxels", "segmentation"];
    private static readonly string[] SarNames = ["sar", "localsar", "sarlocal", "pointsar", "sarwkg"];
    private static readonly string[] LossNames = ["powerdensity", "lossdensity", "powerlossdensity", "volumelossdensity"];

    public static string[] MagneticNames => ["h", "hfield", "hx", "b", "bfield", "bx", "b1", "b1p", "b1plus"];

    public NamedArray? Density { get; init; }

    public NamedArray? Conductivity { get; init; }

    public NamedArray? Labels { get; init; }

    /// <summary>The one array of a file of materials that has no name for it.</summary>
    public NamedArray? Unsettled { get; init; }

    public IEnumerable<NamedArray> Materials => new[] { Density, Conductivity, Labels, Unsettled }.OfType<NamedArray>();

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

        input.MaskName = input.ArrayFile!.Customary("mask", "bodymask", "tissuemask", "sarmask", "sarmasknew").Find(array => array.Extent >= 3)?.Name;
        return (input.ForMaterials ? new ArrayRoles([], null, Origin.File) : Sources(input)) with
        {
            Density = Material(input, Topics.Density, names.Density, DensityNames),
            Conductivity = Material(input, Topics.Conductivity, names.Conductivity, ConductivityNames),
            Labels = input.Options.TissueTablePath is null && names.Labels is null ? null
                : Pick(input, "--label-array", names.Labels, MustHold(input, "--label-array"), LabelNames),
        };
    }

    /// <summary>The array that an option names, else the one with a customary name, else null. Several are refused.</summary>
    public static NamedArray? Pick(VolumeInput input, string option, string? given, bool mustHold, params string[] customary)
    {
        ArrayFile file = input.ArrayFile!;
        List<NamedArray> found = given is null ? [] : file.Named(given);
        input.Applied.UnionWith(found.Count > 0 ? [option] : []);
        if (given is not null && found.Count == 0 && mustHold)
        {
            throw file.SkippedAs(given) is { } skipped
                ? NotRead(input, skipped)
                : input.Error($"there is no array '{given}': it holds {file.Summary()}. Correct {option}.");
        }

        return (found.Count > 0 ? found : file.Customary(customary)) switch
        {
            [] => null,
            [NamedArray only] => only,
            var several => throw input.Error($"{several[0]} and {several[1]} could both be meant. Name one with {option}."),
        };
    }

    private static InputException NotRead(VolumeInput input, SkippedMember member) =>
        input.Error($"{member}. Copy the data into this file as a plain array.");

    /// <summary>A name may be meant for an input or for any file of materials, so only the last that could hold it must.</summary>
    private static bool MustHold(VolumeInput input, string option) => input.ForMaterials
        ? input.Options.MaterialsPaths.Count == 1 && !input.Applied.Contains(option)
        : input.Options.MaterialsPaths.Count == 0;

    private static NamedArray? Material(VolumeInput input, string topic, string? given, string[] customary)
    {
        ArrayFile file = input.ArrayFile!;
        NamedArray? array = Pick(input, $"--{topic}-array", given, MustHold(input, $"--{topic}-array"), customary);
        if (array is null && file.SkippedAs(null, customary) is { } skipped)
        {
            input.Unread[topic] = skipped.ToString();
        }

        // A Greek letter stands for many things, except in MARIE's bodies. And a name that the user gave counts for more than any.
        bool isLetter = array is { Unit: null } && Spelling.Key(array.Leaf) is "rho" or "sigma" && file.Customary("sigmae").Count == 0;
        if (array is not null && (given is null ? isLetter : file.Named(given).Count == 0))
        {
            input.Guessed[topic] = array.Name;
        }

        return array;
    }

    /// <summary>A .npy file has no names inside, so any naming option means its array; a complex one can only be a field.</summary>
    private static ArrayRoles? OfLoneArray(VolumeInput input, NamedArray lone)
    {
        ArrayNaming names = input.Options.Arrays;
        var none = new ArrayRoles([], null, Origin.Option);
        if (input.ForMaterials)
        {
            bool isLabels = input.Options.TissueTablePath is not null && (input.Options.MaterialsPaths.Count == 1 || !lone.Open().Real.Type.IsFloat);
            input.Applied.UnionWith(isLabels ? ["--label-array"] : []);
            return isLabels ? none with { Labels = lone } : none with { Unsettled = lone };
        }

        input.Applied.UnionWith(["--sar-array", "--field-array"]);
        return names.Sar is not null || (input.Options.Quantity is not null && names.Field.Count == 0) ? none with { Sar = lone }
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
            return new ArrayRoles(Components(named), Pick(input, "--sar-array", names.Sar, true), Origin.Option);
        }

        NamedArray? Customary(string option, params string[] keys) => Pick(input, option, null, false, keys);
        string[] vectorNames = ["e", "efield", "efmaparrayn"];
        NamedArray? vector = Customary("--field-array", vectorNames);
        NamedArray? sar = Customary("--sar-array", SarNames);

        // E may also be a modulus or an energy. A flat list of the field has three components, and yields to SAR.
        List<NamedArray> field = vector is { Extent: >= 3 } ? [vector]
            : (Customary("--field-array", "ex"), Customary("--field-array", "ey"), Customary("--field-array", "ez")) is ({ } x, { } y, { } z)
                ? [x, y, z]
            : vector is { Extent: 2 } && vector.Shape.Contains(3) && sar is null ? [vector]
            : [];
        if (field.Count == 0 && sar is null && input.ArrayFile!.SkippedAs(null, [.. vectorNames, "ex", "ey", "ez", .. SarNames]) is { } skipped)
        {
            throw NotRead(input, skipped);
        }

        return field.Count > 0 && sar is not null
            ? throw input.Error($"it holds both a field, {field[0]}, and SAR, {sar}. Choose with --field-array or --sar-array.")
            : new ArrayRoles(Components(field), field.Count > 0 ? null : sar ?? Customary("--sar-array", LossNames), Origin.Convention);
    }

    /// <summary>A cell of three scalar volumes holds the components of one field.</summary>
    private static List<NamedArray> Components(List<NamedArray> field) =>
        field is [{ Extent: 3, Elements: [_, _, _] elements }] && elements[0].Name.EndsWith('}') ? [.. elements] : field;
}
