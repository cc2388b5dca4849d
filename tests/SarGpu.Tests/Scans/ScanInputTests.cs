using System.Globalization;
using System.Text;
using System.Text.Json;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

public sealed class ScanInputTests : IDisposable
{
    private static readonly string Sample = Path.Combine(SampleFolder, "1950_zoom.csv");
    private static readonly string[] Lines = File.ReadAllLines(Sample);
    private static readonly double Clean = Peak(Sample);

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Fact]
    public void A_scan_saved_in_every_combination_of_ways_gives_the_result_of_the_clean_file()
    {
        Encoding[] encodings =
        [
            new UTF8Encoding(false), new UTF8Encoding(true), Encoding.Unicode, new UnicodeEncoding(bigEndian: true, byteOrderMark: false),
            CodePagesEncodingProvider.Instance.GetEncoding(1252), CodePagesEncodingProvider.Instance.GetEncoding(932),
        ];
        foreach (var (encoding, separator, ways) in from e in encodings from s in ",;\t " from ways in Enumerable.Range(0, 16) select (e, s, ways))
        {
            File.WriteAllText(lab["saved.txt"],
                Saved(separator, decimalComma: (ways & 1) > 0, titles: (ways & 2) > 0, reordered: (ways & 4) > 0, units: (ways & 8) > 0), encoding);

            Close.Relative(Clean, Peak(lab["saved.txt"]), 1e-12, $"{encoding.WebName}, '{separator}', ways {ways}");
        }
    }

    [Fact]
    public void Positions_that_jitter_still_make_a_grid()
    {
        var random = new Random(5);
        string Jittered(string line) =>
            string.Join(',', line.Split(',').Select((cell, i) => Parse(cell) + (i < 3 ? 0.08 * (random.NextDouble() - 0.5) : 0)));

        Close.Relative(Clean, Peak(lab.Write([Lines[0], .. Lines.Skip(1).Select(Jittered)])), 3e-3);
    }

    [Fact]
    public void A_header_without_units_is_asked_about()
    {
        string path = lab.Write(["x,y,z,SAR", .. Lines.Skip(1)]);

        Sargpu.Run("scan", path).Refused(path, "line 1", "--length-unit");
        Assert.Equal(Clean, Peak(path, "--length-unit", "mm"));
        Sargpu.Run("scan", path, "--length-unit", "m").Refused(path, "unit of length");
    }

    [Theory]
    [InlineData(5, null, "line 4: the point (-14.5, -17, 19) mm, next to this one, is missing")]
    [InlineData(9, "-14.5,-17,4,0.3", "line 9: the point (-14.5, -17, 4) mm repeats line 2")]
    [InlineData(7, "-14.5,-71,29,0.05", "line 7: no other point has y = -71")]
    [InlineData(7, "-14.5,-17,29,-0.05", "line 7: the SAR is negative")]
    [InlineData(7, "-14.5,-17,29,--", "line 7: \"--\"")]
    [InlineData(7, "-14.5,-17,-29,0.05", "line 7: z is negative")]
    [InlineData(1, "x_mm,y_mm,z_mm,sSAR10g", "already averaged")]
    [InlineData(1, "x_mm,y_mm,z_mm,SAR (1 g)", "already averaged")]
    [InlineData(1, "x_mm,y_mm,z_mm,SAR (dB)", "the unit of")]
    public void A_faulty_line_is_named(int line, string? replacement, string expected)
    {
        string path = lab.Write(Lines.Select((text, i) => i + 1 == line ? replacement : text).OfType<string>());

        Sargpu.Run("scan", path).Refused(path, expected);
    }

    [Theory]
    [InlineData(7, 1, "too few to extrapolate")]
    [InlineData(7, 3, "too few to extrapolate")]
    [InlineData(7, 4, "17 mm deep, but a 10 g cube")]
    [InlineData(5, 7, "20 by 20 mm")]
    public void A_scan_too_small_for_the_job_is_refused(int points, int depths, string expected) =>
        Sargpu.Run("scan", lab.Scan(Spot(0, 0, 1), Around(0, 5, points), Around(0, 5, points), Steps(2, 5, depths))).Refused(".csv", expected);

    [Theory]
    [InlineData(0, 8, 5, "2450", null)]
    [InlineData(0, 9, 5, "2450", "lateral steps of 9 mm are too coarse")]
    [InlineData(0, 5, 2, "5800", "lateral steps of 5 mm are too coarse")]
    [InlineData(0, 4, 3, "5800", "steps in depth are too coarse")]
    [InlineData(0, 4, 2, "5800", null)]
    [InlineData(8, 4, 5, "2450", "the best 10 g cube touches the side")]
    public void Doubtful_scans_are_warned_of(double peakX, double step, double depthStep, string megahertz, string? expected)
    {
        string path = lab.Scan(Spot(peakX, 0, 1), Around(0, step, 9), Around(0, step, 9), Steps(2, depthStep, 12));
        string[] warnings = Sargpu.Json("scan", path, "--frequency", megahertz).Texts("warnings");

        Assert.Equal(expected is null ? 0 : 1, warnings.Length);
        Assert.All(warnings, warning => Assert.Contains(expected, warning, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("japan", 0, 10, 1.0, 2)]
    [InlineData("fcc", 1, 1, 1.9691, 1.6)]
    [InlineData("fcc --region limbs", 0, 10, 1.0, 4)]
    [InlineData("ised --exposure occupational", 0, 1, 1.9691, 8)]
    [InlineData("icnirp --power 0.5 --source-power 0.2", 1, 10, 2.5, 2)]
    public void A_limit_gives_a_margin_and_the_exit_status(string limit, int status, double massG, double peakWKg, double limitWKg)
    {
        JsonElement json = Sargpu.Run(["scan", Sample, "--json", "--mass", "2", "--limit", .. limit.Split(' ')]).Exited(status).Json;

        Assert.Equal(massG, json.Number("limit.mass_g"));
        Assert.Equal(10 * Math.Log10(limitWKg / peakWKg), json.Number("limit.margin_db"), 0.05);
    }

    private static double Peak(string path, params string[] options) =>
        Sargpu.Json(["scan", path, "--mass", "1", .. options]).Number("averages.0.peak_sar_w_kg");

    private static double Parse(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static string Saved(char separator, bool decimalComma, bool titles, bool reordered, bool units)
    {
        string[] header = units ? ["X [mm]", "y (m)", "Z [cm]", "SAR (mW/g)"] : Lines[0].Split(',');
        double[] scales = units ? [1, 1e-3, 0.1, 1] : [1, 1, 1, 1];
        string Cell(string clean, int column) =>
            (Parse(clean) * scales[column]).ToString("G10", CultureInfo.InvariantCulture) is var text && !decimalComma ? text
            : separator == ',' ? $"\"{text.Replace('.', ',')}\"" : text.Replace('.', ',');
        string Join(string[] cells) => string.Join(separator, reordered ? [cells[3], cells[2].ToUpperInvariant(), cells[0], cells[1]] : cells);
        string[] rows = [.. Lines.Skip(1).Select(line => Join([.. line.Split(',').Select(Cell)]))];
        return titles
            ? $"Zoom scan 3, Müller’s bench, 頭部ファントム\r\nFrequency{separator}1950\r\n\r\n"
                + $"{Join(header)}\r\n{string.Join($"\r\n{new string(separator, 3)}\r\n", rows)}\r\n\r\n"
            : $"{Join(header)}\n{string.Join('\n', rows)}";
    }
}
