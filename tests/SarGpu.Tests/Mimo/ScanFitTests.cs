using System.Numerics;
using System.Text.Json;
using MathNet.Numerics.Integration;
using SarGpu.Compute.Mimo;
using SarGpu.Formats.Mimo;

namespace SarGpu.Tests.Mimo;

/// <summary>Zoom scans of three Gaussian beams that decay into a flat phantom, whose cube averages are known by quadrature.</summary>
public sealed class ScanFitTests : IDisposable
{
    private static readonly (double XMm, double YMm)[] Feeds = [(-5, -2), (6, 1), (0, 6)];

    private readonly Scratch scratch = new();

    private string Settings => scratch["settings.txt"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Scans_named_after_their_settings_predict_an_unseen_drive_in_whatever_order_they_are_given(bool phasesOnly)
    {
        string[] scans = Measure(phasesOnly ? ["--phases-only"] : []);
        JsonElement fit = Sargpu.Json(["fit", .. scans.Reverse(), "--settings", Settings, "--power", "2", "--phase", "0,50,-70", "--mass", "10"]);
        Close.Relative(Average([2, 2, 2], [0, 50, -70], fit.Numbers("averages.0.position_mm")), fit.Number("averages.0.peak_sar_w_kg"), 0.01);
        JsonElement worst = fit.At("worst_case.0");
        Close.Relative(Average([2, 2, 2], worst.Numbers("phase_deg"), worst.Numbers("position_mm")), worst.Number("peak_sar_w_kg"), 0.01);
        Assert.True(worst.Number("peak_sar_w_kg") > 1.2 * fit.Number("averages.0.peak_sar_w_kg"));
        Assert.False(fit.At("fit").TryGetProperty("residual", out _));
    }

    [Theory]
    [InlineData("0", "fit-predicts-negative-sar")]
    [InlineData("3", "fit-misses-readings")]
    public void Two_scans_that_changed_places_are_noticed(string extra, string warning)
    {
        string[] scans = Measure("--extra", extra);
        string[] fit = ["fit", .. scans, "--settings", Settings, "--mass", "1"];
        Assert.DoesNotContain("belongs to its row", Sargpu.Run(fit).Succeeded().Error, StringComparison.Ordinal);
        (string first, string fourth) = (File.ReadAllText(scans[0]), File.ReadAllText(scans[3]));
        File.WriteAllText(scans[0], fourth);
        File.WriteAllText(scans[3], first);
        Assert.Contains(warning, Sargpu.Run(fit).Succeeded().Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Settings_that_hardly_differ_are_warned_of()
    {
        string[] phasesDeg = ["0", "15", "30"];
        File.WriteAllLines(Settings, ["name,power_1,phase_1,power_2,phase_2", "a,1,0,0,0", .. phasesDeg.Select(phase => $"p{phase},1,0,1,{phase}")]);

        JsonElement fit = Sargpu.Json(["fit", .. Scans(), "--settings", Settings, "--mass", "1"]);

        Assert.Contains("settings-amplify-noise", fit.Texts("warning_codes"));
    }

    [Fact]
    public void Scans_whose_depth_is_reversed_are_noticed()
    {
        string[] scans = Measure();
        static string Reversed(string[] cells) => $"{cells[0]},{cells[1]},{29 - int.Parse(cells[2], null)},{cells[3]}";
        foreach (string scan in scans)
        {
            File.WriteAllLines(scan, [.. File.ReadAllLines(scan).Select((line, n) => n == 0 ? line : Reversed(line.Split(',')))]);
        }

        Assert.Contains("rises steadily", Sargpu.Run(["fit", .. scans, "--settings", Settings, "--mass", "1"]).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_missing_scan_or_one_on_another_grid_is_refused()
    {
        string[] scans = Measure();
        Sargpu.Run(["fit", .. scans[1..], "--settings", Settings]).Refused("settings.txt", "9 settings", "8 scans");
        File.WriteAllLines(scans[4], File.ReadAllLines(scans[4]).Where(line => !line.StartsWith("-20,", StringComparison.Ordinal)));
        Sargpu.Run(["fit", .. scans, "--settings", Settings]).Refused("s05.csv", "one grid");
    }

    private static double Sar(Complex[] amplitudes, double x, double y, double z)
    {
        Complex field = default;
        foreach ((Complex a, (double feedX, double feedY)) in amplitudes.Zip(Feeds))
        {
            double squared = ((x - feedX) * (x - feedX)) + ((y - feedY) * (y - feedY));
            field += a * Complex.FromPolarCoordinates(Math.Exp((-squared / 700) - (z / 24)), (-0.003 * squared) - (0.25 * z) + (feedX / 8));
        }

        return field.Magnitude * field.Magnitude;
    }

    private static double Average(double[] powerW, double[] phaseDeg, double[] centreMm)
    {
        Complex[] a = new Excitation("", powerW, phaseDeg).Amplitudes();
        double Mean(Func<double, double> f, double centre) => GaussLegendreRule.Integrate(f, centre - centreMm[2], centre + centreMm[2], 10) / (2 * centreMm[2]);
        return Mean(x => Mean(y => Mean(z => Sar(a, x, y, z), centreMm[2]), centreMm[1]), centreMm[0]);
    }

    private string[] Measure(params string[] options)
    {
        Sargpu.Run(["settings", "3", "-o", Settings, .. options]).Succeeded();
        return Scans();
    }

    private string[] Scans()
    {
        int[] lateralMm = [.. Enumerable.Range(-4, 9).Select(step => 5 * step)], depthsMm = [2, 7, 12, 17, 22, 27];
        return [.. CodebookFile.Read(Settings).Select(setting =>
        {
            File.WriteAllLines(scratch[$"{setting.Name}.csv"], [
                "x_mm,y_mm,z_mm,sar_w_kg",
                .. from x in lateralMm from y in lateralMm from z in depthsMm select FormattableString.Invariant($"{x},{y},{z},{Sar(setting.Amplitudes(), x, y, z)}")]);
            return scratch[$"{setting.Name}.csv"];
        })];
    }
}
