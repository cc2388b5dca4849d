using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Formats.Files;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>A sweep as CSV: one beam a row, with its peak and that peak's position at each mass.</summary>
internal static class SweepFile
{
    public static void Write(OutputFile file, Sweep sweep, CoupledPorts? ports)
    {
        IEnumerable<string> masses = sweep.MassesKg.Select(massKg => double.IsNaN(massKg) ? "unstated" : FormattableString.Invariant($"{massKg * 1000:G15}g"));
        string[] header = ["name", "total_power_w", .. masses.SelectMany(Titles), .. ports is null ? Array.Empty<string>() : ["accepted_power_w"]];
        file.Write(stream =>
        {
            using var text = new StreamWriter(stream, leaveOpen: true);
            CsvWriter.Write(text, header, sweep.Beams.Select(beam =>
                (object?[])[beam.Beam.Name, beam.Beam.PowerW.Sum(), .. beam.Peaks.SelectMany(Cells), ports?.AcceptedW(beam.Beam)]));
        });
        file.Commit();
    }

    private static string[] Titles(string mass) => [$"peak_sar_{mass}_w_kg", $"x_{mass}_mm", $"y_{mass}_mm", $"z_{mass}_mm"];

    private static object?[] Cells(SitePeak peak) => [peak.SarWKg, .. peak.Site.PositionMm.Select(mm => peak is { SarWKg: > 0, Site.Number: 0 } ? (object)mm : null)];
}
