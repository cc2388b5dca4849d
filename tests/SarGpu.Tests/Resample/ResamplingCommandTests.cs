using System.Numerics;
using System.Text.Json;
using PureHDF;
using SarGpu.Compute.Model;
using SarGpu.Formats.Writing;
using static System.FormattableString;

namespace SarGpu.Tests.Resample;

public sealed class ResamplingCommandTests : IDisposable
{
    private const string Peak = "averages.0.peak_sar_w_kg";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("0.9", "cubic")]
    [InlineData("2.1", "cubic")]
    [InlineData("3.7", "linear")]
    [InlineData("0.9", "conservative")]
    [InlineData("2.1", "conservative")]
    public void The_worst_drive_gives_the_same_peak_through_average_and_the_commands_report_alike(string resolutionMm, string method)
    {
        string[] job = [TwoFields(), "--resolution", resolutionMm, "--interpolation", method, "--mass", "1"];

        JsonElement worst = Sargpu.Json(["worst-case", .. job, "--total-power", "1"]);
        JsonElement replayed = Sargpu.Json(["average", .. job, "--power", List(worst, "power_w"), "--phase", List(worst, "phase_deg")]);
        JsonElement uncorrelated = Sargpu.Json(["average", .. job, "--combine", "power"]);

        Close.Relative(replayed.Number(Peak), worst.Number(Peak), 1e-4);
        Assert.Equal(method == "conservative", worst.Texts("warning_codes").Contains("remap-not-aligned"));
        Assert.Equal(uncorrelated.Number("resampling.power_change_percent"), worst.Number("resampling.power_change_percent"), 1e-4);
        Assert.Subset(worst.Texts("warning_codes").ToHashSet(), uncorrelated.Texts("warning_codes").Where(code => !code.StartsWith("peak", StringComparison.Ordinal)).ToHashSet());
    }

    [Theory]
    [InlineData("0.9", "tvs", false)]
    [InlineData("3.1", "power", true)]
    public void A_converted_volume_gives_the_same_peak_and_says_where_it_cannot(string resolutionMm, string rule, bool warns)
    {
        string fields = TwoFields(), converted = scratch["converted.h5"];
        string[] drive = ["--combine", rule, "--power", "1,2", "--mass", "1"];

        JsonElement result = Sargpu.Json("convert", fields, "--resolution", resolutionMm, "-o", converted);
        JsonElement direct = Sargpu.Json(["average", fields, "--resolution", resolutionMm, .. drive]);
        JsonElement stored = Sargpu.Json(["average", converted, .. drive]);

        Close.Relative(direct.Number(Peak), stored.Number(Peak), 1e-5);
        Close.Relative(direct.Number("tissue_mass_kg"), stored.Number("tissue_mass_kg"), 1e-6);
        Assert.Equal(warns, result.Texts("warning_codes").Contains("fields-coarsened"));
    }

    [Fact]
    public void The_peaks_change_is_that_between_two_runs_and_shards_give_the_same()
    {
        string body = new BodyFile().Write(scratch["body.h5"]);
        string[] job = ["average", body, "--resolution", "1"];
        JsonElement before = Sargpu.Json("average", body), after = Sargpu.Json(job);
        string[] parts = [.. Enumerable.Range(0, 3).Select(n => scratch[$"part{n}.h5"])];
        Assert.All(parts, (part, n) => Sargpu.Run([.. job, "--shard", $"{n}/3", "-o", part]).Succeeded());
        JsonElement merged = Sargpu.Json(["merge", .. parts]);

        Assert.All([0, 1], n =>
        {
            double expected = 100 * ((after.Number($"averages.{n}.peak_sar_w_kg") / before.Number($"averages.{n}.peak_sar_w_kg")) - 1);
            Assert.Equal(expected, after.Number($"resampling.peak_change_percent.{n}"), 1e-5);
            Assert.Equal(expected, merged.Number($"resampling.peak_change_percent.{n}"), 1e-5);
        });
        Assert.Equal(after.Texts("warnings"), merged.Texts("warnings"));
    }

    [Fact]
    public void A_body_that_the_new_cells_make_larger_is_warned_of()
    {
        // A block of 14 mm becomes one of 14.4.
        var block = new BodyFile { Grid = TestVolumes.Uniform(7, 7, 7, 2), Density = (_, _, _) => 1000, Sar = (_, _, _) => 1 };
        string[] Codes(string resolutionMm) =>
            Sargpu.Json("average", block.Write(scratch["block.h5"]), "--mass", "1", "--resolution", resolutionMm).Texts("warning_codes");

        Assert.Contains("resampling-changed-totals", Codes("1.2"));
        Assert.DoesNotContain("resampling-changed-totals", Codes("1"));
    }

    [Fact]
    public void Points_on_a_phantom_s_faces_give_its_peak_as_nodes_or_with_its_own_cells()
    {
        // The truth is the same SAR in a 20 mm cube of 0.5 mm cells.
        static double Sar(double x, double y, double z) => Math.Exp((-x / 15) - (Math.Pow(double.Hypot(y - 10, z - 10), 2) / 150));
        string export = Export(Sar), phantom = Phantom();
        var fine = new BodyFile { Grid = TestVolumes.Uniform(40, 40, 40, 0.5), Density = (_, _, _) => 1000, Sar = Sar };
        double expected = Sargpu.Json("average", fine.Write(scratch["fine.h5"]), "--mass", "1").Number(Peak);
        JsonElement Run(params string[] words) => Sargpu.Json(["average", export, "--mass", "1", .. words]);

        JsonElement released = Run("--density", "1000"), nodes = Run("--density", "1000", "--points", "nodes");
        JsonElement drawn = Run("--materials", phantom, "--resolution", "0.5");

        Close.Relative(0.022 * 0.022 * 0.022 * 1000, released.Number("tissue_mass_kg"), 1e-6);
        Assert.Contains("points-may-be-nodes", released.Texts("warning_codes"));
        Assert.Contains("materials-finer-than-field", Run("--materials", phantom).Texts("warning_codes"));
        foreach (JsonElement result in new[] { nodes, drawn })
        {
            Close.Relative(0.008, result.Number("tissue_mass_kg"), 1e-6);
            Close.Relative(expected, result.Number(Peak), 0.01);
            Assert.Empty(result.Texts("warning_codes").Intersect(["points-may-be-nodes", "materials-finer-than-field"]));
        }
    }

    [Fact]
    public void Points_are_not_questioned_where_the_faces_are_cold_or_the_user_has_said()
    {
        string[] Codes(Func<double, double, double, double> sar, params string[] words) =>
            Sargpu.Json(["average", Export(sar), "--mass", "1", "--density", "1000", .. words]).Texts("warning_codes");

        Assert.DoesNotContain("points-may-be-nodes", Codes((x, y, z) => Math.Exp(-double.Hypot(double.Hypot(x - 10, y - 10), z - 10) / 3)));
        Assert.DoesNotContain("points-may-be-nodes", Codes((x, _, _) => Math.Exp(-x / 10), "--points", "centres"));
    }

    private static string List(JsonElement worst, string key) => string.Join(',', worst.Numbers($"averages.0.{key}").Select(value => Invariant($"{value:R}")));

    private string Export(Func<double, double, double, double> sar)
    {
        IEnumerable<string> rows =
            from n in Enumerable.Range(0, 11 * 11 * 11)
            let mm = (X: n / 121 * 2, Y: n / 11 % 11 * 2, Z: n % 11 * 2)
            select Invariant($"{mm.X * 1e-3} {mm.Y * 1e-3} {mm.Z * 1e-3} {sar(mm.X, mm.Y, mm.Z)}");
        File.WriteAllLines(scratch["box.fld"], [
            "Grid Output Min: [0mm 0mm 0mm] Max: [20mm 20mm 20mm] Grid Size: [2mm 2mm 2mm]",
            "X, Y, Z, Scalar data \"Local_SAR\"",
            .. rows,
        ]);
        return scratch["box.fld"];
    }

    private string Phantom()
    {
        Axis axis = Axis.Uniform(-3e-3, 1e-3, 26);
        return new BodyFile
        {
            Grid = new Grid(axis, axis, axis),
            Density = (x, y, z) => Math.Min(x, Math.Min(y, z)) > 0 && Math.Max(x, Math.Max(y, z)) < 20 ? 1000 : 0,
            Edit = file => file.Remove("sar"),
        }.Write(scratch["phantom.h5"]);
    }

    // Two waves in a two-tissue ball, on cells of 1.2 to 2.8 mm.
    private string TwoFields()
    {
        Grid grid = TestVolumes.Graded(11, 12, 13, 2);
        static double Radius(double x, double y, double z) => double.Hypot(double.Hypot(x - 11, y - 12), z - 13);
        StoredComplex<float>[] field =
        [
            .. from component in Enumerable.Range(0, 6)
               let side = component < 3 ? 1 : -1
               from value in TestVolumes.Sample(grid, (x, y, z) =>
                   10 * Complex.Exp(new Complex(-0.02 * (x + (side * y)), (0.15 * side * x) + (0.05 * z * component))))
               select new StoredComplex<float>((float)value.Real, (float)value.Imaginary),
        ];
        return new BodyFile
        {
            Grid = grid,
            Density = (x, y, z) => Radius(x, y, z) > 10.5 ? 0 : Radius(x, y, z) > 7 ? 1100 : 920,
            Edit = file =>
            {
                file.Remove("sar");
                file["conductivity"] = new H5Dataset(TestVolumes.Sample(grid, (x, y, z) => Radius(x, y, z) > 7 ? 1f : 0.4f), fileDims: [11, 12, 13]);
                file["e_field"] = new H5Dataset(field, fileDims: [2, 3, 11, 12, 13]) { Attributes = { ["amplitude"] = "peak" } };
            },
        }.Write(scratch["fields.h5"]);
    }
}
