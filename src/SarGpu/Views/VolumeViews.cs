using SarGpu.Compute.Averaging;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Views;

/// <summary>The maps of a volume's hot spots, from the back end that computed the result.</summary>
internal sealed class VolumeViews(IAveragingDevice backend, ReportOptions options, int threads, CancellationToken cancellation)
{
    /// <summary>What reading and drawing may take of the memory budget, whatever the size of the volume.</summary>
    public const long MemoryBytes = 128L << 20;

    private const int WidthInCubes = 4, SurfaceWidthInCubes = 7, ThreadsPerView = 2;

    // Slices on either side of a peak, shared among the masses so that a page stays small.
    private const int NeighboursInAll = 16;

    // Averages are found again for their map, so it reaches only this many sides beyond the cube.
    private const double AveragesBeyondCube = 0.75;

    private const string Outline = "The black line is the body's surface.";

    private ColorScale Scale => options.ColorScale ?? ColorScale.Linear;

    /// <summary>Local SAR close to each, and then the whole body through the last unless one of them shows it.</summary>
    /// <param name="spots">Each with the scene that it was found in.</param>
    /// <param name="whose">Ends each title, such as " of beam 7".</param>
    /// <param name="last">One more view, which is read beside those.</param>
    public IReadOnlyList<MapView> Of(IReadOnlyList<(Scene Scene, HotSpot Spot)> spots, string whose = "", Func<MapView>? last = null)
    {
        SliceWindow[] windows = [.. spots.Select(each => Window(each.Scene, each.Spot, WidthInCubes))];
        int neighbours = NeighboursInAll / Math.Max(spots.Count, 2);
        List<Func<MapView>> reads = [.. spots.Zip(windows, Func<MapView> (each, window) => () => CloseUp(each.Scene, window, neighbours, whose))];
        if (spots.Count > 0 && !windows.Any(window => window.ShowsAll))
        {
            reads.Add(() => Overview(spots[^1].Scene, spots[^1].Spot));
        }

        reads.AddRange(last is null ? [] : [last]);
        var views = new MapView[reads.Count];
        new ParallelLoop(threads, cancellation).For(views.Length, (_, item) => views[^(item + 1)] = reads[^(item + 1)]());
        return views;
    }

    /// <summary>Each cell's average around a hot spot, from one more pass over its x planes.</summary>
    public MapView Averages(Scene scene, HotSpot spot, Resources resources)
    {
        SliceWindow window = Window(scene, spot, WidthInCubes).Within(AveragesBeyondCube);
        var maps = new SliceMaps(window, neighbours: 0, unitWKg: 1);
        backend.Average(scene, new AveragingPass([spot.MassKg])
        {
            Resources = resources with { Progress = null },
            Planes = (window.Box.X0, window.Box.X1),
            Volumes = maps,
        });
        string mass = Words.Grams(spot.MassKg);
        string caption = $"The {mass} average that each cell is given, on the planes through the peak's cube. The peak of "
            + $"{Words.Sar(spot.SarWKg)} W/kg belongs to the cell at {spot.PositionMm} mm. {Outline}";
        return new MapView($"average-{Words.Tag(spot.MassKg)}", $"The {mass} average", caption, maps.Stacks, [], Scale) { Quantity = $"{mass} SAR" };
    }

    /// <summary>The body's surface around a hot spot.</summary>
    public MapView Surface(Scene scene, HotSpot spot)
    {
        using ISceneReader reader = backend.Open(scene);
        var window = SliceWindow.Around(reader, scene.Grid, spot, SurfaceWidthInCubes * spot.SideM);
        Slice surface = SurfaceMap.Read(reader, window, scene.SarUnitWKg, cancellation);
        string caption = $"Local SAR in the outermost tissue, seen {surface.Title}, where the least tissue hides the {Words.Grams(spot.MassKg)} cube. "
            + "The red square lies over that cube. Slopes are shaded to show the shape, so read values where the surface faces you.";
        return new MapView("surface", "The body's surface", caption, [new SliceStack([surface])], [], Scale);
    }

    private MapView CloseUp(Scene scene, SliceWindow window, int neighbours, string whose)
    {
        HotSpot spot = window.Spot;
        string mass = Words.Grams(spot.MassKg);
        string caption = $"Local SAR on three planes through the {mass} cube. The red square is that cube, "
            + $"{Words.Number(spot.SideM * 1000)} mm a side, whose average is {Words.Sar(spot.SarWKg)} W/kg. "
            + (spot.IsCentred ? "" : $"It stands on a face of the cell at {spot.PositionMm} mm, which lies at the surface. ")
            + Outline;
        SliceMaps maps = LocalSar(scene, window, neighbours);
        return new MapView(Words.Tag(spot.MassKg), $"The {mass} peak{whose}", caption, maps.Stacks, maps.Sliders, Scale);
    }

    private MapView Overview(Scene scene, HotSpot spot)
    {
        string caption = $"The planes through the {Words.Grams(spot.MassKg)} cube from end to end. "
            + "Where cells are finer than the picture, it shows their largest value.";
        SliceMaps maps = LocalSar(scene, Window(scene, spot, double.PositiveInfinity), neighbours: 0);
        return new MapView("overview", "The whole body", caption, maps.Stacks, [], Scale);
    }

    private SliceWindow Window(Scene scene, HotSpot spot, double widthInCubes)
    {
        using ISceneReader reader = backend.Open(scene);
        return SliceWindow.Around(reader, scene.Grid, spot, widthInCubes * spot.SideM);
    }

    private SliceMaps LocalSar(Scene scene, SliceWindow window, int neighbours)
    {
        var maps = new SliceMaps(window, neighbours, scene.SarUnitWKg);
        maps.ReadLocalSar(() => backend.Open(scene), new ParallelLoop(Math.Min(threads, ThreadsPerView), cancellation));
        return maps;
    }
}
