using System.Text.Json;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Scans;

namespace SarGpu.Cli.Output;

internal static class ScanOutput
{
    public static void Write(Utf8JsonWriter json, ScanPeaks result, Timing timing)
    {
        Scan scan = result.Scan;
        json.WriteString("backend", "cpu");
        json.WriteObject("grid", () => json.WriteNumbers("shape", scan.XMm.Length, scan.YMm.Length, scan.DepthsMm.Length));
        json.WriteNumber("peak_measured_sar_w_kg", scan.SarWKg.Max());
        json.WriteNumber("peak_local_sar_w_kg", result.Surface.PeakWKg);
        json.WriteNumbers("peak_local_position_mm", result.Surface.PeakPoint.XMm, result.Surface.PeakPoint.YMm, 0);
        json.WriteObjects("averages", result.Cubes, cube =>
        {
            json.WriteNumber("mass_g", cube.MassKg * 1000);
            json.WriteNumber("peak_sar_w_kg", cube.SarWKg);
            json.WritePosition(cube);
        });
        json.WriteVerdict(result.Verdict);
        json.WriteWarnings(result.Warnings);
        json.WriteTiming(timing);
    }

    /// <summary>The cube's centre, if there is a cube.</summary>
    public static void WritePosition(this Utf8JsonWriter json, SurfaceCube? cube)
    {
        if (cube is not null)
        {
            json.WriteNumbers("position_mm", cube.XMm, cube.YMm, cube.SideMm / 2);
        }
    }

    public static string Place(double xMm, double yMm) => Printer.Position(Math.Round(xMm, 1), Math.Round(yMm, 1));

    /// <summary>Four digits, which is more than a probe gives.</summary>
    public static string Sar(double? sarWKg) => sarWKg is { } value ? Printer.Number(value, 4) : "";

    public static void Print(Printer printer, ScanPeaks result)
    {
        Scan scan = result.Scan;
        (double xMm, double yMm) = result.Surface.PeakPoint;
        printer.Table(
            ["Mass (g)", "Peak SAR (W/kg)", "Cube at x, y (mm)"],
            result.Cubes.Select(cube => (string[])[Printer.Number(cube.MassKg * 1000), Sar(cube.SarWKg), Place(cube.XMm, cube.YMm)]));
        printer.Facts(
            ("Scan", $"{scan.XMm.Length} x {scan.YMm.Length} x {scan.DepthsMm.Length} points: "
                + $"{scan.Region}, z {scan.DepthsMm[0]:0.##} to {scan.DepthsMm[^1]:0.##} mm"),
            ("Highest reading", $"{Sar(scan.SarWKg.Max())} W/kg"),
            ("At the surface", $"{Sar(result.Surface.PeakWKg)} W/kg, extrapolated, at {Place(xMm, yMm)} mm"));
        printer.Verdict(result.Verdict);
    }
}
