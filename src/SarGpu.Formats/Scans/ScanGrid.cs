using SarGpu.Compute.Model;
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

    /// <summary>
    /// An outline cuts off at most this share of a grid; a circle cuts off 21 %, and more of a coarse one.
    /// </summary>
    private const double LargestMissingShare = 0.45;

    private readonly TextTable table;
    private readonly Readings readings;
    private readonly bool isArea;
    private readonly ScanAxis[] axes;

    public ScanGrid(TextTable table, Readings readings, bool isArea)
    {
        (this.table, this.readings, this.isArea) = (table, readings, isArea);
        CheckPositions();
        axes = Array.ConvertAll(readings.PositionsMm, ScanAxis.Exact);
        if (Points > readings.Count)
        {
            axes = [.. axes.Select((exact, axis) => ScanAxis.Jittered(readings.PositionsMm[axis]) ?? exact)];
        }

        axes[2].LinesMm[0] = Math.Max(0, axes[2].LinesMm[0]);
    }

    private double Points => (double)Count(0) * Count(1) * Count(2);

    public Scan Assemble()
    {
        CheckFlatAndSquare();
        CheckShape();
        if (Points * (1 - LargestMissingShare) > readings.Count)
        {
            throw Gap();
        }

        int[] readingAt = Place();
        ScanStatements stated = Points > readings.Count ? FillCorners(readingAt) : ScanStatements.None;
        T[] Ordered<T>(List<T> values) => Array.ConvertAll(readingAt, reading => values[reading]);
        return new Scan(table.File.Path, axes[0].LinesMm, axes[1].LinesMm, axes[2].LinesMm, Ordered(readings.SarWKg))
        {
            Components = readings.Field?.Select(Ordered).ToArray(),
            Stated = stated with { Warnings = [.. stated.Warnings, .. JitterWarnings()] },
        };
    }

    private int Count(int axis) => axes[axis].LinesMm.Length;

    private void CheckPositions()
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (readings.PositionsMm[axis].FindIndex(mm => Math.Abs(mm) > FarthestMm) is >= 0 and var far)
            {
                throw Error(far, $"{Axes.Names[axis]} is beyond {FarthestMm / 1000} m. Check the value and its unit.");
            }
        }

        if (readings.PositionsMm[2].FindIndex(mm => mm < -ScanAxis.WidestGapMm) is >= 0 and var above)
        {
            throw Error(
                above, "z is negative. Give z as the depth in the liquid, from 0 at the inner surface of the shell.");
        }
    }

    /// <summary>
    /// Whole columns that stand on no grid are rotated, and whole columns at different depths follow a curved shell.
    /// </summary>
    private void CheckFlatAndSquare()
    {
        if (Points < 2 * readings.Count)
        {
            return;
        }

        int[] heights = [.. Enumerable.Range(0, readings.Count)
            .CountBy(n => ((long)LineOf(0, n) * Count(1)) + LineOf(1, n))
            .Select(column => column.Value)];
        if (heights.Length < FewestLateralLines * FewestLateralLines || heights.Min() != heights.Max())
        {
            return;
        }

        if ((long)Count(0) * Count(1) > 2L * heights.Length)
        {
            throw table.Error("the points do not lie on lines along x and y: the grid is rotated, or they are scattered. "
                + "Give x and y along the scan's own axes.");
        }

        if (Count(2) > heights[0])
        {
            throw table.Error(
                "z differs from one column of points to the next, as under a curved or tilted shell, and only flat "
                + "phantoms are handled. If the shell is flat, give z as the depth below it.");
        }
    }

    private void CheckShape()
    {
        for (int axis = 0; axis < 3; axis++)
        {
            double[] lines = axes[axis].LinesMm;
            if (lines.Length > MaxLinesPerAxis || lines[^1] - (axis == 2 ? 0 : lines[0]) > MaxExtentMm)
            {
                throw table.Error($"{Axes.Names[axis]} has {lines.Length} values from {lines[0]:G5} to {lines[^1]:G5} mm, "
                    + $"past the limit of {MaxLinesPerAxis} values over {MaxExtentMm} mm. "
                    + "Check the unit of length, and that the points lie on a grid.");
            }

            if (axis < 2 && lines.Length < FewestLateralLines)
            {
                throw table.Error($"the scan has {lines.Length} distinct {Axes.Names[axis]}, and needs {FewestLateralLines}. "
                    + "Check the unit of length, and that the file is whole.");
            }
        }

        int depths = Count(2);
        if (isArea ? depths > 1 : depths < Scan.FewestDepths)
        {
            throw table.Error(isArea
                ? $"an area scan lies at one depth, but this has {depths}. Check that it is the right file, and that z is the depth below the shell."
                : $"the scan has {depths} depth{(depths == 1 ? "" : "s")}, too few to extrapolate to the surface. "
                    + $"Give a zoom or volume scan with at least {Scan.FewestDepths}.");
        }
    }

    /// <summary>The reading at each point of the grid, or -1.</summary>
    private int[] Place()
    {
        var readingAt = new int[(int)Points];
        Array.Fill(readingAt, -1);
        for (int n = 0; n < readings.Count; n++)
        {
            int point = PointOf(n);
            readingAt[point] = readingAt[point] < 0 ? n : throw Error(
                n, $"the point {Describe(point)} repeats line {readings.Lines[readingAt[point]]}. Keep one reading "
                    + "for each point.");
        }

        return readingAt;
    }

    /// <summary>
    /// A scan that follows an outline lacks whole columns at its corners. Each takes the nearest one that was measured.
    /// </summary>
    private ScanStatements FillCorners(int[] readingAt)
    {
        (int nx, int ny, int nz) = (Count(0), Count(1), Count(2));
        int[] heights = [.. readingAt.Chunk(nz).Select(column => column.Count(reading => reading >= 0))];
        int[] nearest = ScanCorners.NearestMeasured([.. heights.Select(height => height > 0)], nx, ny) is { } found
            && heights.All(height => height == 0 || height == nz) ? found : throw Gap();
        double rimWKg = 0;
        for (int column = 0; column < heights.Length; column++)
        {
            if (heights[column] == 0)
            {
                Array.Copy(readingAt, nearest[column] * nz, readingAt, column * nz, nz);
                rimWKg = Math.Max(rimWKg, readings.SarWKg[readingAt[column * nz]]);
            }
        }

        double share = rimWKg < Scan.FaintWKg ? 0 : rimWKg / readings.SarWKg.Max();
        string text = $"{table.File.Path}: {heights.Count(height => height == 0)} of the {nx} x {ny} places, at "
            + "the corners, have no reading and take that of the nearest.";
        if (share < Overhang.LesserPeakShare / 2)
        {
            return new ScanStatements { Notes = [text] };
        }

        var warning = new Warning(
            WarningCode.ScanPointsMissing,
            $"{text} That is up to {100 * share:F0} % of the highest. Check that the file is whole, or scan the "
                + "corners too.")
        {
            DoubtFactor = share < 1 ? 1 : double.PositiveInfinity,
        };
        return new ScanStatements { Warnings = [warning] };
    }

    private IEnumerable<Warning> JitterWarnings()
    {
        if (axes.Max(axis => axis.JitterMm) is > ScanAxis.WidestGapMm and var jitterMm)
        {
            yield return new Warning(
                WarningCode.ScanPositionsOffGrid,
                $"{table.File.Path}: readings lie up to {jitterMm:0.##} mm off the grid, and are taken as if on it. "
                    + "Check that the phantom is flat and level, or export the planned positions.");
        }
    }

    /// <summary>A mistyped coordinate makes a line of its own, with many gaps; a lost row makes one gap, next to the row that is named.</summary>
    private InputException Gap()
    {
        foreach ((int axis, (double[] linesMm, int[] lineOfReading, _)) in axes.Index())
        {
            if (lineOfReading.CountBy(line => line)
                .FirstOrDefault(line => line.Value == 1) is { Value: 1, Key: var lone })
            {
                return Error(Array.IndexOf(lineOfReading, lone),
                    $"no other point has {Axes.Names[axis]} = {linesMm[lone]:G6} mm, "
                        + "so this one is off the grid or the rest are missing. Correct it, or add them.");
            }
        }

        int[] points = [.. Enumerable.Range(0, readings.Count).Select(PointOf)];
        int gap = points.Order().Distinct().TakeWhile((point, n) => point == n).Count();
        return Error(Array.IndexOf(points, gap > 0 ? gap - 1 : points.Min()),
            $"the point {Describe(gap)}, next to this one, is missing from the grid of {Count(0)} x {Count(1)} x "
                + $"{Count(2)} points. Add its reading.");
    }

    private InputException Error(int reading, string message) => table.File.Error(readings.Lines[reading], message);

    private int PointOf(int reading) =>
        (((LineOf(0, reading) * Count(1)) + LineOf(1, reading)) * Count(2)) + LineOf(2, reading);

    private int LineOf(int axis, int reading) => axes[axis].LineOfReading[reading];

    private string Describe(int point)
    {
        (int column, int k) = Math.DivRem(point, Count(2));
        return $"({axes[0].LinesMm[column / Count(1)]:G6}, {axes[1].LinesMm[column % Count(1)]:G6}, "
            + $"{axes[2].LinesMm[k]:G6}) mm";
    }
}
