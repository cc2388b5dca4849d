using System.Numerics;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Model;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>
/// S-parameters in Touchstone 1 or 2. A record is a frequency and a pair of numbers for each entry, on any number of lines.
/// The whole file is checked, and only the two records around the wanted frequency are kept.
/// </summary>
internal sealed class TouchstoneFile
{
    public const int MostFrequencies = 1_000_000;

    /// <summary>Solvers store frequencies in single precision, so two that agree this well are the same.</summary>
    private const double SameFrequency = 1e-6;

    /// <summary>A chord between two records that differ by more than this misses a resonance's arc by over a hundredth.</summary>
    private const double CoarseStep = 0.2;

    private const int NoiseNumbers = 5;

    private readonly TextFile file;
    private readonly TouchstoneHeader header;
    private readonly double? wantedHz;
    private readonly List<double> numbers = [];
    private Record? below, above;
    private double firstHz, lastHz;
    private long records, recordLine, firstMisaligned;
    private bool inNoise;

    private TouchstoneFile(TextFile file, int sources, double? wantedHz) =>
        (this.file, header, this.wantedHz) = (file, new TouchstoneHeader(file, sources), wantedHz);

    /// <param name="path">The file.</param>
    /// <param name="sources">How many ports it must have.</param>
    /// <param name="frequencyHz">The fields' frequency. Without it the file must hold only one.</param>
    /// <param name="warnings">Takes any warning.</param>
    public static CoupledPorts Read(string path, int sources, double? frequencyHz, ICollection<Warning> warnings)
    {
        var reader = new TouchstoneFile(TextFile.Open(path), sources, frequencyHz);
        foreach (TextLine line in reader.file.Lines())
        {
            string text = string.Concat(line.Text.TakeWhile(c => c != '!').Select(Spelling.Plain)).Trim();
            if (text.Length > 0 && !reader.header.Takes(line.Number, text, afterData: reader.recordLine > 0))
            {
                reader.ReadData(line.Number, TouchstoneHeader.Words(text));
            }
        }

        reader.CheckEnd();
        return reader.AtFrequency(warnings);
    }

    private static string Megahertz(double hz) => FormattableString.Invariant($"{hz / 1e6:G9} MHz");

    private void ReadData(long line, string[] words)
    {
        header.RequireComplete(line);
        double[] values = Array.ConvertAll(words, word => header.Number(line, word));

        // In version 1, noise data may follow two ports' records. They start again from a low frequency, with five numbers on each line.
        inNoise |= header.MayHaveNoise && numbers.Count == 0 && records > 0 && values.Length == NoiseNumbers && values[0] * header.UnitHz <= lastHz;
        if (inNoise && values.Length != NoiseNumbers)
        {
            throw file.Error(line, $"a line of noise data has {NoiseNumbers} numbers, and this has {values.Length}. Export the file again.");
        }

        foreach ((int place, double value) in (inNoise ? [] : values).Index())
        {
            if (numbers.Count == 0)
            {
                firstMisaligned = firstMisaligned == 0 && place > 0 ? recordLine : firstMisaligned;
                recordLine = line;
                CheckFrequency(value * header.UnitHz);
            }

            numbers.Add(value);
            if (numbers.Count == header.RecordLength)
            {
                EndRecord();
            }
        }
    }

    private void CheckFrequency(double hz)
    {
        // A sweep in segments may repeat the frequency at which two of them meet.
        if (!(hz >= lastHz && double.IsFinite(hz)) || (firstMisaligned > 0 && !header.StatesPorts))
        {
            throw firstMisaligned > 0 ? Truncated(firstMisaligned) : file.Error(
                recordLine,
                $"the frequency {Megahertz(hz)} is negative or below the one before. Frequencies must rise, and each record "
                + $"of {header.Ports} ports must have {header.RecordLength} numbers. Export the file again.");
        }

        if (records == MostFrequencies)
        {
            throw file.Error(recordLine, $"the file has more than the limit of {MostFrequencies:N0} frequencies. Export fewer.");
        }

        (firstHz, lastHz) = (records == 0 ? hz : firstHz, hz);
    }

    private void EndRecord()
    {
        var record = new Record(lastHz, recordLine, [.. numbers.Skip(1)]);
        below = wantedHz is null || lastHz <= wantedHz ? record : below;
        above ??= wantedHz is null || lastHz >= wantedHz ? record : null;
        records++;
        numbers.Clear();
    }

    private InputException Truncated(long line) => file.Error(
        line,
        $"this record is truncated, or is not of {header.Ports} ports, which need a frequency and {header.RecordLength - 1} numbers. "
        + $"Export the file again{(header.StatesPorts ? "" : ", with the count of ports in its suffix, as in .s4p")}.");

    private void CheckEnd()
    {
        if (numbers.Count > 0)
        {
            throw Truncated(firstMisaligned > 0 ? firstMisaligned : recordLine);
        }

        if (records == 0)
        {
            throw file.Error("it holds no S-parameters. Check that it is a Touchstone file, and whole.");
        }

        if (header.Frequencies is { } stated && stated != records)
        {
            throw file.Error(recordLine, $"the data end after {records} of the {stated} frequencies that the file states. It may be truncated: export it again.");
        }
    }

    private CoupledPorts AtFrequency(ICollection<Warning> warnings)
    {
        string range = firstHz == lastHz ? $"only {Megahertz(firstHz)}" : $"{Megahertz(firstHz)} to {Megahertz(lastHz)}";
        if (wantedHz is null && firstHz != lastHz)
        {
            throw file.Error($"it covers {range}, and the inputs do not state their frequency. Give it with --frequency.");
        }

        double hz = wantedHz ?? firstHz;
        if (new[] { below, above }.OfType<Record>().MinBy(record => Math.Abs(record.Hz - hz)) is { } nearest && Math.Abs(nearest.Hz - hz) <= SameFrequency * hz)
        {
            return new CoupledPorts($"{file.Path}, line {nearest.Line}", header.Matrix(nearest.Line, nearest.Pairs));
        }

        if (below is null || above is null)
        {
            throw file.Error(
                (below ?? above)!.Line,
                $"the fields' frequency, {Megahertz(hz)}, is outside the file's range: it covers {range}. "
                + "Export S-parameters that include it, and check the unit in the line that starts with #.");
        }

        // Linear in the real and imaginary parts, which keeps passive data passive.
        Complex[,] low = header.Matrix(below.Line, below.Pairs), high = header.Matrix(above.Line, above.Pairs);
        double part = (hz - below.Hz) / (above.Hz - below.Hz), step = 0;
        for (int at = 0; at < low.Length; at++)
        {
            (int k, int l) = Math.DivRem(at, header.Ports);
            step = Math.Max(step, (high[k, l] - low[k, l]).Magnitude);
            low[k, l] += part * (high[k, l] - low[k, l]);
        }

        if (step * Math.Sqrt(4 * part * (1 - part)) > CoarseStep)
        {
            warnings.Add(new Warning(
                WarningCode.SParametersInterpolated,
                $"{file.Path}: S at {Megahertz(hz)} is interpolated between {Megahertz(below.Hz)} and {Megahertz(above.Hz)}, over which an entry "
                + $"changes by {step:G2}. Accepted powers may be too high. Export S at the fields' frequency."));
        }

        return new CoupledPorts($"{file.Path}, line {below.Line}", low);
    }

    private sealed record Record(double Hz, long Line, double[] Pairs);
}
