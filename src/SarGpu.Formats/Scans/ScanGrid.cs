using System.Numerics;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>Finds the grid on which a scan's readings lie, and checks that each of its points is there once.</summary>
internal sealed class ScanGrid
{
    public const int MaxLinesPerAxis = 500;
    public const double MaxExtentMm = 1000;

    private const double FarthestMm = 1e5;
    private const int FewestLateralLines = 3;

    private readonly TextTable table;
    private readonly List<Reading> readings;
    private readonly bool isArea;
    private readonly double[][] linesMm = new double[3][];
    private readonly int[][] lineOfReading = new int[3][];

    public ScanGrid(TextTable table, List<Reading> readings, bool isArea)
    {
        (this.table, this.readings, this.isArea) = (table, readings, isArea);
        for (int axis = 0; axis < 3; axis++)
        {
            FindLines(axis);
        }
    }

    public Scan Assemble()
    {
        CheckShape();
        Dictionary<int, Reading> placed = [];
        for (int n = 0; n < readings.Count; n++)
        {
            int point = PointOf(n);
            if (!placed.TryAdd(point, readings[n]))
            {
                throw table.File.Error(
                    readings[n].Line, $"the point {Describe(point)} repeats line {placed[point].Line}. Keep one reading for each point.");
            }
        }

        if (readings.Count < linesMm[0].Length * linesMm[1].Length * linesMm[2].Length)
        {
            throw Gap(placed);
        }

        Reading[] ordered = [.. Enumerable.Range(0, readings.Count).Select(point => placed[point])];
        Complex[] Component(int w) => Array.ConvertAll(ordered, reading => reading.Field![w]);
        return new Scan(table.File.Path, linesMm[0], linesMm[1], linesMm[2], Array.ConvertAll(ordered, reading => reading.SarWKg))
        {
            Components = ordered[0].Field is null ? null : [Component(0), Component(1), Component(2)],
        };
    }

    /// <summary>A robot's positions jitter, so coordinates within <see cref="Region.ToleranceMm"/> of the lowest of them are one line.</summary>
    private void FindLines(int axis)
    {
        double[] sortedMm = [.. readings.Select(reading => Checked(reading, axis))];
        int[] order = [.. Enumerable.Range(0, readings.Count)];
        Array.Sort(sortedMm, order);
        List<double> lines = [];
        lineOfReading[axis] = new int[readings.Count];
        for (int first = 0, end = 0; first < order.Length; first = end)
        {
            for (; end < order.Length && sortedMm[end] - sortedMm[first] <= Region.ToleranceMm; end++)
            {
                lineOfReading[axis][order[end]] = lines.Count;
            }

            lines.Add(sortedMm[(first + end) / 2]);
        }

        linesMm[axis] = [.. lines];
    }

    private double Checked(Reading reading, int axis) => reading.PositionMm[axis] switch
    {
        < -FarthestMm or > FarthestMm =>
            throw table.File.Error(reading.Line, $"{Axes.Names[axis]} is beyond {FarthestMm / 1000} m. Check the value and its unit."),
        < 0 when axis == 2 =>
            throw table.File.Error(reading.Line, "z is negative. Give z as the depth in the liquid, from 0 at the inner surface of the shell."),
        var mm => mm,
    };

    private void CheckShape()
    {
        for (int axis = 0; axis < 3; axis++)
        {
            double[] lines = linesMm[axis];
            if (lines.Length > MaxLinesPerAxis || lines[^1] - (axis == 2 ? 0 : lines[0]) > MaxExtentMm)
            {
                throw table.Error($"{Axes.Names[axis]} has {lines.Length} values from {lines[0]:G5} to {lines[^1]:G5} mm, "
                    + $"past the limit of {MaxLinesPerAxis} values " +
                    $"over {MaxExtentMm} mm. Check the unit of length, and that the points lie on a grid.");
            }

            if (axis < 2 && lines.Length < FewestLateralLines)
            {
                throw table.Error($"the scan has {lines.Length} distinct {Axes.Names[axis]}, and needs {FewestLateralLines}. "
                    + "Check the unit of length, and that the file is whole.");
            }
        }

        int depths = linesMm[2].Length;
        if (isArea ? depths > 1 : depths < Scan.FewestDepths)
        {
            throw table.Error(isArea
                ? $"an area scan lies at one depth, but this has {depths}. Check that it is the right file, and that z is the depth below the shell."
                : $"the scan has {depths} depth{(depths == 1 ? "" : "s")}, too few to extrapolate to the surface. "
                    + $"Give a zoom or volume scan with at least {Scan.FewestDepths}.");
        }
    }

    /// <summary>A mistyped coordinate makes a line of its own, with many gaps; a lost row makes one gap, next to the row that is named.</summary>
    private InputException Gap(Dictionary<int, Reading> placed)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (Enumerable.Range(0, readings.Count).GroupBy(n => lineOfReading[axis][n]).FirstOrDefault(line => line.Count() == 1) is { } lone)
            {
                return table.File.Error(readings[lone.First()].Line,
                    $"no other point has {Axes.Names[axis]} = {linesMm[axis][lone.Key]:G6} mm, "
                        + "so this one is off the grid or the rest are missing. Correct it, or add them.");
            }
        }

        int gap = Enumerable.Range(0, readings.Count + 1).First(point => !placed.ContainsKey(point));
        return table.File.Error(placed[gap > 0 ? gap - 1 : placed.Keys.Min()].Line,
            $"the point {Describe(gap)}, next to this one, is missing from the grid of "
                + $"{string.Join(" x ", linesMm.Select(lines => lines.Length))} points. Add its reading.");
    }

    private int PointOf(int reading) =>
        (((lineOfReading[0][reading] * linesMm[1].Length) + lineOfReading[1][reading]) * linesMm[2].Length) + lineOfReading[2][reading];

    private string Describe(int point)
    {
        (int column, int k) = Math.DivRem(point, linesMm[2].Length);
        return $"({linesMm[0][column / linesMm[1].Length]:G6}, {linesMm[1][column % linesMm[1].Length]:G6}, {linesMm[2][k]:G6}) mm";
    }
}
