using SarGpu.Compute.Model;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Inputs;

/// <summary>Settles what the file, the options and the format's convention each may say, in that order, and records which did.</summary>
internal static class Conventions
{
    // Frequencies are stored as float32, and typed with few digits.
    private const double FrequencyTolerance = 1e-4;

    private static readonly (string Name, double Metres)[] LengthUnits =
        [("m", 1), ("cm", 1e-2), ("mm", 1e-3), ("um", 1e-6), ("µm", 1e-6), ("μm", 1e-6), ("nm", 1e-9), ("in", 0.0254), ("mil", 25.4e-6), ("ft", 0.3048),
         ("meter", 1), ("metre", 1), ("meters", 1), ("metres", 1),
         ("millimeter", 1e-3), ("millimetre", 1e-3), ("millimeters", 1e-3), ("millimetres", 1e-3)];

    /// <summary>Null for a name that is not a unit of length.</summary>
    public static double? MetresPer(string unit) =>
        Array.Find(LengthUnits, known => known.Name.Equals(unit.Trim(), StringComparison.OrdinalIgnoreCase)) is { Name: not null } found
            ? found.Metres
            : null;

    /// <summary>Metres for a stored length of 1.</summary>
    /// <param name="input">The file.</param>
    /// <param name="stated">The unit that the file names, if any.</param>
    /// <param name="conventional">The format's unit, if it has one.</param>
    /// <param name="statedBy">What names the stated one.</param>
    public static double LengthUnit(this VolumeInput input, string? stated, string? conventional, Origin statedBy = Origin.File)
    {
        double? ownM = input.ForMaterials ? input.Options.MaterialsLengthUnitM : null, optionM = ownM ?? input.Options.LengthUnitM;
        string option = ownM is not null ? "--materials-length-unit" : "--length-unit";
        (double unitM, Origin origin) = !string.IsNullOrEmpty(stated)
            ? (MetresPer(stated) ?? throw input.Error($"its lengths are in '{stated}', which is not a known unit. " +
                "Export them in m or mm."), statedBy)
            : optionM is { } given ? (given, Origin.Option)
            : conventional is not null ? (MetresPer(conventional)!.Value, Origin.Convention)
            : throw input.Error("the file does not say in which unit its coordinates are. Give --length-unit m, cm or mm" +
                (input.ForMaterials ? ", or --materials-length-unit for this file alone." : "."));
        input.Applied.UnionWith(optionM == unitM ? [option] : []);
        input.Assume(Topics.LengthUnit, Array.Find(LengthUnits, known => known.Metres == unitM).Name ?? $"{unitM} m", origin);
        return unitM;
    }

    /// <param name="input">The file.</param>
    /// <param name="stated">What the file says, if anything.</param>
    /// <param name="conventional">What the format's fields are, if it has a rule.</param>
    public static Amplitude PeakOrRms(this VolumeInput input, Amplitude? stated, Amplitude? conventional)
    {
        Amplitude? option = input.Options.Amplitude;
        Amplitude amplitude = stated ?? option ?? conventional ?? (input.ForMaterials ? Amplitude.Peak : throw input.Error(
            "the file does not say whether its field is a peak or an rms value, which changes SAR by a factor of 2. " +
            "Give --amplitude peak or --amplitude rms."));
        string word = amplitude == Amplitude.Peak ? "peak" : "rms";
        if (option is not null && option != amplitude)
        {
            input.Warn(
                WarningCode.OptionNotApplied,
                $"--amplitude is not applied, because the file says that its field is {word}.");
        }

        input.Assume(Topics.Amplitude, word, stated is not null ? Origin.File : option is not null ? Origin.Option : Origin.Convention);
        input.Amplitude = amplitude;
        return amplitude;
    }

    /// <summary>Null for no text.</summary>
    public static Amplitude? ParseAmplitude(this VolumeInput input, string? text) => text?.ToUpperInvariant() switch
    {
        null => null,
        "PEAK" => Amplitude.Peak,
        "RMS" => Amplitude.Rms,
        _ => throw input.Error($"its amplitude is given as '{text}'. Store \"peak\" or \"rms\"."),
    };

