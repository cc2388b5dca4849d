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

        bool isField = IsField(input, head.FirstOrDefault(line => KindIn(line) is not null)
            ?? throw input.Error(
                "the line that says what it holds, such as 'X, Y, Z, Complex Vector data \"<Ex,Ey,Ez>\"', is missing. Export it again."));
        TextTable table = TextTable.Open(input.Path);
        int wanted = isField ? 9 : 4;
        if (table.Columns.Count != wanted)
        {
            throw table.Error(
                $"the rows have {table.Columns.Count} columns, where this kind of data has {wanted}. Export it again, with the points included.");
        }

        Column[] columns = [.. table.Columns.Select(column => column with { Title = "" })];
        var points = new PointList(input, table, columns[..3], columns[3..]);
        string? stated = head.FirstOrDefault(HfssGrid.IsIn) is { } line ? HfssGrid.Parse(input, line).UnitOf(points.Lines) : null;
        return points.ToVolume(input, input.LengthUnit(stated, conventional: "m"));
    }

    private static string? KindIn(string line) => Array.Find(Kinds, kind => line.Contains(kind, StringComparison.OrdinalIgnoreCase));

    /// <summary>True for complex E and false for local SAR; any other expression is refused.</summary>
    private static bool IsField(VolumeInput input, string line)
    {
        string kind = KindIn(line)!;
        string rest = line[(line.IndexOf(kind, StringComparison.OrdinalIgnoreCase) + kind.Length)..];
        string expression = Spelling.OneLine(rest.Trim(' ', '\t', '"', ',', ';')), key = Spelling.Key(expression);
        bool Has(string part) => key.Contains(part, StringComparison.Ordinal);
        bool Names(string field) =>
            Has($"{field}x{field}y{field}z") || key == field || Has($"vector{field}") || Has($"mag{field}") || Has($"{field}field");
        bool isField = kind switch
        {
            "Scalar data" when Has("sar") && (Has("av") || Has("1g") || Has("10g")) => throw Refusals.AlreadyAveraged(input, $"it holds '{expression}'"),
            "Scalar data" when Has("sar") => false,
            _ when Names("h") || Names("b") => throw Refusals.MagneticField(input, expression),
            "Complex Vector data" when Names("e") => true,
            "Vector data" or "Scalar data" when Names("e") => throw Refusals.NoImaginaryPart(input, expression),
            _ => throw Refusals.OtherQuantity(input, expression),
        };
        if (key is not ("exeyez" or "smoothexeyez" or "e" or "localsar" or "smoothlocalsar"))
        {
            input.Warn(
                WarningCode.QuantityAssumed,
                $"the expression '{expression}' is taken for {(isField ? "E in V/m" : "local SAR in W/kg")}.");
        }

        return isField;
    }
}
