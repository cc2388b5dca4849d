using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Points;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>The <c>.fld</c> export of the HFSS field calculator: x, y, z, then the real and imaginary part of each component in turn.</summary>
internal sealed class HfssReader : IVolumeReader
{
    // "Complex Vector" holds "Vector", and so comes first.
    private static readonly string[] Kinds = ["Complex Vector data", "Vector data", "Scalar data", "Complex data"];

    public string Format => "HFSS .fld";

    public bool Recognises(VolumeInput input) => input.HeadLines().Any(line => KindIn(line) is not null || HfssGrid.IsIn(line));

    public Volume Read(VolumeInput input)
    {
        string[] head = input.HeadLines();
        if (head.Any(line => line.StartsWith("NumElems", StringComparison.OrdinalIgnoreCase)))
        {
            throw input.Error("it was exported on geometry, so its points are those of the mesh. Export it with \"Calculate grid points\".");
        }

        string kindLine = head.FirstOrDefault(line => KindIn(line) is not null) ?? throw input.Error(
            "the line that says what it holds, such as 'X, Y, Z, Complex Vector data \"<Ex,Ey,Ez>\"', is missing. Export it again.");
        string? gridLine = head.FirstOrDefault(HfssGrid.IsIn);
        CheckFrame(input, kindLine, gridLine);
        int wanted = IsField(input, kindLine) ? 6 : 1;
        HfssGrid? grid = gridLine is null ? null : HfssGrid.Parse(input, gridLine);
        TextTable table = TextTable.Open(input.Path);
        Column[] columns = [.. table.Columns.Select(column => column with { Title = "" })];
        bool hasPoints = columns.Length == wanted + 3;
        if (!hasPoints && (columns.Length != wanted || grid is null))
        {
            throw table.Error(
                $"the rows have {columns.Length} columns, where this kind of data has {wanted + 3}. Export it again, with the points included.");
        }

        Func<TextRow, long, int, double> position = hasPoints ? (row, _, axis) => row.Number(columns[axis]) : grid!.Positions();
        var points = new PointList(input, table, position, [.. columns[^wanted..].Select(PointValue.Of)], wanted);
        if (!hasPoints && grid!.Counts is var counts && points.Rows != counts[0] * counts[1] * counts[2])
        {
            throw input.Error($"the file is truncated: it has {points.Rows:N0} rows for the {string.Join(" x ", counts)} points on its first line. " +
                "Export or copy it again.");
        }

        input.PowerHint = new PowerHint("the export does not state what was set under Edit Sources");
        Volume volume = points.ToVolume(input, input.LengthUnit(grid?.UnitOf(points.Lines), conventional: "m"));
        IEnumerable<string> titles = table.Titles.Select(line => line.Text).Where(line => KindIn(line) is null && !HfssGrid.IsIn(line));
        return volume with { Sources = Statements.Of(input, titles).Apply([.. volume.Sources]) };
    }

    private static string? KindIn(string line) => Array.Find(Kinds, kind => line.Contains(kind, StringComparison.OrdinalIgnoreCase));

    private static void CheckFrame(VolumeInput input, string kindLine, string? gridLine)
    {
        string coordinates = kindLine[..kindLine.IndexOf(KindIn(kindLine)!, StringComparison.OrdinalIgnoreCase)];
        if (Spelling.Key(coordinates) is var key && (key.Contains("phi", StringComparison.Ordinal) || key.Contains("theta", StringComparison.Ordinal)))
        {
            throw input.Error($"its coordinates are {coordinates.Trim(' ', ',')}, and cubes need Cartesian ones. Export it on a Cartesian grid.");
        }

        if (gridLine?.Split("CS:") is [_, string rest] && rest.Split('"') is [_, string frame, ..] && frame != "Global" && input.Options.MaterialsPaths.Count > 0)
        {
            input.Warn(
                WarningCode.StatementNotUsed,
                $"its points are in the coordinate system {Spelling.Quote(frame)}, and are taken to be in that of the materials. Export both in one.");
        }
    }

    /// <summary>True for complex E, and false for a scalar that gives SAR, which is then settled. Any other expression is refused.</summary>
    private static bool IsField(VolumeInput input, string line)
    {
        string kind = KindIn(line)!;
        string rest = line[(line.IndexOf(kind, StringComparison.OrdinalIgnoreCase) + kind.Length)..];
        string expression = Spelling.OneLine(rest.Trim(' ', '\t', '"', ',', ';')), key = Spelling.Key(expression);
        bool Has(string part) => key.Contains(part, StringComparison.Ordinal);
        bool Names(string field) =>
            Has($"{field}x{field}y{field}z") || key == field || Has($"vector{field}") || Has($"mag{field}") || Has($"{field}field");
        bool isMagnitude = (Has("complexmag") || Has("cmplxmag")) && !Has("scalar");
        ScalarQuantity? scalar = kind switch
        {
            "Scalar data" when Has("sar") && (Has("av") || Has("1g") || Has("10g")) => throw Refusals.AlreadyAveraged(input, $"it holds '{expression}'"),
            "Scalar data" when Has("sar") => ScalarQuantity.Sar,
            "Scalar data" when Quantities.NamesPowerDensity(key) && !Has("surface") => ScalarQuantity.PowerDensity,
            _ when Names("h") || Names("b") => throw Refusals.MagneticField(input, expression),
            "Complex Vector data" when Names("e") => null,
            "Scalar data" when Names("e") && isMagnitude => ScalarQuantity.FieldMagnitude,
            "Vector data" or "Scalar data" when Names("e") => throw Refusals.NoImaginaryPart(input, expression),
            "Scalar data" when input.Options.Quantity is { } given => given,
            _ => throw Refusals.OtherQuantity(input, expression),
        };
        bool isPlain = key.Replace("smooth", "", StringComparison.Ordinal) is "exeyez" or "e" or "localsar" or "volumelossdensity" or "complexmage";
        if (scalar is { } quantity)
        {
            scalar = input.SettleScalar(expression, isPlain ? quantity : null, quantity);
        }

        if (!isPlain && (scalar is null || input.Options.Quantity is null))
        {
            input.Warn(
                WarningCode.QuantityAssumed,
                $"the expression '{expression}' is taken for {(scalar is { } taken ? Quantities.Describe(taken) : "E in V/m")}. " +
                    "Check that it scales nothing.");
        }

        return scalar is null;
    }
}
