using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Scenes;

namespace SarGpu.Views;

/// <summary>Three slices through each hot spot.</summary>
internal sealed class VolumeViews(ISceneDevice backend, ReportOptions options, CancellationToken cancellation)
{
    /// <summary>What reading and drawing may take of the memory budget, whatever the size of the volume.</summary>
    public const long MemoryBytes = 128L << 20;

    private const int WidthInCubes = 5;

    // Slices on either side of a peak, shared among the masses so that a page stays small.
    private const int NeighboursInAll = 16;

    /// <summary>A close view of each, and then the whole grid through the last unless one of them shows it.</summary>
    /// <param name="spots">Each with the scene that it was found in.</param>
    /// <param name="whose">Ends each title, such as " of beam 7".</param>
    public IReadOnlyList<MapView> Of(IReadOnlyList<(Scene Scene, HotSpot Spot)> spots, string whose = "")
    {
        List<MapView> views = [];
        bool allIsShown = spots.Count == 0;
        foreach ((Scene scene, HotSpot spot) in spots)
        {
            var reader = new SliceReader(scene, spot, WidthInCubes * spot.SideM);
            allIsShown |= reader.ShowsAll;
            string mass = Words.Grams(spot.MassKg);
            string caption = $"Local SAR around the peak cell at {spot.PositionMm} mm. The red square is the {mass} cube, "
                + $"{Words.Number(spot.SideM * 1000)} mm a side, whose average is {Words.Sar(spot.SarWKg)} W/kg. "
                + (spot.IsCentred ? "" : "The cell lies at the surface, so the cube starts from its face. ")
                + "The black line is the body's surface.";
            int neighbours = NeighboursInAll / Math.Max(spots.Count, 2);
            views.Add(Read(Words.Tag(spot.MassKg), $"The {mass} peak{whose}", caption, reader, scene, neighbours));
        }

        if (!allIsShown && spots[^1] is var (whole, last))
        {
            string caption = $"The planes through the {Words.Grams(last.MassKg)} peak from edge to edge. "
                + "Where cells are finer than the picture, it shows their largest value.";
            var reader = new SliceReader(whole, last, double.PositiveInfinity);
            views.Add(Read("overview", "The whole grid", caption, reader, whole, neighbours: 0));
        }

        return views;
    }

    private MapView Read(string name, string title, string caption, SliceReader reader, Scene scene, int neighbours)
    {
        int[][] planes = [.. Enumerable.Range(0, 3).Select(normal => reader.Planes(normal, neighbours))];
        Slider SliderOf(int[] along, int normal) =>
            new(SliceReader.NameOf(normal), [.. along.Select(plane => scene.Grid[normal].CentreM(plane) * 1000)], [normal]);
        return new MapView(
            name,
            title,
            caption,
            [.. planes.Select((along, normal) => reader.Read(backend, normal, along, cancellation))],
            [.. planes.Select(SliderOf)],
            options.ColorScale ?? ColorScale.Linear);
    }
}
