using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;

namespace SarGpu.Views;

/// <summary>Where the three slices of a hot spot lie, and how much of each is shown.</summary>
internal sealed class SliceWindow
{
    private const int PieceCells = 1 << 17;

    // Air around the tissue, in sides of the cube.
    private const double Margin = 0.15;

    private readonly (int First, int End)[] ranges;

    private SliceWindow(Grid grid, HotSpot spot, int[] through, (int First, int End)[] ranges)
    {
        Grid = grid;
        Spot = spot;
        Through = through;
        this.ranges = ranges;
    }

    public Grid Grid { get; }

    public HotSpot Spot { get; }

    /// <summary>For each axis, the plane that halves the power in the cube. It cuts the cube through tissue, wherever the cube stands.</summary>
    public int[] Through { get; }

    public Box Box => BoxOf(ranges);

    /// <summary>Whether the tissue on the three planes ends within the window.</summary>
    public bool ShowsAll { get; private init; }

    /// <summary>A window of at most this width around the cube, cropped to the tissue on its three planes.</summary>
    public static SliceWindow Around(ISceneReader reader, Grid grid, HotSpot spot, double widthM)
    {
        // A grid that is little larger than the view is shown whole.
        widthM = Math.Max(grid.X.LengthM, Math.Max(grid.Y.LengthM, grid.Z.LengthM)) <= 1.5 * widthM ? double.PositiveInfinity : widthM;
        var wide = new SliceWindow(grid, spot, MiddlePlanes(reader, grid, spot), Each(axis => Stretch(grid[axis], spot.CentreM(axis), widthM)));
        (int First, int End)[] tissue = wide.TissueOnPlanes(reader);
        (int, int) Cropped(int axis)
        {
            double[] edgesM = grid[axis].EdgesM;
            double lowM = Math.Min(edgesM[tissue[axis].First], spot.CornerM[axis]) - (Margin * spot.SideM);
            double highM = Math.Max(edgesM[tissue[axis].End], spot.CornerM[axis] + spot.SideM) + (Margin * spot.SideM);
            return Common(Between(grid[axis], lowM, highM), wide.ranges[axis]);
        }

        bool Ends(int axis) => (wide.ranges[axis].First == 0 || tissue[axis].First > wide.ranges[axis].First)
            && (wide.ranges[axis].End == grid[axis].Count || tissue[axis].End < wide.ranges[axis].End);
        return new SliceWindow(grid, spot, wide.Through, Each(Cropped)) { ShowsAll = Ends(0) && Ends(1) && Ends(2) };
    }

    public static string NameOf(int axis) => "xyz"[axis..(axis + 1)];

    /// <summary>The axes that run to the right and upwards in the plane across an axis.</summary>
    public static (int Across, int Up) AxesOf(int normal) => (normal == 0 ? 1 : 0, normal == 2 ? 1 : 2);

    /// <summary>Visits a box a piece at a time, with buffers that hold any piece.</summary>
    public static void InPieces(Box box, Action<Box, float[], float[]> visit)
    {
        int capacity = (int)Math.Min(Math.Max(PieceCells, box.Nz), box.CellCount);
        float[] first = new float[capacity], second = new float[capacity];
        foreach (Box piece in new BoxChunks(box, PieceCells))
        {
            visit(piece, first, second);
        }
    }

    /// <summary>The same planes, shown no further from the cube than so many of its sides.</summary>
    public SliceWindow Within(double sides)
    {
        double reachM = sides * Spot.SideM;
        (int, int) Near(int axis) => Between(Grid[axis], Spot.CornerM[axis] - reachM, Spot.CornerM[axis] + Spot.SideM + reachM);
        return new SliceWindow(Grid, Spot, Through, Each(axis => Common(Near(axis), ranges[axis])));
    }

    /// <summary>The window, with one axis narrowed or widened to these cells.</summary>
    public Box BoxWith(int axis, int first, int end) => BoxOf(Each(other => other == axis ? (first, end) : ranges[other]));

    /// <summary>The plane through the cube and up to so many on either side, reaching about a cube's side from it.</summary>
    public int[] Planes(int normal, int neighbours)
    {
        int middle = Through[normal];
        int stride = Math.Max(1, (int)Math.Round(Spot.SideM / Math.Max(neighbours, 1) / Grid[normal].WidthM(middle)));
        return
        [
            .. Enumerable.Range(-neighbours, (2 * neighbours) + 1).Select(step => middle + (step * stride))
                .Where(plane => plane >= ranges[normal].First && plane < ranges[normal].End),
        ];
    }

    /// <summary>The axes of the maps across a normal. All three normals get one height, so that their panels align.</summary>
    public (MapAxis Across, MapAxis Up) MapAxes(int normal)
    {
        double LengthM(int axis) => Grid[axis].EdgesM[ranges[axis].End] - Grid[axis].EdgesM[ranges[axis].First];
        double heightM = Math.Max(LengthM(1), LengthM(2)), longestM = Math.Max(LengthM(0), heightM);
        MapAxis Of(int axis, double leastM) => new(NameOf(axis), Grid[axis], ranges[axis].First, ranges[axis].End, longestM, leastM);
        (int across, int up) = AxesOf(normal);
        return (Of(across, 0), Of(up, heightM));
    }

