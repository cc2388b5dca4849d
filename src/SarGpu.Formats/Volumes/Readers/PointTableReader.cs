using System.Text.RegularExpressions;
using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Points;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>A table with a row for each point and titles over its columns: the text exports of CST, COMSOL and FEKO, and their like.</summary>
internal sealed partial class PointTableReader : IVolumeReader
{
    private static readonly string[] Coordinates = ["x", "y", "z"];

    public string Format => "CST text";

    public bool Recognises(VolumeInput input) => input.HeadLines() is var head && (IsComsol(head) || head.Any(line =>
        !Coordinates.Except(line.Split(" \t,;\"#%[(".ToCharArray()), StringComparer.OrdinalIgnoreCase).Any()));

    public Volume Read(VolumeInput input)
    {
        string[] head = input.HeadLines();
        bool isComsol = IsComsol(head), isFeko = head.Any(line => line.StartsWith("##File Type", StringComparison.OrdinalIgnoreCase));
        if (isComsol && head.Any(line => Spelling.Key(line) is "grid" or "coordinates"))
        {
            throw input.Error("this is COMSOL's grid or sectionwise format, which is not read. Export it as a spreadsheet, on a regular grid.");
        }

        input.Assume(Topics.Format, isComsol ? "COMSOL text" : isFeko ? "FEKO near field" : Format, Origin.File);
        input.PowerHint = isComsol || isFeko ? new PowerHint("the export does not state it") : CstName.PowerHint;
        (TextTable table, double? frequencyHz) = OneSolution(input, TextTable.Open(input.Path));
        var statements = Statements.Of(input, [.. table.Titles.Select(line => line.Text), .. ConstantColumns(table)]);
        Column[] position = Array.ConvertAll(Coordinates, name => table.Require(name));
        if (position.Any(column => !string.Equals(column.Unit, position[0].Unit, StringComparison.OrdinalIgnoreCase)))
        {
            throw table.Error("x, y and z are not in one unit. Export them in the same one.");
        }

        string? unit = position[0].Unit ?? statements.Unit(text => Conventions.MetresPer(text) is not null);
        double unitM = input.LengthUnit(Spelling.OneLine(unit), conventional: null);
        var columns = new ValueColumns(input, table.WithColumns([.. table.Columns.Except(position)]), statements, isCst: !isComsol && !isFeko);
        var points = new PointList(input, table, (row, _, axis) => row.Number(position[axis]), [.. columns.Source, .. columns.Materials], columns.Source.Length);
        Amplitude? stated = statements.Text("amplitude") is { } word && Spelling.Key(word) is "peak" or "rms" ? input.ParseAmplitude(word) : null;
        Volume volume = columns.WithMaterials(points.ToVolume(input, unitM, stated), points);
        List<Source> sources = statements.Apply([.. volume.Sources.Select(source => source with { FrequencyHz = frequencyHz })]);
        return volume with { Sources = sources.ConvertAll(source => source with { FrequencyHz = source.FrequencyHz ?? CstName.FrequencyHz(input) }) };
    }

    private static bool IsComsol(string[] head) =>
        head.Any(line => line.TrimStart('"').StartsWith('%') && Spelling.Key(line).StartsWith("versioncomsol", StringComparison.Ordinal));

    /// <summary>A column of the frequency as a header's line. With more than one value in it, points repeat, which is refused.</summary>
    private static IEnumerable<string> ConstantColumns(TextTable table) =>
        from column in table.Columns
        where column.Name.StartsWith("freq", StringComparison.Ordinal)
        from row in table.Rows().Take(1)
        select $"{column.Title}: {row.Text(column)}";

    /// <summary>
    /// The table with plain titles, and the frequency that they state. COMSOL has a set of columns for each solution, titled as in
    /// "real(emw.Ex) (V/m) @ freq=1.95", and FEKO writes "Re(Ex)".
    /// </summary>
    private static (TextTable, double?) OneSolution(VolumeInput input, TextTable table)
    {
        static string? SolutionOf(Column column) => column.Title.Split('@', 2) is [_, string solution] ? solution.Trim() : null;
        string[] solutions = [.. table.Columns.Select(SolutionOf).OfType<string>().Distinct()];
        (double Hz, bool CouldBeGHz)?[] found = Array.ConvertAll(solutions, solution => Frequencies.Parse(FrequencyOf().Match(solution).Groups[1].Value));
        bool areFrequencies = found.Length > 0 && found.All(one => one is not null) && found.Distinct().Count() == found.Length;
        if (solutions.Length > 1 && !areFrequencies)
        {
            throw table.Error($"it holds {solutions.Length} solutions, such as {Spelling.Quote(solutions[0])} and {Spelling.Quote(solutions[1])}. Export one.");
        }

        // A lone frequency may lack its unit, so the option overrules it.
        bool isUsed = areFrequencies && (found.Length > 1 || input.WantedFrequencyHz is null);
        int chosen = isUsed ? input.PickFrequency([.. found.Select(one => one!.Value.Hz)]) : 0;
        input.IsFrequencyUnitGuessed = isUsed && found[chosen]!.Value.CouldBeGHz && input.WantedFrequencyHz is null;
        Column Plain(Column column) => column with { Title = Function().Replace(Interface().Replace(column.Title.Split('@')[0].Trim(), ""), "$1 $2") };
        IEnumerable<Column> columns = table.Columns.Where(column => SolutionOf(column) is not { } solution || solution == solutions[chosen]);
        return (table.WithColumns([.. columns.Select(Plain)]), isUsed ? found[chosen]!.Value.Hz : null);
    }

    [GeneratedRegex(@"freq=([0-9.eE+-]{1,30}(?: ?[kMG]?Hz)?)")]
    private static partial Regex FrequencyOf();

    [GeneratedRegex(@"(?<![A-Za-z0-9.])(comp[0-9]{1,3}\.)?(emw|ewfd|ewbe|mf|ec|mef)[0-9]{0,2}\.")]
    private static partial Regex Interface();

    [GeneratedRegex(@"^(re|im|real|imag|abs|mag|arg|phase)\((E[xyz]?)\)", RegexOptions.IgnoreCase)]
    private static partial Regex Function();
}
