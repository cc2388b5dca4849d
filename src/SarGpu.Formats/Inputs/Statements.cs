using System.Text.RegularExpressions;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Inputs;

/// <summary>Something that a file says beside its data: an attribute, a small array, or a line of a header.</summary>
/// <param name="Name">As written, perhaps with a unit.</param>
/// <param name="Values">Its numbers, if it has any.</param>
/// <param name="Text">Its text, if it has any.</param>
internal sealed record Statement(string Name, double[] Values, string? Text = null)
{
    /// <summary>The unit after the numbers, or in an attribute of its own.</summary>
    public string? Unit { get; init; }

    public string Key { get; } = Spelling.Key(Name);

    public override string ToString() =>
        $"'{Spelling.OneLine(Name)}' is {Spelling.OneLine(Text ?? $"{string.Join(", ", Values.Take(4))} {Unit}".TrimEnd())}";
}

/// <summary>What a file says under names that no format fixes. Whatever can change the answer is used, or named in a warning.</summary>
internal sealed partial class Statements(VolumeInput input, List<Statement> all)
{
    /// <summary>The attributes of some nodes, the most specific first, and the small arrays of a file.</summary>
    public static Statements Of(VolumeInput input, IEnumerable<Hdf5Node?> nodes, IEnumerable<NamedArray> arrays)
    {
        List<Statement> found = [];
        foreach (Hdf5Node node in nodes.OfType<Hdf5Node>())
        {
            foreach (string name in node.AttributeNames.Where(name => OfInterest(Spelling.Key(name)) && name != "scale_factor"))
            {
                double[]? numbers = node.NumbersIfAny(name);
                found.Add(numbers is not null ? new Statement(name, numbers) : FromText(name, node.Text(name) ?? ""));
            }
        }

        // A workspace holds all manner of scales and offsets, so among arrays only the names of quantities count.
        foreach (NamedArray array in arrays.Where(array => array.Extent <= 1 && array.Shape.All(size => size <= ReadLimits.Sources)))
        {
            if (Spelling.Key(array.Leaf) is var key && (FrequencyKey().IsMatch(key) || PowerKey().IsMatch(key) || TimeKey().IsMatch(key)))
            {
                found.Add(new Statement(array.Leaf, [.. array.Each.SelectMany(one => one.Open().ReadVector())]) { Unit = array.Unit });
            }
        }

        return new Statements(input, found);
    }

    /// <summary>Lines such as "% Length unit: mm" or "#Frequency = 1.95 GHz". Any other line is a title.</summary>
    public static Statements Of(VolumeInput input, IEnumerable<string> lines) => new(
        input,
        [.. lines.Select(line => KeyAndValue().Match(line) is { Success: true } match && OfInterest(Spelling.Key(match.Groups[1].Value))
            ? FromText(match.Groups[1].Value.Trim(), match.Groups[2].Value.Trim(' ', '\t', '"', ',', ';'))
            : new Statement("title", [], line.Trim(' ', '\t', '#', '%', ',', ';')))]);

    /// <summary>The first stated unit that passes a test.</summary>
    public string? Unit(Func<string, bool> isOfKind) =>
        all.Find(statement => UnitKey().IsMatch(statement.Key) && statement.Text is { } text && isOfKind(text))?.Text;

    public string? Text(string key) => all.Find(statement => statement.Key == key)?.Text;

    /// <summary>The sources with their frequencies, after a warning for each statement that is left unused.</summary>
    public List<Source> Apply(List<Source> sources)
    {
        if (sources.Count == 0 || input.ForMaterials)
        {
            return sources;
        }

        bool isSar = sources[0] is SarSource && input.Scalar != ScalarQuantity.FieldMagnitude;
        foreach (Statement statement in all)
        {
            CheckScale(statement, isSar);
            CheckPower(statement);
            CheckWords(statement, isSar, sources);
        }

        Statement? frequency = all.Find(statement => FrequencyKey().IsMatch(statement.Key)
            && (statement.Values.Length == 1 || statement.Values.Length == sources.Count) && statement.Values.All(value => value is > 0 and < 1e16));
        return frequency is null || sources[0].FrequencyHz is not null ? sources : WithFrequencies(sources, frequency);
    }

    private static bool OfInterest(string key) => FrequencyKey().IsMatch(key) || PowerKey().IsMatch(key) || UnitKey().IsMatch(key) || OtherKey().IsMatch(key);

    private static Statement FromText(string name, string text) =>
        NumberFirst().Match(text) is { Success: true } match && Numbers.TryReal(match.Groups[1].ValueSpan, out double value)
            ? new Statement(name, [value], text) { Unit = match.Groups[2].Value is { Length: > 0 } unit ? unit : null }
            : new Statement(name, [], text);

    private void Unused(Statement statement, string remedy, double doubtFactor = 1) =>
        input.Warn(WarningCode.StatementNotUsed, $"its {statement}, which is not applied. {remedy}", doubtFactor);

    private void CheckScale(Statement statement, bool isSar)
    {
        if (statement is { Key: "scale" or "scaling" or "scalefactor" or "scalingfactor" or "multiplier" or "gain", Values: [not 1 and var factor] })
        {
            double onSar = isSar ? Math.Abs(factor) : factor * factor;
            Unused(statement, "If the values are to be multiplied by it, do that, or store it as the HDF5 attribute scale_factor.", onSar > 1 ? onSar : 1);
        }
        else if (statement is { Key: "offset" or "valueoffset", Values: [not 0] })
        {
            Unused(statement, "If it is to be added to the values, do that, or store it as the HDF5 attribute add_offset.");
        }
    }

