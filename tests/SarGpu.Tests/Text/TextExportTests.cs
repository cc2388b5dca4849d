using System.Numerics;
using System.Text;
using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;
using SarGpu.Tests.Formats;

namespace SarGpu.Tests.Text;

/// <summary>The field of <see cref="Imitations"/> as the text exports of CST and HFSS.</summary>
public sealed class TextExportTests : IDisposable
{
    private const string Paired = "ExRe ExIm EyRe EyIm EzRe EzIm";
    private const string GridLine = "Grid Output Min: [-9mm 5.25mm 20.75mm] Max: [15mm 40.25mm 44.75mm] Grid Size: [2mm 2.5mm 1.5mm]";
    private const string FieldLine = "X, Y, Z, Complex Vector data \"<Ex,Ey,Ez>\"";

    private static readonly Grid Grid = Imitations.Grid;

    private static readonly double[][] ZFastestMm =
    [
        .. from i in Enumerable.Range(0, 13) from j in Enumerable.Range(0, 15) from k in Enumerable.Range(0, 17)
           select new[] { -9 + (2.0 * i), 5.25 + (2.5 * j), 20.75 + (1.5 * k) },
    ];

    private static readonly double[][] XFastestMm = [.. ZFastestMm.OrderBy(at => at[2]).ThenBy(at => at[1])];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Paired, "V/m", "x")]
    [InlineData("ExRe EyRe EzRe ExIm EyIm EzIm", "V/m", "x")]
    [InlineData(Paired, "V/m", "z")]
    [InlineData(Paired, "V/m", "descending")]
    [InlineData(Paired, "V/m", "shuffled")]
    [InlineData("SAR", "W/kg", "x")]
    [InlineData("Value", "W/kg", "x")]
    [InlineData("Power_Loss_Density", "W/m^3", "x")]
    public void A_CST_export_gives_the_peaks_in_any_order_of_columns_and_rows(string names, string unit, string order)
    {
        double[][] points = order switch { "x" => XFastestMm, "z" => ZFastestMm, "descending" => [.. Enumerable.Reverse(XFastestMm)], _ => Shuffled() };

        Imitations.AssertPeaks(Average(Write(Cst(names, unit, points))).Succeeded().Json);
    }

    [Fact]
    public void So_does_its_CSV_variant_in_metres_with_decimal_commas_in_UTF_16()
    {
        string header = $"#\"x [m]\";\"y [m]\";\"z [m]\";{string.Join(';', Paired.Split(' ').Select(name => $"\"{name} [V/m]\""))}";
        File.WriteAllLines(
            scratch["e.csv"], [header, .. Rows(Paired, XFastestMm, 1e-3).Select(row => row.Replace(' ', ';').Replace('.', ','))], Encoding.Unicode);

        Imitations.AssertPeaks(Average(scratch["e.csv"]).Succeeded().Json);
    }

    [Theory]
    [InlineData($"{GridLine}\n{FieldLine}", Paired, 1e-3)]
    [InlineData($"{GridLine} Unit: \"mm\" CS: \"Global\"\n{FieldLine}", Paired, 1)]
    [InlineData($"{GridLine} Unit: \"mm\"\n{FieldLine}", Paired, 1e-3)]
    [InlineData(FieldLine, Paired, 1e-3)]
    [InlineData($"{GridLine}\nX, Y, Z, Scalar data \"Local_SAR\"", "SAR", 1e-3)]
    public void An_HFSS_export_gives_the_peaks_whatever_unit_its_rows_are_in(string header, string names, double scale) =>
        Imitations.AssertPeaks(Average(Write([header, .. Rows(names, ZFastestMm, scale)])).Succeeded().Json);

    [Theory]
    [InlineData("Scalar data \"Volume_Loss_Density\"", "Power")]
    [InlineData("Scalar data \"ComplexMag_E\"", "Norm")]
    [InlineData("Complex Vector data \"<Ex,Ey,Ez>\"", Paired)]
    public void So_does_one_of_another_quantity_and_without_its_points(string kind, string names)
    {
        string[] rows = [.. Rows(names, ZFastestMm, 1e-3).Select(row => row.Split(' ', 4)[3])];

        Imitations.AssertPeaks(Average(Write([GridLine, kind, .. rows])).Succeeded().Json);
        Average(Write([GridLine, kind, .. rows[..^(15 * 17)]])).Refused("truncated");
        Average(Write([GridLine, kind, .. rows, rows[0]])).Refused("more rows");
    }

    [Theory]
    [InlineData("% Version: COMSOL 6.2\n% Length unit: mm\n% x y z emw.normE (V/m) @ freq=1.95", "Norm", "")]
    [InlineData("% Version: COMSOL 6.2\n% Length unit: mm\n% x y z emw.Qh (W/m^3) @ 1: freq=1.95 GHz, w=2", "Power", "")]
    [InlineData("% Version: COMSOL 6.2\n% Length unit: mm\n% x y z emw.SAR (W/kg) @ freq=0.9 emw.SAR (W/kg) @ freq=1.95", "Power SAR", "--frequency 1950")]
    [InlineData("# units: mm\nx y z real(Ex) imag(Ex) real(Ey) imag(Ey) real(Ez) imag(Ez)", Paired, "")]
    [InlineData("# units: mm\n# sar unit: mW/kg\nx y z sar", "Power", "")]
    [InlineData("x [mm] y [mm] z [mm] q [W/m^3] SAR [W/kg]", "Norm SAR", "--sar-array SAR")]
    [InlineData("# length unit = mm\nx y z q", "Power", "--quantity power-density")]
    public void A_table_of_points_is_read_by_its_titles_and_header_lines(string header, string names, string options) =>
        Imitations.AssertPeaks(
            Average(Write([header, .. Rows(names, XFastestMm, 1)]), options.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Succeeded().Json);

    [Fact]
    public void Its_own_materials_and_amplitude_are_honoured()
    {
        // As rms values the numbers give twice the SAR, and the materials halve it again.
        string[] lines =
        [
            "# amplitude: rms",
            $"x[mm] y[mm] z[mm] {Paired} conductivity[mS/m] density[g/cm3]",
            .. Rows(Paired, XFastestMm, 1).Select(row => $"{row} 700 1"),
        ];

        Imitations.AssertPeaks(Sargpu.Json("average", Write(lines), "--backend", "cpu"));
    }

    [Theory]
    [InlineData("# scale factor: 1000", Paired, "statement-not-used")]
    [InlineData("# E field, rms values", Paired, "statement-not-used")]
    [InlineData("# Averaged over 10 g", "SAR", "sar-assumed-local")]
    public void A_header_line_that_is_not_used_is_named(string line, string names, string code) => Assert.Contains(
        code, Average(Write([line, .. Cst(names, names == "SAR" ? "W/kg" : "V/m", XFastestMm)], "point.txt")).Succeeded().Json.Texts("warning_codes"));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_export_larger_than_the_budget_goes_through_a_temporary_file(bool shuffled)
    {
        const int BudgetBytes = 600_000;
        using var opened = VolumeFiles.Open(
            [Write(Cst(Paired, "V/m", shuffled ? Shuffled() : ZFastestMm))], new ReaderOptions { MemoryBytes = BudgetBytes });
        float[] ez = ((FieldSource)opened.Volumes[0].Sources[0]).Components[2].Values(Grid.Bounds);

        Assert.Equal(ZFastestMm.SelectMany(at => new[] { (float)Value("EzRe", at), (float)Value("EzIm", at) }), ez, (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Theory]
    [InlineData("HxRe HxIm HyRe HyIm HzRe HzIm", "A/m", "e.txt", "magnetic field")]
    [InlineData("Ex Ey Ez", "V/m", "e.txt", "no imaginary part")]
    [InlineData("Electric_Energy_Density", "J/m^3", "e.txt", "cannot be computed")]
    [InlineData("SAR", "W/kg", "SAR (f=447) [AC1] (10g).txt", "already averaged")]
    public void A_CST_export_of_the_wrong_thing_is_refused(string names, string unit, string name, string expected) =>
        Average(Write(Cst(names, unit, XFastestMm), name)).Refused(name, expected);

    [Theory]
    [InlineData("Complex Vector data \"<Hx,Hy,Hz>\"", "magnetic field")]
    [InlineData("Vector data \"Vector_E\"", "no imaginary part")]
    [InlineData("Scalar data \"Mag_E\"", "no imaginary part")]
    [InlineData("Scalar data \"Average_SAR\"", "already averaged")]
    [InlineData("Complex Vector data \"<JVx,JVy,JVz>\"", "cannot be computed")]
    [InlineData("Complex Vector data \"<Ex,Ey,Ez>\"\nNumElems 12", "on geometry")]
    public void An_HFSS_export_of_the_wrong_thing_is_refused(string line, string expected) =>
        Average(Write([GridLine, $"X, Y, Z, {line}", .. Rows(Paired, ZFastestMm, 1e-3)])).Refused("e.txt", expected);

    [Fact]
    public void Lost_repeated_and_broken_rows_are_refused()
    {
        string[] cst = Cst(Paired, "V/m", XFastestMm), hfss = [GridLine, FieldLine, .. Rows(Paired, ZFastestMm, 1e-3)];

        Average(Write(cst[..^1])).Refused("3,314 rows", "truncated");
        Average(Write([.. cst[..^1], cst[5]])).Refused("line 3317", "twice");
        Average(Write([.. cst[..^1], cst[^1][..60]])).Refused("line 3317", "cells");
        Average(Write(hfss[..^(15 * 17)])).Refused("truncated", "x = 0.013 m");
        Average(Write([GridLine.Replace("2mm", "3mm"), .. hfss[1..]])).Refused("do not match the grid");
    }

    [Fact]
    public void A_point_without_a_solution_is_never_taken_for_zero() =>
        Average(Write([GridLine, FieldLine, "-0.009 0.00525 0.02075 Nan Nan Nan Nan Nan Nan", .. Rows(Paired, ZFastestMm[1..], 1e-3)]))
            .Refused("e.txt", "NaN");

    [SkippableFact]
    public void A_real_HFSS_export_is_read_as_NumPy_reads_it()
    {
        string path = Needs.Shared("data/public/ansys_rfgun_2856MHz_E.dat");
        const string Script = "print(json.dumps({'ez': np.loadtxt(sys.argv[1], skiprows=2)[:, 7:].ravel().tolist()}))";
        double[] expected = Python.Run(Script, path).Json.Numbers("ez");
        using var opened = VolumeFiles.Open([path]);
        (Grid grid, var field) = (opened.Volumes[0].Grid, (FieldSource)opened.Volumes[0].Sources[0]);

        Assert.Equal(new Box(0, 3, 0, 3, 0, 457), grid.Bounds);
        Assert.Equal(0.114, grid.Z.CentreM(456), 1e-12);
        Assert.Equal(Amplitude.Peak, field.Amplitude);
        Assert.Equal(expected.Select(value => (float)value), field.Components[2].Values(grid.Bounds));
    }

    private static Outcome Average(string path, params string[] options) =>
        Sargpu.Run(["average", path, "--density", "1000", "--conductivity", "1.4", "--backend", "cpu", "--json", .. options]);

    private static double[][] Shuffled()
    {
        double[][] points = [.. ZFastestMm];
        new Random(6).Shuffle(points);
        return points;
    }

    private static double Value(string name, double[] at)
    {
        Complex Component(int axis) => Imitations.Field(axis, at[0], at[1], at[2]);
        return name == "Norm" ? Math.Sqrt(Value("Power", at) * 2 / 1.4)
            : name is [_, >= 'x' and <= 'z', ..]
            ? name.EndsWith("Im", StringComparison.Ordinal) ? Component(name[1] - 'x').Imaginary : Component(name[1] - 'x').Real
            : 1.4 / 2 * Enumerable.Range(0, 3).Sum(axis => Math.Pow(Component(axis).Magnitude, 2)) / (name.StartsWith('P') ? 1 : 1000);
    }

    private static IEnumerable<string> Rows(string names, double[][] pointsMm, double scale) => pointsMm.Select(at =>
        string.Join(' ', at.Select(mm => $"{mm * scale:G8}").Concat(names.Split(' ').Select(name => $"{Value(name, at):0.0000000e+00}"))));

    private static string[] Cst(string names, string unit, double[][] pointsMm)
    {
        static string Padded(IEnumerable<string> cells) => string.Concat(cells.Select(cell => $" {cell,16}"));
        string header = Padded(["x [mm]", "y [mm]", "z [mm]", .. names.Split(' ').Select(name => $"{name.Replace('_', ' ')} [{unit}]")]);
        return [header, new string('-', header.Length), .. Rows(names, pointsMm, 1).Select(row => Padded(row.Split(' ')))];
    }

    private string Write(string[] lines, string name = "e.txt")
    {
        File.WriteAllText(scratch[name], string.Join("\r\n", lines) + "\r\n");
        return scratch[name];
    }
}