    /// <summary>Which of a file's frequencies to read. They are one run seen at several frequencies, so they are never added unasked.</summary>
    public static int PickFrequency(this VolumeInput input, double[] frequenciesHz)
    {
        if (frequenciesHz.Length == 0 || !Array.TrueForAll(frequenciesHz, hz => hz > 0 && double.IsFinite(hz)))
        {
            throw input.Error("its frequency is missing or not a positive number. Export it again.");
        }

        double? wantedHz = input.WantedFrequencyHz;
        int nearest = 0;
        for (int n = 1; n < frequenciesHz.Length; n++)
        {
            nearest = Math.Abs(frequenciesHz[n] - (wantedHz ?? 0)) < Math.Abs(frequenciesHz[nearest] - (wantedHz ?? 0)) ? n : nearest;
        }

        bool isSettled = wantedHz is { } hz ? Math.Abs((frequenciesHz[nearest] / hz) - 1) <= FrequencyTolerance : frequenciesHz.Length == 1;
        if (!isSettled && !input.ForMaterials)
        {
            string held = string.Join(", ", frequenciesHz.Take(12).Select(Megahertz)) + (frequenciesHz.Length > 12 ? ", ..." : "");
            throw input.Error($"it holds results at {held}{(wantedHz is { } missing ? $", and none at {Megahertz(missing)}" : "")}. " +
                "Choose with --frequency, in MHz.");
        }

        input.FrequencyHz = frequenciesHz[nearest];
        input.Assume(Topics.Frequency, Megahertz(frequenciesHz[nearest]), frequenciesHz.Length == 1 ? Origin.File : Origin.Option);
        return nearest;
    }

    /// <summary>The sources with the one frequency, and the powers, that their file states; either may be null.</summary>
    public static List<Source> Described(this VolumeInput input, List<Source> sources, double[]? frequenciesHz, double[]? powersW)
    {
        if (frequenciesHz is not (null or [_]))
        {
            throw input.Error($"'frequency_hz' has {frequenciesHz.Length} values. Store one, and give each frequency a file of its own.");
        }

        bool fits = powersW is null
            || ((powersW.Length == 1 || powersW.Length == sources.Count) && Array.TrueForAll(powersW, w => w > 0 && double.IsFinite(w)));
        if (!fits && sources.Count > 0)
        {
            throw input.Error($"its source power is [{string.Join(", ", powersW!.Take(8))}] for {sources.Count} source(s). " +
                "Store one positive power for each, or one for all.");
        }

        double? frequencyHz = frequenciesHz?[input.PickFrequency(frequenciesHz)];
        for (int n = 0; n < sources.Count; n++)
        {
            sources[n] = sources[n] with { FrequencyHz = frequencyHz ?? sources[n].FrequencyHz, SourcePowerW = powersW?[n % powersW.Length] };
        }

        return sources;
    }

    /// <summary>The SI value of a stored 1, for an array that may name its unit.</summary>
    public static double ScaleOf(this VolumeInput input, string name, string? unit, Units units) => string.IsNullOrEmpty(unit) ? 1
        : units.ScaleOf(unit) ?? throw input.Error($"'{name}' is in '{unit}', which is not one of {units}. Export it in one of those.");

    /// <summary>As <see cref="ScaleOf"/> for E, which tells a magnetic field by its unit.</summary>
    public static double FieldScaleOf(this VolumeInput input, string name, string? unit) =>
        Spelling.Key(unit ?? "") is "am" or "t" or "vsm2" ? throw Refusals.MagneticField(input, name) : input.ScaleOf(name, unit, Units.FieldVM);

    /// <summary>For a format whose lengths are always metres.</summary>
    public static void AssumeMetres(this VolumeInput input) => input.LengthUnit("m", null, Origin.Convention);

    public static string Megahertz(double frequencyHz) => $"{frequencyHz / 1e6:G7} MHz";
}
