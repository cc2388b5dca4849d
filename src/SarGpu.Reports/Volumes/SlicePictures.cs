using SarGpu.Compute.Backends;
using SarGpu.Compute.Scenes;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Volumes;

/// <summary>Three slices through each hot spot.</summary>
internal sealed class SlicePictures(IBackend backend, Scale? scale, CancellationToken cancellation)
{
    /// <summary>What reading and drawing may take of the memory budget, whatever the size of the volume.</summary>
    public const long MemoryBytes = 128L << 20;

    private const int WidthInCubes = 5;

    // Slices on either side of a peak, shared among the masses so that a page stays small.
    private const int NeighboursInAll = 16;

    /// <summary>A close view of each, and then the whole grid through the last unless one of them shows it.</summary>
    /// <param name="spots">Each with the scene that it was found in.</param>
    /// <param name="whose">Ends each title, such as " of beam 7".</param>
    public IReadOnlyList<Picture> Of(IReadOnlyList<(Scene Scene, HotSpot Spot)> spots, string whose = "")
    {
        List<Picture> pictures = [];
        bool allIsShown = spots.Count == 0;
        foreach ((Scene scene, HotSpot spot) in spots)
        {
            var reader = new SliceReader(scene, spot, WidthInCubes * spot.SideM);
            allIsShown |= reader.ShowsAll;
            string mass = Words.Grams(spot.MassKg);
            pictures.Add(new Picture(
                Words.Tag(spot.MassKg),
                $"The {mass} peak{whose}",
                $"Local SAR around the peak cell at {spot.PositionMm} mm. The red square is the {mass} cube, {Words.Number(spot.SideM * 1000)} mm a side, "
                + $"whose average is {Words.Sar(spot.SarWKg)} W/kg. {(spot.IsCentred ? "" : "The cell lies at the surface, so the cube starts from its face. ")}"
                + "The black line is the body's surface.",
                Draw(reader, scene, NeighboursInAll / Math.Max(spots.Count, 2))));
        }

        if (!allIsShown && spots[^1] is var (whole, last))
        {
            pictures.Add(new Picture(
                "overview",
                "The whole grid",
                $"The planes through the {Words.Grams(last.MassKg)} peak from edge to edge. Where cells are finer than the picture, it shows their largest value.",
                Draw(new SliceReader(whole, last, double.PositiveInfinity), whole, neighbours: 0)));
        }

        return pictures;
    }

    private Figure Draw(SliceReader reader, Scene scene, int neighbours)
    {
        int[][] planes = [.. Enumerable.Range(0, 3).Select(normal => reader.Planes(normal, neighbours))];
        Slider SliderOf(int[] along, int normal) =>
            new(SliceReader.NameOf(normal), [.. along.Select(plane => scene.Grid[normal].CentreM(plane) * 1000)], [normal]);
        return MapFigure.Of(
            [.. planes.Select((along, normal) => reader.Read(backend, normal, along, cancellation))],
            scale ?? Scale.Linear,
            [.. planes.Select(SliderOf)]);
    }
}
