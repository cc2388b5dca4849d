using System.Numerics;
using System.Text.Json;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

/// <summary>Two antennas with one hot spot and fixed polarisations, so that every sum is that spot times a number known by hand.</summary>
public sealed class AntennaGroupTests : IDisposable
{
    private const string Antenna = "[[band.antenna]]\n";

    private static readonly Sar Unit = Spot(1, 2, 0.1);
    private static readonly Complex[][] Polarisations = [[1, 0, 0], [new(0, 0.6), 0, 0.8]];

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Theory]
    [InlineData("sar_w_kg", "", "", "fcs", 4)]
    [InlineData("sar_w_kg", "", "power_w = 1\nsource_power_w = 0.25", "fcs", 9)]
    [InlineData("sar_w_kg,ex,ey,ez", "", "phase_deg = 90", "scs", 3.2)]
    [InlineData("sar_w_kg,ex,ey,ez", "combine = 'fcs'", "", "fcs", 4)]
    [InlineData("sar_w_kg,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im", "", "", "tvs", 2)]
    [InlineData("sar_w_kg,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im", "", "phase_deg = 90", "tvs", 0.8)]
    [InlineData("sar_w_kg,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im", "", "phase_deg = -90\npower_w = 4", "tvs", 7.4)]
    [InlineData("sar_w_kg,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im", "combine = 'scs'", "", "scs", 3.2)]
    [InlineData("ex,ex_phase_deg,ey,ey_phase_deg,ez,ez_phase_deg", "conductivity = 1.4\namplitude = 'peak'", "phase_deg = 90", "tvs", 0.8)]
    public void A_group_is_combined_by_the_rule_that_its_scans_allow_and_enters_every_method(
        string columns, string band, string second, string rule, double factor)
    {
        string other = $"[[band]]\n{lab.Area(Unit)}{lab.Zoom(Unit, 0)}{lab.Volume(Unit)}";
        JsonElement json = lab.Assess($"[[band]]\n{band}\n{Antenna}{Scans(0, columns)}{Antenna}{second}\n{Scans(1, columns)}{other}");

        Assert.Equal(rule, json.Text("bands.0.combine"));
        Assert.All([1, 3, 4], method => Close.Relative(0.1 * (factor + 1), Method(json, method).Number("sar_w_kg"), 3e-3, $"method {method}"));
        Close.Relative((factor + 1) / Math.Max(factor, 1), Method(json, 2).Number("area_peak_ratio"), 1e-3);
    }

    [Fact]
    public void Antennas_with_zoom_scans_in_different_places_may_peak_between_them()
    {
        (Sar a, Sar b) = (Spot(-12, 0, 0.3), Spot(12, 0, 0.3));
        JsonElement json = lab.Assess($"[[band]]\n{Antenna}{lab.Area(a)}{lab.Zoom(a, -12)}{Antenna}{lab.Area(b)}{lab.Zoom(b, 12)}");
        double expected = CubeMean((x, y, z) => Math.Pow(Math.Sqrt(a(x, y, z)) + Math.Sqrt(b(x, y, z)), 2), 0, 0, Side10gMm);

        Assert.All([1, 3], method => Close.Relative(expected, Method(json, method).Number("sar_w_kg"), 0.01));
    }

    [Theory]
    [InlineData(0, "inconclusive")]
    [InlineData(90, "within")]
    public void A_doubt_about_one_antenna_is_weighed_at_the_phases_of_the_study(double phaseDeg, string verdict)
    {
        // As scanned, 9 W each gives 1.8 W/kg in phase and 0.72 in quadrature; the stated value makes the second 18 W.
        const string Columns = "sar_w_kg,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im";
        JsonElement json = lab.Assess(
            $"limit = 'icnirp'\n[[band]]\n{Antenna}power_w = 9\n{Scans(0, Columns)}"
            + $"{Antenna}power_w = 9\nphase_deg = {phaseDeg}\nsar_10g = 0.2\n{Scans(1, Columns)}");

        Assert.Equal(["stated-value-mismatch"], json.Texts("warning_codes"));
        Assert.Equal(verdict, json.Text("limit.verdict"));
    }

    [Fact]
    public void Stated_values_add_as_fields() =>
        Assert.Equal(0.81, lab.Assess($"[[band]]\n{Antenna}sar_10g = 0.25\n{Antenna}sar_10g = 0.16").Number("sar_w_kg"), 1e-12);

    [Fact]
    public void A_scan_with_all_antennas_on_is_their_time_average()
    {
        JsonElement json = lab.Assess($"[[band]]\n{lab.Zoom(Spot(1, 2, 0.23), 0)}{Antenna}{lab.Zoom(Unit, 0)}{Antenna}{lab.Zoom(Unit, 0)}");

        Close.Relative(0.23, json.Number("sar_w_kg"), 3e-3);
    }

    [Theory]
    [InlineData("power", "never simply added")]
    [InlineData("tvs", "ex_re")]
    public void A_rule_that_does_not_hold_is_refused(string rule, string expected) =>
        lab.Multiband($"[[band]]\ncombine = '{rule}'\n{Antenna}{Scans(0, "sar_w_kg,ex,ey,ez")}{Antenna}{Scans(1, "sar_w_kg,ex,ey,ez")}")
            .Refused("line 2", expected);

    [Fact]
    public void A_field_without_sar_needs_its_amplitude() =>
        lab.Multiband($"[[band]]\nconductivity = 1.4\n{Scans(0, "ex,ey,ez")}").Refused(".csv, line 1", "amplitude");

    /// <summary>The three scans of an antenna, with peak fields in a liquid of 1.4 S/m.</summary>
    private string Scans(int antenna, string columns)
    {
        string Cells(double x, double y, double z) => string.Join(',', columns.Split(',').Select(column =>
        {
            Complex field = column == "sar_w_kg" ? 0 : Polarisations[antenna][column[1] - 'x'] * Math.Sqrt(2 * 1000 * Unit(x, y, z) / 1.4);
            return column[2..] switch
            {
                "" => field.Magnitude,
                "_re" => field.Real,
                "_im" => field.Imaginary,
                "_phase_deg" => double.RadiansToDegrees(field.Phase),
                _ => Unit(x, y, z),
            };
        }));
        string File(double step, int points, double[] depths) =>
            lab.Write([$"x_mm,y_mm,z_mm,{columns}", .. Rows(Cells, Around(0, step, points), Around(0, step, points), depths)]);
        return $"area = '{File(10, 7, [2])}'\nzoom = '{File(5, 7, Depths)}'\nvolume = '{File(5, 9, Depths)}'\n";
    }
}