    public double PositionMm(int normal, int plane) => Grid[normal].CentreM(plane) * 1000;

    /// <summary>The cube as it is seen along a normal.</summary>
    public Region CubeAcross(int normal)
    {
        (int across, int up) = AxesOf(normal);
        double sideMm = Spot.SideM * 1000, leftMm = Spot.CornerM[across] * 1000, bottomMm = Spot.CornerM[up] * 1000;
        return new Region(leftMm, leftMm + sideMm, bottomMm, bottomMm + sideMm);
    }

    public Slice SliceOf(Map map, int normal, int plane)
    {
        bool cutsCube = plane == Through[normal] || Math.Abs(Grid[normal].CentreM(plane) - Spot.CentreM(normal)) <= Spot.SideM / 2;
        return new Slice(map, $"{NameOf(normal)} = {Words.Mm(PositionMm(normal, plane))} mm", cutsCube ? CubeAcross(normal) : null);
    }

    private static int[] MiddlePlanes(ISceneReader reader, Grid grid, HotSpot spot)
    {
        (int First, int End)[] cube = Each(axis => Between(grid[axis], spot.CornerM[axis], spot.CornerM[axis] + spot.SideM));
        double InsideM(int axis, int cell) => Math.Max(
            0, Math.Min(grid[axis].EdgesM[cell + 1], spot.CornerM[axis] + spot.SideM) - Math.Max(grid[axis].EdgesM[cell], spot.CornerM[axis]));
        double[][] insideM = Each(axis => Enumerable.Range(0, cube[axis].End).Select(cell => InsideM(axis, cell)).ToArray());
        double[][] power = Each(axis => new double[cube[axis].End]);
        EachTissueCell(reader, BoxOf(cube), (i, j, k, densityKgM3, sar) =>
        {
            // Without any power, the mass decides.
            double cellPower = densityKgM3 * insideM[0][i] * insideM[1][j] * insideM[2][k] * (sar + 1e-60);
            power[0][i] += cellPower;
            power[1][j] += cellPower;
            power[2][k] += cellPower;
        });
        return Each(axis =>
        {
            double rest = power[axis].Sum() / 2;
            return Math.Max(cube[axis].First, Array.FindIndex(power[axis], planePower => (rest -= planePower) <= 0));
        });
    }

    private (int First, int End)[] TissueOnPlanes(ISceneReader reader)
    {
        Box tissue = BoxOf(Each(axis => (Through[axis], Through[axis] + 1)));
        for (int normal = 0; normal < 3; normal++)
        {
            EachTissueCell(reader, BoxWith(normal, Through[normal], Through[normal] + 1), (i, j, k, _, _) =>
                tissue = tissue.Contains(i, j, k) ? tissue : tissue.Union(new Box(i, i + 1, j, j + 1, k, k + 1)));
        }

        return [(tissue.X0, tissue.X1), (tissue.Y0, tissue.Y1), (tissue.Z0, tissue.Z1)];
    }

    private static void EachTissueCell(ISceneReader reader, Box box, Action<int, int, int, float, float> visit) => InPieces(box, (piece, density, sar) =>
    {
        reader.ReadLocalSar(piece, density.AsSpan(0, (int)piece.CellCount), sar.AsSpan(0, (int)piece.CellCount));
        for (int at = 0; at < piece.CellCount; at++)
        {
            if (density[at] > 0)
            {
                (int i, int j, int k) = piece.CellOf(at);
                visit(i, j, k, density[at], sar[at]);
            }
        }
    });

    /// <summary>The cells of a stretch around a position, moved to lie within the axis.</summary>
    private static (int, int) Stretch(Axis axis, double centreM, double widthM)
    {
        if (axis.LengthM <= widthM)
        {
            return (0, axis.Count);
        }

        double lowM = Math.Clamp(centreM - (widthM / 2), axis.EdgesM[0], axis.EdgesM[^1] - widthM);
        return Between(axis, lowM, lowM + widthM);
    }

    private static (int First, int End) Between(Axis axis, double lowM, double highM) =>
        (Math.Clamp(axis.CellAt(lowM), 0, axis.Count - 1), Math.Clamp(axis.CellAt(highM), 0, axis.Count - 1) + 1);

    private static (int, int) Common((int First, int End) a, (int First, int End) b) => (Math.Max(a.First, b.First), Math.Min(a.End, b.End));

    private static T[] Each<T>(Func<int, T> ofAxis) => [ofAxis(0), ofAxis(1), ofAxis(2)];

    private static Box BoxOf((int First, int End)[] along) =>
        new(along[0].First, along[0].End, along[1].First, along[1].End, along[2].First, along[2].End);
}
