using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using SarGpu.Compute.Scenes;

namespace SarGpu.Views;

/// <summary>Reads local SAR on the planes around a hot spot, a piece at a time, from the back end that computed the result.</summary>
internal sealed class SliceReader
{
    private const int PieceCells = 1 << 17;

    private readonly Scene scene;
    private readonly HotSpot spot;
    private readonly (int First, int End)[] window;

    /// <param name="scene">The driven body.</param>
    /// <param name="spot">What to centre on.</param>
    /// <param name="widthM">How much to show along each axis.</param>
    public SliceReader(Scene scene, HotSpot spot, double widthM)
    {
        (this.scene, this.spot) = (scene, spot);

        // A grid that is little larger than the view is shown whole.
        Grid grid = scene.Grid;
        widthM = Math.Max(grid.X.LengthM, Math.Max(grid.Y.LengthM, grid.Z.LengthM)) <= 1.5 * widthM ? double.PositiveInfinity : widthM;
        window = [.. Enumerable.Range(0, 3).Select(axis => Window(grid[axis], spot.CornerM[axis] + (spot.SideM / 2), widthM))];
    }

    public bool ShowsAll => BoxOf(window) == scene.Grid.Bounds;

    public static string NameOf(int axis) => "xyz"[axis..(axis + 1)];

    /// <summary>The plane through the peak's cell and up to so many on either side, reaching about a cube's side from it.</summary>
    public int[] Planes(int normal, int neighbours)
    {
        Axis axis = scene.Grid[normal];
        int peak = axis.CellAt(spot.PositionM[normal]);
        int stride = Math.Max(1, (int)Math.Round(spot.SideM / Math.Max(neighbours, 1) / axis.WidthM(peak)));
        return [.. Enumerable.Range(-neighbours, (2 * neighbours) + 1).Select(step => peak + (step * stride)).Where(plane => plane >= 0 && plane < axis.Count)];
    }

    public SliceStack Read(ISceneDevice backend, int normal, int[] planes, CancellationToken cancellation)
    {
        (int across, int up) = (normal == 0 ? 1 : 0, normal == 2 ? 1 : 2);
        (MapAxis acrossAxis, MapAxis upAxis) = (MapAxisOf(across), MapAxisOf(up));
        var mapOfPlane = new Map?[scene.Grid[normal].Count];
        Array.ForEach(planes, plane => mapOfPlane[plane] = new Map(acrossAxis, upAxis, scene.SarUnitWKg));

        // One pass over the whole span, since a file is slow to give planes one by one against its order.
        Box span = BoxOf([.. window.Select((range, axis) => axis == normal ? (planes[0], planes[^1] + 1) : range)]);
        float[] density = new float[Math.Max(PieceCells, span.Nz)], sar = new float[density.Length];
        using ISceneReader reader = backend.Open(scene);
        foreach (Box piece in new BoxChunks(span, PieceCells))
        {
            cancellation.ThrowIfCancellationRequested();
            reader.ReadLocalSar(piece, density.AsSpan(0, (int)piece.CellCount), sar.AsSpan(0, (int)piece.CellCount));
            Place(piece, density, sar, normal, mapOfPlane);
        }

        return new SliceStack(
            [.. planes.Select(plane => SliceOf(mapOfPlane[plane]!, normal, plane, across, up))],
            Array.IndexOf(planes, scene.Grid[normal].CellAt(spot.PositionM[normal])));
    }

    private static void Place(Box piece, float[] density, float[] sar, int normal, Map?[] mapOfPlane)
    {
        for (int i = piece.X0, at = 0; i < piece.X1; i++)
        {
            for (int j = piece.Y0; j < piece.Y1; j++)
            {
                for (int k = piece.Z0; k < piece.Z1; k++, at++)
                {
                    if (density[at] > 0)
                    {
                        mapOfPlane[normal == 0 ? i : normal == 1 ? j : k]?.Add(normal == 0 ? j : i, normal == 2 ? j : k, sar[at]);
                    }
                }
            }
        }
    }

    /// <summary>The cells of a stretch around a position, moved to lie within the axis.</summary>
    private static (int First, int End) Window(Axis axis, double centreM, double widthM)
    {
        if (axis.LengthM <= widthM)
        {
            return (0, axis.Count);
        }

        double lowM = Math.Clamp(centreM - (widthM / 2), axis.EdgesM[0], axis.EdgesM[^1] - widthM);
        return (axis.CellAt(lowM), Math.Min(axis.CellAt(lowM + widthM) + 1, axis.Count));
    }

    private static Box BoxOf((int First, int End)[] ranges) => new(ranges[0].First, ranges[0].End, ranges[1].First, ranges[1].End, ranges[2].First, ranges[2].End);

    private MapAxis MapAxisOf(int axis) => new(
        NameOf(axis),
        scene.Grid[axis],
        window[axis].First,
        window[axis].End,
        window.Select((range, other) => scene.Grid[other].EdgesM[range.End] - scene.Grid[other].EdgesM[range.First]).Max());

    private Slice SliceOf(Map map, int normal, int plane, int across, int up)
    {
        double positionMm = scene.Grid[normal].CentreM(plane) * 1000, sideMm = spot.SideM * 1000;
        double[] cornerMm = Array.ConvertAll(spot.CornerM, cornerM => cornerM * 1000);
        bool cutsCube = Math.Abs(positionMm - cornerMm[normal] - (sideMm / 2)) <= sideMm / 2 || plane == scene.Grid[normal].CellAt(spot.PositionM[normal]);
        var cube = new Region(cornerMm[across], cornerMm[across] + sideMm, cornerMm[up], cornerMm[up] + sideMm);
        return new Slice(map, $"{NameOf(normal)} = {Words.Mm(positionMm)} mm", cutsCube ? cube : null);
    }
}
