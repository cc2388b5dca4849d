using System.Text.Json;

namespace SarGpu.Tests.Scans;

/// <summary>A distribution in closed form, with lengths in millimetres.</summary>
internal delegate double Sar(double x, double y, double z);

/// <summary>Measures closed-form distributions into scan files, and runs studies on them.</summary>
internal sealed class Lab : IDisposable
{
    public const string Header = "x_mm,y_mm,z_mm,sar_w_kg";
    public const double Side10gMm = 21.5443469;

    private readonly Scratch scratch = new();
    private int files;

    public static string SampleFolder { get; } = Path.Combine(Needs.RepositoryRoot, "data", "study");

    public static double[] Depths { get; } = Steps(2, 5, 7);

    public string this[string name] => scratch[name];

    public static double[] Steps(double first, double step, int count) => [.. Enumerable.Range(0, count).Select(i => first + (i * step))];

    public static double[] Around(double centre, double step, int count) => Steps(centre - (step * (count - 1) / 2), step, count);

    /// <summary>A Gaussian hot spot whose best 10 g cube averages <paramref name="sar10g"/>.</summary>
    public static Sar Spot(double x0, double y0, double sar10g, double sigma = 12)
    {
        double Shape(double x, double y, double z) => Math.Exp((-((x * x) + (y * y)) / (2 * sigma * sigma)) - (z / 12));
        double scale = sar10g / CubeMean(Shape, 0, 0, Side10gMm);
        return (x, y, z) => scale * Shape(x - x0, y - y0, z);
    }

    /// <summary>The average over a cube on the surface, by Simpson's rule.</summary>
    public static double CubeMean(Sar sar, double x0, double y0, double side)
    {
        const int Intervals = 20;
        (double At, double Weight)[] rule =
            [.. Enumerable.Range(0, Intervals + 1).Select(
                i => (side * i / Intervals, (i % Intervals == 0 ? 1 : 2 + (2 * (i % 2))) / (3.0 * Intervals)))];
        return rule.Sum(a => rule.Sum(b => rule.Sum(c => a.Weight * b.Weight * c.Weight * sar(x0 + a.At - (side / 2), y0 + b.At - (side / 2), c.At))));
    }

    public static IEnumerable<string> Rows(Func<double, double, double, string> cells, double[] xs, double[] ys, double[] zs) =>
        from x in xs from y in ys from z in zs select $"{x},{y},{z},{cells(x, y, z)}";

    public static IEnumerable<string> Rows(Sar sar, double[] xs, double[] ys, double[] zs) => Rows((x, y, z) => $"{sar(x, y, z):R}", xs, ys, zs);

    public static JsonElement Method(JsonElement result, int method) => result.At($"methods.{method - 1}");

    public static bool Applies(JsonElement result, int method) => Method(result, method).At("applicable").GetBoolean();

    public string Write(IEnumerable<string> lines, string extension = "csv")
    {
        string path = scratch[$"file{++files}.{extension}"];
        File.WriteAllLines(path, lines);
        return path;
    }

    public string Scan(Sar sar, double[] xs, double[] ys, double[] zs) => Write([Header, .. Rows(sar, xs, ys, zs)]);

    // These three give a line of a study.
    public string Area(Sar sar, double x0 = 0, double step = 10) => $"area = '{Scan(sar, Around(x0, step, 11), Around(0, step, 7), [2])}'\n";

    public string Zoom(Sar sar, double x0, double y0 = 0) => $"zoom = '{Scan(sar, Around(x0, 5, 7), Around(y0, 5, 7), Depths)}'\n";

    public string Volume(Sar sar, double x0 = 0, int points = 13) => $"volume = '{Scan(sar, Around(x0, 5, points), Around(0, 5, 9), Depths)}'\n";

    public Outcome Multiband(string study, params string[] options) => Sargpu.Run(["multiband", Write([study], "toml"), .. options]);

    /// <summary>The JSON of a study that is not refused, whatever its verdict.</summary>
    public JsonElement Assess(string study, params string[] options) =>
        Multiband(study, [.. options, "--json"]) is var outcome && outcome.Status == 1 ? outcome.Json : outcome.Succeeded().Json;

    public void Dispose() => scratch.Dispose();
}
