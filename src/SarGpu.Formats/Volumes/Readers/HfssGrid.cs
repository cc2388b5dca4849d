using SarGpu.Formats.Arrays;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>
/// The first line of an HFSS grid export: <c>Grid Output Min: [-1mm -1mm 0mm] Max: [...] Grid Size: [...]</c>. It is in the model's unit while the
/// rows are mostly in metres, so comparing the two tells the rows' unit, and whether they are all there.
/// </summary>
internal sealed record HfssGrid(VolumeInput Input, double[] MinM, double[] MaxM, double[] StepM)
{
    private static readonly string[] RowUnits = ["m", "mm", "cm", "um", "nm", "in", "mil", "ft"];

    public static bool IsIn(string line) => line.Contains("Grid Output Min", StringComparison.OrdinalIgnoreCase);

    public static HfssGrid Parse(VolumeInput input, string line)
    {
        double[][] triples = [.. line.Split('[').Skip(1).Take(3).Select(part =>
            part.Split(']')[0].Split([' ', '\t', ';'], StringSplitOptions.RemoveEmptyEntries).Select(Metres).ToArray())];
        return triples.Length == 3 && triples.All(triple => triple.Length == 3 && triple.All(double.IsFinite))
            ? new HfssGrid(input, triples[0], triples[1], triples[2])
            : throw input.Error("its first line does not give Min, Max and Grid Size as three lengths each. "
                + "Export it again on a Cartesian grid, or remove that line.");
    }

    /// <summary>Its points along x, y and z.</summary>
    public long[] Counts => [.. Enumerable.Range(0, 3).Select(axis =>
        StepM[axis] > 0 ? (long)Math.Clamp(((MaxM[axis] - MinM[axis]) / StepM[axis]) + 1.001, 1, ReadLimits.CellsPerAxis + 1) : 1)];

    /// <summary>For rows that have no coordinates, each one's in metres from its number. They run with z fastest.</summary>
    public Func<TextRow, long, int, double> Positions()
    {
        long[] counts = Counts, strides = StoredArray.COrderStrides(counts);
        long points = counts[0] * strides[0];
        return (row, number, axis) => number < points
            ? MinM[axis] + (number / strides[axis] % counts[axis] * StepM[axis])
            : throw row.Error($"there are more rows than the {points:N0} points of the grid on its first line. Export it again, with the points included.");
    }

    /// <summary>The unit in which the rows' lines match this grid.</summary>
    public string UnitOf(double[][] lines)
    {
        int[] axes = [.. Enumerable.Range(0, 3).Where(axis => lines[axis].Length > 1)];
        string unit = Array.Find(RowUnits, unit => axes.All(axis => Fits(lines[axis], axis, Conventions.MetresPer(unit)!.Value))) ?? throw Input.Error(
            "the coordinates of its rows do not match the grid on its first line in any unit. "
                + "Export it again, or remove that line and give --length-unit.");
        for (int axis = 0; axis < 3; axis++)
        {
            // The last point may fall short of Max by up to a step.
            if (StepM[axis] > 0 && lines[axis].Length * StepM[axis] < MaxM[axis] - MinM[axis] + (1e-3 * StepM[axis]))
            {
                throw Input.Error($"the file is truncated: its rows stop at {Axes.Names[axis]} = {lines[axis][^1]:G6} {unit}, "
                    + "short of the Max on its first line. Export or copy it again.");
            }
        }

        return unit;
    }

    /// <summary>A number with a unit as its suffix, or in metres without one; NaN for anything else.</summary>
    private static double Metres(string length)
    {
        length = length.TrimEnd(',');
        int end = length.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        return Numbers.TryReal(length.AsSpan(0, end), out double value)
            ? value * (end == length.Length ? 1 : Conventions.MetresPer(length[end..]) ?? double.NaN)
            : double.NaN;
    }

    private bool Fits(double[] lines, int axis, double unitM) =>
        Math.Abs(((lines[^1] - lines[0]) * unitM / (lines.Length - 1)) - StepM[axis]) < 0.05 * StepM[axis]
            && Math.Abs((lines[0] * unitM) - MinM[axis]) < 0.25 * StepM[axis];
}
