using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;

namespace SarGpu.Formats.Inputs;

/// <summary>Turns a file's coordinates into checked cell edges.</summary>
internal static class Axes
{
    public const string Names = "xyz";

    // Sample points are float32 or printed with few digits; within this part of a step they are evenly spaced.
    private const double EvenTolerance = 1e-3;

    /// <param name="input">The file.</param>
    /// <param name="edges">Along x, y and z.</param>
    /// <param name="unitM">Metres for a stored 1.</param>
    /// <param name="origin">What says that they are edges.</param>
    public static Grid GridOfEdges(this VolumeInput input, double[][] edges, double unitM, Origin origin = Origin.File)
    {
        input.Assume(Topics.Coordinates, "cell edges", origin);
        return Build(axis => new Axis(Checked(input, edges[axis], unitM, axis, "edges")));
    }

    /// <summary>A cell around each sample point, with faces midway between neighbours; the outer cells reach as far out as in.</summary>
    public static Grid GridAroundPoints(this VolumeInput input, double[][] points, double unitM)
    {
        input.Assume(Topics.Coordinates, "sample points, with cell faces midway between them", Origin.Convention);
        input.MayBeNodes = input.Options.PointsAreNodes is null;
        return FromPoints(input, points, unitM, Midway);
    }

    /// <summary>Cells of which the points are the centres. On a graded mesh the faces then do not lie midway.</summary>
    public static Grid GridOfCentres(this VolumeInput input, double[][] centres, double unitM)
    {
        input.Assume(Topics.Coordinates, "cell centres, from which the edges are inferred", Origin.Convention);
        return FromPoints(input, centres, unitM, pointsM => Centred(pointsM) ?? Midway(pointsM));
    }

    /// <summary>In metres, and known to be finite and to increase.</summary>
    public static double[] Checked(VolumeInput input, double[] stored, double unitM, int axis, string what)
    {
        if (stored.Length < 2)
        {
            throw input.Error($"it has {stored.Length} {what} along {Names[axis]}, so it is not a volume. Export a three-dimensional region.");
        }

        if (stored.Length > ReadLimits.CellsPerAxis + 1)
        {
            throw input.Error(
                $"it has {stored.Length:N0} {what} along {Names[axis]}, past the limit of {ReadLimits.CellsPerAxis:N0}. Export a smaller region.");
        }

        double[] valuesM = Array.ConvertAll(stored, value => value * unitM);
        for (int i = 1; i < valuesM.Length; i++)
        {
            // Past these sizes a cell's volume, or the midpoint of two edges, is lost to rounding.
            if (!(valuesM[i] - valuesM[i - 1] > 1e-12 * Math.Max(1, Math.Abs(valuesM[i])) && Math.Abs(valuesM[i]) < 1e9 && Math.Abs(valuesM[i - 1]) < 1e9))
            {
                throw input.Error($"its {Names[axis]} {what} do not increase by a usable step: " +
                    $"number {i - 1} is {stored[i - 1]:G7} and number {i} is {stored[i]:G7}. " +
                    "Store finite coordinates in increasing order.");
            }
        }

        return valuesM;
    }

    public static Grid Build(Func<int, Axis> axis) => new(axis(0), axis(1), axis(2));

    public static double Median(double[] values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted[sorted.Length / 2];
    }

    /// <summary>The uniform axis whose centres the points are; null when they are not evenly spaced.</summary>
    public static Axis? Even(double[] pointsM)
    {
        double stepM = (pointsM[^1] - pointsM[0]) / (pointsM.Length - 1);
        for (int i = 1; i < pointsM.Length; i++)
        {
            if (Math.Abs(pointsM[i] - pointsM[0] - (i * stepM)) > EvenTolerance * stepM)
            {
                return null;
            }
        }

        return Axis.Uniform(pointsM[0] - (stepM / 2), stepM, pointsM.Length);
    }

    private static Grid FromPoints(VolumeInput input, double[][] points, double unitM, Func<double[], double[]> edgesOf)
    {
        double[][] pointsM = input.SamplePointsM = [.. points.Select((along, axis) => Checked(input, along, unitM, axis, "sample points"))];
        if (input.Options.PointsAreNodes is not true || input.ForMaterials)
        {
            return Build(axis => Even(pointsM[axis]) ?? new Axis(edgesOf(pointsM[axis])));
        }

        input.Applied.Add("--points");
        input.Assume(Topics.Coordinates, "nodes, with cell faces midway between them and at the outermost", Origin.Option);
        return Build(axis => new Axis([pointsM[axis][0], .. (Even(pointsM[axis])?.EdgesM ?? Midway(pointsM[axis]))[1..^1], pointsM[axis][^1]]));
    }

    private static double[] Midway(double[] pointsM)
    {
        var edgesM = new double[pointsM.Length + 1];
        for (int i = 1; i < pointsM.Length; i++)
        {
            edgesM[i] = 0.5 * (pointsM[i - 1] + pointsM[i]);
        }

        (edgesM[0], edgesM[^1]) = ((2 * pointsM[0]) - edgesM[1], (2 * pointsM[^1]) - edgesM[^2]);
        return edgesM;
    }

    /// <summary>
    /// Centres fix the edges but for one number: e[i+1] = 2 c[i] − e[i] from any e[0], and a wrong e[0] makes the widths zigzag. The median
    /// of the starts that would equalise each pair of neighbours gives the least zigzag. Null when much is left: the points are not centres.
    /// </summary>
    private static double[]? Centred(double[] centresM)
    {
        int n = centresM.Length;
        var edgesM = new double[n + 1];
        var shiftsM = new double[n - 1];
        for (int i = 0; i < n; i++)
        {
            edgesM[i + 1] = (2 * centresM[i]) - edgesM[i];
        }

        for (int i = 1; i < n; i++)
        {
            shiftsM[i - 1] = (0.5 * (centresM[i - 1] + centresM[i]) - edgesM[i]) * (i % 2 == 0 ? 1 : -1);
        }

        double shiftM = Median(shiftsM), widthChangeM = 0, stepChangeM = 0;
        edgesM = [.. edgesM.Select((edgeM, i) => edgeM + (i % 2 == 0 ? shiftM : -shiftM))];
        for (int i = 1; i < n; i++)
        {
            widthChangeM += Math.Abs(edgesM[i + 1] - (2 * edgesM[i]) + edgesM[i - 1]);
            stepChangeM += i + 1 < n ? Math.Abs(centresM[i + 1] - (2 * centresM[i]) + centresM[i - 1]) : 0;
        }

        return widthChangeM <= 2.01 * stepChangeM && edgesM.Zip(edgesM.Skip(1)).All(pair => pair.Second > pair.First) ? edgesM : null;
    }
}
