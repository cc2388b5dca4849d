using System.Globalization;
using System.Numerics;
using System.Text;
using CsCheck;
using SarGpu.Formats.Text;

namespace SarGpu.Tests.Text;

public sealed class TextTableTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("name,x_mm,sar_w_kg\nbeam 1,-1.5,0.25\nb,2,3e-2\n")]
    [InlineData("Run 5 of 2024, lab A\r\nFrequency,1950\r\n\r\nName,X [mm],SAR (mW/g),,\r\n,,,\r\nbeam 1,-1.5,0.25,,\r\n\r\nb,2,0.03")]
    [InlineData("sep=;\nSAR (W/kg);name;x (m)\n0,25;beam 1;-0,0015\n0,03;b;2,0E-03\n")]
    [InlineData("name\t\tx\t\tsar\r\t\t[cm]\t\tmW/kg\rbeam 1\t\t-0,15\t\t250\rb\t\t0,2\t\t30\r")]
    [InlineData("# made by a script\n# name x [mm]  SAR [W/kg]\n--------\n \"beam 1\"  -1,5 0,25\n# a note\nb \t 2   0,03\n")]
    [InlineData("\"name\",\"x\n(mm)\",\"sar\"\n\"beam 1\",\"\u22121,5\",\"0,25\"\nb , ２ ,\u00A00.03\n")]
    [InlineData("name,x [mm],sar_w_kg\n,mm,W/kg\nbeam 1,-1.5,0.25\nb,2,0.03\n")]
    [InlineData(",name,x/mm,sar\n0,beam 1,-1.5,.25\n1,b,+2.,0.03\n")]
    public void A_table_reads_the_same_however_it_is_laid_out(string text)
    {
        TextTable table = Open(text);
        Column name = table.Require("name"), x = table.Require(Units.LengthMm, "x"), sar = table.Require(Units.SarWKg, "sar");

        Assert.Equal(
            [("beam 1", -1.5, 0.25), ("b", 2, 0.03)],
            table.Rows().Select(row => (row.Text(name), Math.Round(row.Number(x), 12), Math.Round(row.Number(sar), 12))));
    }

    [Theory]
    [InlineData(65001, false, "頭部 é")]
    [InlineData(65001, true, "頭部 é")]
    [InlineData(1200, true, "頭部 é")]
    [InlineData(1201, true, "頭部 é")]
    [InlineData(1200, false, "頭部 é")]
    [InlineData(1201, false, "頭部 é")]
    [InlineData(1252, false, "Müller’s tête")]
    [InlineData(1252, false, "l’os µ³")]
    [InlineData(932, false, "筋肉")]
    [InlineData(932, false, "ビーム表")]
    public void Names_survive_every_encoding(int codePage, bool mark, string name)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllBytes(scratch["t.csv"], [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes($"name,value\n{name},1\n")]);
        TextTable table = TextTable.Open(scratch["t.csv"]);

        Assert.Equal(name, table.Rows().Single().Text(table.Require("name")));
    }

    [Theory]
    [InlineData("1,0.1-0.2j\n0.1+0.2j,2\n")]
    [InlineData("Covariance of run 3\n (1.0e+00+0.0e+00j)  (1.0e-01-2.0e-01j)\n (1.0e-01+2.0e-01j)  (2.0e+00+0.0e+00j)\n")]
    [InlineData(";1;0,1 - 0,2i\n;0,1+0,2i;2\n")]
    public void A_complex_matrix_needs_no_header(string text)
    {
        TextTable table = Open(text);

        Assert.False(table.HasHeader);
        Assert.Equal([1, new(0.1, -0.2), new Complex(0.1, 0.2), 2], table.Rows().SelectMany(row => table.Columns.Select(row.Complex)));
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("a,x\n", "no rows of numbers")]
    [InlineData("a,b\n1,2\n", "line 1: there is no column \"x\"")]
    [InlineData("1,2\n3,4\n", "line 1: there is no header")]
    [InlineData("x [furlong],b\n1,2\n", "line 1: the unit of")]
    [InlineData("x_mm,b\nm,mm\n1,2\n", "two different units")]
    [InlineData("x,a\n1,2\n#N/A,#N/A\n", "line 3: \"#N/A\"")]
    [InlineData("x_mm,X (m)\n1,2\n", "could both be")]
    [InlineData("x,a,b\noops,?,2\n1,2,3\n4,5,6\n", "line 2: \"oops\" in column \"x\"")]
    [InlineData("x,a\n1,2\n\n,4\n", "line 4: column \"x\" is empty")]
    [InlineData("x,a\n1,2\nNaN,4\n", "line 3: \"NaN\"")]
    [InlineData("x,a,b\n1,5,2,5,3,5\n", "line 2: the row has 6 cells")]
    [InlineData("x\ta\n1,040\t2\n", "thousands separator")]
    [InlineData("x;a\n1.040;2,5\n", "thousands separator")]
    [InlineData("x,a\n1,2\n\"3,4\n", "line 3: a quotation mark")]
    [InlineData("x,a\n1,2\n3,4\n5,6\n7,8\n", "line 5: the table has more than the limit of 3 rows")]
    public void A_fault_or_an_ambiguity_is_named_with_its_line(string text, string expected)
    {
        InputException error = Assert.Throws<InputException>(() =>
        {
            TextTable table = Open(text);
            Column x = table.Require(Units.LengthMm, "x");
            return table.Rows(3).Sum(row => row.Number(x));
        });

        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
        Assert.StartsWith(scratch["t.csv"], error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Numbers_are_rounded_as_the_runtime_rounds_them() =>
        Gen.Select(Gen.Double[-10, 10], Gen.Int[-40, 40], Gen.Int[0, 4].Select(i => new[] { "R", "E6", "E14", "F3", "G5" }[i])).Sample(
            (mantissa, exponent, format) =>
            {
                string text = (mantissa * Math.Pow(10, exponent)).ToString(format, CultureInfo.InvariantCulture);
                return Numbers.TryReal(text, out double value) && value == double.Parse(text, CultureInfo.InvariantCulture);
            },
            seed: "0N0XIzNsQ0O2", iter: 5000, threads: 1);

    [Fact]
    public void Blanks_cut_a_line_of_any_length_as_the_runtime_cuts_it() =>
        Gen.Int[0, 3].Select(i => "1- \t"[i]).Array[0, 70].Select(chars => new string(chars)).Sample(
            line => Cells.Split(line, ' ').SequenceEqual(line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)),
            seed: "0N0XIzNsQ0O2", iter: 2000, threads: 1);

    [Fact]
    public void Written_text_cannot_become_a_formula_and_numbers_stay_numbers()
    {
        var output = new StringWriter();
        CsvWriter.Write(output, ["name", "value"], [["=1+1", -0.5], [" @a, \"b\"", true], ["a;-2"]]);

        Assert.Equal("name,value\n'=1+1,-0.5\n\" '@a, \"\"b\"\"\",true\na;'-2,\n", output.ToString().ReplaceLineEndings("\n"));
    }

    private TextTable Open(string text)
    {
        File.WriteAllText(scratch["t.csv"], text);
        return TextTable.Open(scratch["t.csv"]);
    }
}