    private void CheckPower(Statement statement)
    {
        if (PowerKey().Match(statement.Key) is not { Success: true } match || statement.Values.Length == 0)
        {
            return;
        }

        string unit = statement.Unit ?? match.Groups["unit"].Value;
        double least = statement.Values.Min();
        double powerW = Spelling.Key(unit) == "dbm" ? 1e-3 * Math.Pow(10, least / 10) : least * (Units.PowerW.ScaleOf(unit) ?? 1);
        bool isOneWatt = Math.Abs(powerW - 1) < 1e-6 && statement.Values.Max() == least;
        input.PowerHint = isOneWatt ? null : new PowerHint($"its {statement}", powerW is > 0 and < 1 ? 1 / powerW : 1);
    }

    private void CheckWords(Statement statement, bool isSar, List<Source> sources)
    {
        string text = statement.Text ?? "";
        bool isProse = statement.Key is "title" or "description" or "longname" or "quantity" or "comment";
        if (isSar && statement.Key.StartsWith("averagingmass", StringComparison.Ordinal) && statement.Values is [> 0])
        {
            throw Refusals.AlreadyAveraged(input, $"its {statement}");
        }

        if (isSar && isProse && AveragedWords().IsMatch(text))
        {
            input.Warn(WarningCode.SarAssumedLocal, $"its {statement}, but its SAR is taken as local. Check that point SAR was exported.");
        }
        else if (!isSar && isProse && input.Options.Amplitude is null && input.Amplitude == Amplitude.Peak && RmsWord().IsMatch(text))
        {
            Unused(statement, "The field is taken as peak: say which it is with --amplitude.", 2);
        }
        else if (statement.Key is "timeconvention" or "timefactor" && text.Contains('-') && sources[0] is FieldSource)
        {
            Unused(statement, "Phases are for exp(+jωt) here: give --phase with the opposite signs, or conjugate the field.");
        }
        else if (statement.Key == "coordinatesystem" && Spelling.Key(text) is "cylindrical" or "spherical" or "conical")
        {
            throw input.Error($"its {statement}, and cubes need a Cartesian one. Export it on a Cartesian grid.");
        }
        else if (TimeKey().IsMatch(statement.Key) && sources.Count > 1 && statement.Values.Length == sources.Count)
        {
            Unused(statement, $"Its {sources.Count} arrays are added as sources that are all on at once: weigh them with --power, or save one.");
        }
    }

    /// <summary>A list with a frequency for each source says that they are one run at several, and not ports.</summary>
    private List<Source> WithFrequencies(List<Source> sources, Statement statement)
    {
        double? unitHz = Frequencies.HertzPer(statement.Unit ?? FrequencyKey().Match(statement.Key).Groups["unit"].Value)
            ?? (statement.Values[0] >= 1e5 ? 1 : null);
        bool areSeveral = statement.Values.Distinct().Count() > 1;
        double[] frequenciesHz = [.. statement.Values.Select(value => value * unitHz ?? Frequencies.Parse($"{value:R}")?.Hz ?? value)];
        if (input.WantedFrequencyHz is not null)
        {
            double pickedHz = areSeveral ? frequenciesHz[input.PickFrequency(frequenciesHz)] : 0;
            return areSeveral ? [.. sources.Where((_, n) => frequenciesHz[n] == pickedHz).Select(source => source with { FrequencyHz = pickedHz })] : sources;
        }

        if (areSeveral)
        {
            input.Warn(
                WarningCode.FrequencyNamesDiffer,
                $"its {statement}, so its arrays are taken as different frequencies that are all on at once. Choose one with --frequency.");
        }
        else if (unitHz is null)
        {
            input.FrequencyName = $"{statement.Values[0]}";
            return sources;
        }

        input.Assume(Topics.Frequency, $"{string.Join(", ", frequenciesHz.Distinct().Select(Conventions.Megahertz))}, from '{statement.Name}'", Origin.File);
        return [.. sources.Select((source, n) => source with { FrequencyHz = frequenciesHz[n % frequenciesHz.Length] })];
    }

    [GeneratedRegex("^(frequency|frequencies|freqs?|f(?=[kmg]?hz))(?<unit>[kmg]?hz)?$")]
    private static partial Regex FrequencyKey();

    [GeneratedRegex("^((source|input|accepted|incident|stimulated|forward|port|excitation)power|power(?=.)|pin|pinc|pacc)(?<unit>[mk]?w|dbm)?$")]
    private static partial Regex PowerKey();

    [GeneratedRegex("^(t|times?|durations?|dutycycle)(s|ms)?$")]
    private static partial Regex TimeKey();

    [GeneratedRegex("^(length|coordinate|position|sar|field)?units?$")]
    private static partial Regex UnitKey();

    [GeneratedRegex("^(scale|scaling|scal(e|ing)factor|multiplier|gain|(value)?offset|amplitude|averagingmass(k?g)?|time(convention|factor)" +
        "|coordinatesystem|description|longname|quantity|comment)$")]
    private static partial Regex OtherKey();

    [GeneratedRegex(@"^[\s#%/*""]*([^:=,;\t""]{1,40})""?\s*[:=,;\t](.*)$")]
    private static partial Regex KeyAndValue();

    [GeneratedRegex(@"^([+-]?[0-9.][0-9.,]{0,30}(?:e[+-]?[0-9]{1,3})?)\s*\[?([a-z]{0,3})\]?$", RegexOptions.IgnoreCase)]
    private static partial Regex NumberFirst();

    [GeneratedRegex(@"(?<![0-9.])(1|10) ?g(?![a-z])|(mass|spatial|spatially)[- ]averag", RegexOptions.IgnoreCase)]
    private static partial Regex AveragedWords();

    [GeneratedRegex(@"(?<![a-z])rms(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex RmsWord();
}
