using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Codebooks;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Files;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>
/// Drives in a file: a table with one a row, in any form of <see cref="WeightColumns"/> and perhaps with names, or a <see cref="PrecoderArray"/>.
/// </summary>
internal static class CodebookFile
{
    public const int MostRows = 100_000;

    private static readonly string[] ArrayNames = ["W", "weights", "codebook", "precoders", "beams", "drives"];

    /// <summary>A table or an array of single drives in watts, such as the settings of a measurement.</summary>
    /// <param name="path">The file.</param>
    /// <param name="sources">How many sources it must drive; null takes as many as it has.</param>
    public static List<Excitation> Read(string path, int? sources = null) =>
        ComplexArray.ReadEither(path, (input, file) => SingleDrives(input, file, sources), () => SingleDrives(TextTable.Open(path), sources));

    /// <param name="name">A file, or the name of a standard codebook.</param>
    /// <param name="sources">How many sources it must drive.</param>
    /// <param name="layers">The signals in each precoder. In a file that does not show them, so many rows in turn make one.</param>
    /// <param name="warnings">Takes any warning.</param>
    public static Codebook Open(string name, int sources, int? layers, ICollection<Warning> warnings)
    {
        if (Codebook.IsStandard(name))
        {
            return Codebook.Standard(name, layers ?? 1, sources);
        }

        Codebook read = ComplexArray.ReadEither(
            name,
            (input, file) => new Codebook(name, PrecoderArray.Read(input, file, ArrayNames, sources, warnings), CodebookPower.Watts),
            () => ReadText(TextTable.Open(name), sources, warnings));
        return read.InLayers(layers);
    }

    public static void Write(OutputFile file, IReadOnlyList<Excitation> rows)
    {
        using var text = new StringWriter();
        CsvWriter.Write(
            text,
            ["name", .. rows[0].PowerW.SelectMany((_, k) => new[] { $"power_{k + 1}", $"phase_{k + 1}" })],
            rows.Select(row => (object?[])[row.Name, .. row.PowerW.SelectMany((powerW, k) => new object[] { powerW, row.PhaseDeg[k] })]));
        file.WriteText(text.ToString());
        file.Commit();
    }

    // A measurement has more settings than sources, so the shorter dimension counts the sources.
    private static List<Excitation> SingleDrives(OpenFile input, ArrayFile file, int? sources)
    {
        string[] names = ["settings", .. ArrayNames];
        StoredArray stored = ComplexArray.Choose(input, file, names, shape => shape.Length == 2).Open();
        return stored.Rank == 2 && stored.Shape.Min() is > 0 and <= ReadLimits.Sources and var shorter
            ? PrecoderArray.Of(stored, file, sources ?? (int)shorter, [])
            : throw stored.Error($"has the shape {stored.ShapeText}. Give one row of complex weights for each drive.");
    }

    private static List<Excitation> SingleDrives(TextTable table, int? sources)
    {
        Codebook read = ReadText(table, sources, []);
        return read.Power == CodebookPower.Watts && read.Beams.TrueForAll(beam => beam.Layers is null)
            ? read.Beams
            : throw table.Error("each row must be one drive with its powers. Give the columns power_1, phase_1, power_2, phase_2 and so on.");
    }

    private static Codebook ReadText(TextTable table, int? sources, ICollection<Warning> warnings)
    {
        var columns = new WeightColumns(table, realsAreWeights: false);
        if (sources is { } wanted && columns.Sources != wanted)
        {
            throw table.Error($"it has columns for {columns.Sources} sources, but the inputs hold {wanted}. Give the columns of sources 1 to {wanted}.");
        }

        Column? name = table.Find("name", "beam", "id"), layer = table.Find("layer");
        List<Excitation> beams = [];
        int lastLayer = int.MaxValue;
        foreach (TextRow row in table.Rows(MostRows))
        {
            (double[] powerW, double[] phaseDeg) = columns.Read(row);
            string? written = name is null || row.IsEmpty(name) ? null : row.Text(name);
            var beam = new Excitation(written ?? $"row {beams.Count + 1}", powerW, phaseDeg) { File = table.File.Path, Line = row.Line };

            // A row continues a precoder while its layer's number rises and its name stays.
            int number = layer is null ? int.MaxValue : row.Integer(layer);
            if (number > lastLayer && (written is null || written == beams[^1].Name))
            {
                beams[^1] = beams[^1].LayerCount < columns.Sources ? Codebook.Joined([beams[^1], beam])
                    : throw row.Error($"this precoder has more layers than its {columns.Sources} sources. Number each precoder's layers from 1.");
            }
            else
            {
                beams.Add(beam);
            }

            lastLayer = number;
        }

        if (columns.AssumesDegrees && DriveChecks.LookLikeRadians(beams.SelectMany(beam => beam.PhaseDeg)))
        {
            warnings.Add(new Warning(
                WarningCode.PhasesLookLikeRadians,
                $"{table.File.Path}: the phases are fractions within one turn in radians, but were taken as degrees. "
                + "If they are radians, say so in the titles, as in phase_1 [rad]."));
        }

        return new Codebook(table.File.Path, beams, columns.StatesPower ? CodebookPower.Watts : CodebookPower.Unstated);
    }
}
