using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Formats.Files;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>A sweep as CSV: one beam a row, with its peak and that peak's position at each mass.</summary>
internal static class SweepFile
{
    public static void Write(OutputFile file, Sweep sweep)
    {
        using var text = new StringWriter();
        CsvWriter.Write(
            text,
            ["name", "total_power_w", .. sweep.MassesKg.Select(massKg => FormattableString.Invariant($"{massKg * 1000:G15}g")).SelectMany(Titles)],
            sweep.Beams.Select(beam => (object?[])[beam.Beam.Name, beam.Beam.PowerW.Sum(), .. beam.Peaks.SelectMany(Cells)]));
        file.WriteText(text.ToString());
        file.Commit();
    }

    private static string[] Titles(string mass) => [$"peak_sar_{mass}_w_kg", $"x_{mass}_mm", $"y_{mass}_mm", $"z_{mass}_mm"];

    private static object?[] Cells(SitePeak peak) => [peak.SarWKg, .. peak.Site.PositionMm.Select(mm => peak.SarWKg > 0 ? (object)mm : null)];
}
