using System.Text.Json;
using MathNet.Numerics.Distributions;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Scans;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

public sealed class ScanAccuracyTests : IDisposable
{
    private const double A = 20;

    /// <summary>The test functions, with their integrals over the centred 1 g and 10 g cubes by Gauss-Legendre quadrature.</summary>
    private static readonly (Sar Sar, double Sar1g, double Sar10g)[] Functions =
    [
        ((x, y, z) => Math.Exp(-z / (2 * A)) * Math.Pow(Math.Cos(Math.PI * double.Hypot(x, y) / (10 * A)), 2), 0.881165, 0.758551),
        ((x, y, z) => Math.Exp(-z / A) * (3 - Math.Exp(-2 * z / A)) * A * A / ((A * A) + (x * x)) * Math.Pow(Math.Cos(Math.PI * y / (6 * A)), 2),
            1.795608, 1.375166),
        ((x, y, z) => A * A / ((A * A / 4) + (x * x) + (y * y)) * (Math.Exp(-2 * z / A) + (A * A / (2 * Math.Pow(A + (2 * z), 2)))), 3.048568, 1.385070),
    ];

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Theory]
    [InlineData(5, 7, 0.01)]
    [InlineData(8, 7, 0.03)]
    [InlineData(8, 5, 0.03)]
    public void The_test_functions_meet_their_integrals_wherever_the_peak_lies_between_the_points(double step, int points, double tolerance)
    {
        double[] offsets = [0, 0.2, 0.35, 0.5];
        var cases = from f in Functions from dx in offsets from dy in offsets from first in new[] { 2, 5 } select (f, dx, dy, first);
        foreach (var (function, dx, dy, first) in cases)
        {
            double[] xs = Around(dx * step, step, points), ys = Around(-dy * step, step, points), zs = Steps(first, 5, 7);
            ScanPeaks result = ScanPeaks.Of(
                new Scan("f", xs, ys, zs, [.. from x in xs from y in ys from z in zs select function.Sar(x, y, z)]), [0.001, 0.01]);

            Close.Relative(function.Sar1g, result.Cubes[0].SarWKg, tolerance, $"1 g at {dx}, {dy}, {first}");
            Close.Relative(function.Sar10g, result.Cubes[1].SarWKg, tolerance, $"10 g at {dx}, {dy}, {first}");
        }
    }

    [Theory]
    [InlineData(new[] { 1.4, 2.8, 4.8, 7.5, 11.3, 16.7, 24.2 })]
    [InlineData(new[] { 0.0, 4, 8, 12, 16, 20, 24 })]
    public void A_shuffled_scan_gives_the_peak_its_place_and_the_surface_value(double[] depths)
    {
        Sar spot = Spot(12.3, -4.1, 0.9);
        string[] rows = [.. Rows(spot, Around(10, 5, 8), Around(-5, 4, 9), depths)];
        new Random(1).Shuffle(rows);
        JsonElement json = Sargpu.Json("scan", lab.Write([Header, .. rows]));

        Close.Relative(CubeMean(spot, 12.3, -4.1, 10), json.Number("averages.0.peak_sar_w_kg"), 2e-3);
        Close.Relative(0.9, json.Number("averages.1.peak_sar_w_kg"), 2e-3);
        Close.Relative(spot(12.3, -4.1, 0), json.Number("peak_local_sar_w_kg"), 2e-3);
        Assert.Equal([12.3, -4.1, Side10gMm / 2], json.Numbers("averages.1.position_mm"), (a, b) => Math.Abs(a - b) <= 0.26);
        Assert.Empty(json.Texts("warnings"));
    }

    [Theory]
    [InlineData("1950_zoom.csv", 1.9691, 1.0)]
    [InlineData("2450_zoom.csv", 1.7536, 0.8)]
    public void Two_percent_of_noise_on_every_reading_leaves_an_rms_error_below_two_and_a_half(string name, double sar1g, double sar10g)
    {
        Scan clean = ScanReader.Read(Path.Combine(SampleFolder, name), new ScanOptions());
        var random = new Random(62209);
        ScanPeaks[] results = [.. Enumerable.Range(0, 200).Select(_ =>
            ScanPeaks.Of(clean with { SarWKg = Array.ConvertAll(clean.SarWKg, sar => sar * Normal.Sample(random, 1, 0.02)) }, [0.001, 0.01]))];

        Assert.InRange(Math.Sqrt(results.Average(result => Math.Pow((result.Cubes[0].SarWKg / sar1g) - 1, 2))), 0.001, 0.025);
        Assert.InRange(Math.Sqrt(results.Average(result => Math.Pow((result.Cubes[1].SarWKg / sar10g) - 1, 2))), 0.001, 0.025);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(3)]
    public void Zeros_and_readings_at_the_noise_floor_are_ordinary(double decayMm)
    {
        const double FloorWKg = 0.0012;
        double Weak(double x, double y, double z) => 0.5 * Math.Exp((-((x * x) + (y * y)) / 128) - (z / decayMm));
        var random = new Random(3);
        Sar[] probes =
        [
            (x, y, z) => Weak(x, y, z) < FloorWKg ? 0 : Weak(x, y, z),
            (x, y, z) => Math.Max(FloorWKg, Weak(x, y, z)),
            (x, y, z) => Math.Max(0, Weak(x, y, z) + Normal.Sample(random, 0, FloorWKg / 2)),
        ];
        foreach (Sar probe in probes)
        {
            JsonElement json = Sargpu.Json("scan", lab.Scan(probe, Around(1, 4, 15), Around(2, 4, 15), Steps(2, 2, 16)));

            Close.Relative(CubeMean(Weak, 0, 0, 10), json.Number("averages.0.peak_sar_w_kg"), 0.015);
            Close.Relative(CubeMean(Weak, 0, 0, Side10gMm), json.Number("averages.1.peak_sar_w_kg"), 0.025);
        }
    }

    [Fact]
    public void A_scan_of_zeros_gives_zero() =>
        Assert.Equal(0, Sargpu.Json("scan", lab.Scan((_, _, _) => 0, Around(0, 5, 7), Around(0, 5, 7), Depths), "--limit", "fcc")
            .Number("averages.1.peak_sar_w_kg"));

    [Fact]
    public void Nulls_between_interference_fringes_do_not_make_the_splines_ring()
    {
        Sar fringes = (x, y, z) => Math.Exp((-((x * x) + (y * y)) / 800) - (z / 12)) * Math.Pow(Math.Cos(Math.PI * x / 30), 2);
        JsonElement json = Sargpu.Json("scan", lab.Scan(fringes, Around(0, 5, 11), Around(2, 5, 7), Depths));

        Close.Relative(CubeMean(fringes, 0, 0, 10), json.Number("averages.0.peak_sar_w_kg"), 0.015);
        Close.Relative(CubeMean(fringes, 0, 0, Side10gMm), json.Number("averages.1.peak_sar_w_kg"), 0.015);
    }

    [Fact]
    public void The_sample_study_meets_the_full_solution()
    {
        AssertStudy(Path.Combine(SampleFolder, "study.toml"), "1", 1.9691, 1.7536, 3.1488);
        AssertStudy(Path.Combine(SampleFolder, "study.toml"), "10", 1.0, 0.8, 1.5915);
    }

    [SkippableTheory]
    [InlineData("overlap")]
    [InlineData("weak-wlan")]
    public void The_simulated_measurements_meet_the_full_solution(string name)
    {
        string folder = Needs.Shared($"data/scans/{name}"), study = Path.Combine(folder, "study.toml");
        var expected = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")));
        foreach (string mass in new[] { "1", "10" })
        {
            AssertStudy(
                study, mass, expected.Number($"bands.1950.{mass}g"), expected.Number($"bands.2450.{mass}g"), expected.Number($"together.{mass}g"));
        }

        JsonElement json = Sargpu.Json("multiband", study);
        Close.Relative(expected.Number("summed_area_peak_over_largest_single"), Method(json, 2).Number("area_peak_ratio"), 0.01);
        Assert.Equal(name == "weak-wlan", Applies(json, 2));
        if (Applies(json, 2))
        {
            Close.Relative(0.45, Method(json, 1).Number("sar_w_kg"), 0.015);
            Close.Relative(0.43, Method(json, 2).Number("sar_w_kg"), 0.015);
        }
    }

    [SkippableFact]
    public void Dipoles_in_other_places_meet_the_exact_solution_for_a_half_space()
    {
        Python.Need("scipy");
        string script = Path.Combine(Needs.RepositoryRoot, "tests", "SarGpu.Tests", "Scans", "half_space.py");
        JsonElement studies = Processes.Run(Python.Executable, script, lab[""], "5", "1950:7", "2450:10", "5800:10").Succeeded().Json;
        foreach (var (study, mass) in from study in studies.EnumerateArray() from mass in new[] { "1", "10" } select (study, mass))
        {
            double[] peaks = study.Numbers($"{mass}g");
            AssertStudy($"{study.Text("name")}.toml", mass, peaks[0], peaks[1], peaks[2]);
        }
    }

    private static void AssertStudy(string path, string mass, double first, double second, double together)
    {
        JsonElement json = Sargpu.Json("multiband", path, "--mass", mass);

        Close.Relative(first, json.Number("bands.0.sar_w_kg"), 0.015, "first zoom scan");
        Close.Relative(second, json.Number("bands.1.sar_w_kg"), 0.015, "second zoom scan");
        Close.Relative(together, Method(json, 3).Number("sar_w_kg"), 0.02, "method 3");
        Close.Relative(together, Method(json, 4).Number("sar_w_kg"), 0.015, "method 4");
        Assert.InRange(Method(json, 3).Number("uncertainty_w_kg"), Math.Abs(Method(json, 3).Number("sar_w_kg") - together), 0.1 * together);
    }
}
