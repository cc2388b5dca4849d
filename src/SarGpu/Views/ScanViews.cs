using SarGpu.Compute.Model;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;

namespace SarGpu.Views;

/// <summary>The maps and curves of measured scans.</summary>
internal static class ScanViews
{
    private const int DepthSteps = 11;

    // A band weaker than this share of the sum would not show on a linear scale.
    private const double FaintShare = 0.2;

    // More dots than this would hide the map.
    private const int MostReadings = 900;

    public static ReportContent Of(ScanPeaks peaks, ReportOptions options)
    {
        InterpolatedScan scan = peaks.Interpolated;
        double[] depthsMm = Depths(peaks.Cubes.Max(cube => cube.MassKg), scan.DepthMm);
        SarMap[] planes = Array.ConvertAll(depthsMm, depthMm => scan.Plane(peaks.Surface.Raster, depthMm));
        SliceStack StackOf(SurfaceCube cube) =>
            new([.. planes.Zip(depthsMm, (plane, depthMm) => SliceOf(plane, scan.Region, Words.Grams(cube.MassKg), cube, depthMm))])
            {
                ReadingsMm = Readings([peaks.Scan], scan.Region),
            };
        SliceStack[] stacks = [.. peaks.Cubes.Select(StackOf)];
        var maps = new MapView(
            "maps",
            "Where the cubes stand",
            "Local SAR between the readings, on a plane parallel to the phantom's surface. The red square is the cube with the largest average."
                + AboutReadings(stacks),
            stacks,
            [DepthSlider(depthsMm, peaks.Cubes.Count)],
            options.ColorScale ?? ColorScale.Linear);
        DepthProfile decay = peaks.Decay();
        return new ReportContent("cpu") { Maps = [maps], Decays = [($"at x, y = {Words.Place([decay.XMm, decay.YMm])} mm", 0, decay)] };
    }

    public static ReportContent Of(Study study, AssessedStudy assessed, ReportOptions options) => new("cpu")
    {
        Study = study,
        Maps = [.. Maps(assessed.Governing, assessed.MassKg, options.ColorScale)],
        Decays =
        [
            .. from band in assessed.Governing.Bands.Index()
               let decay = band.Item.Decay()
               where decay is not null
               select (band.Item.Name, band.Index, decay),
        ],
    };

    private static IEnumerable<MapView> Maps(ConditionResult condition, double massKg, ColorScale? scale)
    {
        if (condition.Maps() is not { Region.IsEmpty: false } first)
        {
            yield break;
        }

        double[] depthsMm = first.IsOnePlane ? [first.DepthMm] : Depths(massKg, first.DepthMm);
        BandMaps[] planes = [first, .. depthsMm.Skip(1).Select(depthMm => condition.Maps(depthMm)!)];
        SliceStack Stack(string name, Func<BandMaps, SarMap> mapOf, SurfaceCube? cube) =>
            new([.. planes.Zip(depthsMm, (plane, depthMm) => SliceOf(mapOf(plane), first.Region, Words.Shortened(name, 22), cube, depthMm))]);
        SliceStack[] stacks =
        [
            .. condition.Bands.Select((band, place) => Stack(band.Name, plane => plane.Bands[place], band.Peak?.Cube) with
            {
                StandIn = $"Band {place + 1}",
                ReadingsMm = Readings(first.Scans[place], first.Region),
            }),
            Stack("Sum", plane => plane.Sum, condition.Deciding!.Cube),
        ];
        bool isFaint = first.Bands.Min(band => band.PeakWKg) < FaintShare * first.Sum.PeakWKg;
        ColorScale chosen = scale ?? (isFaint ? ColorScale.Db : ColorScale.Linear);
        yield return new MapView(
            "maps",
            condition.Deciding.Method >= 3 ? $"Each band and their sum, by method {condition.Deciding.Method}" : "Each band and their sum",
            $"Local SAR {first.What}, on one {(chosen == ColorScale.Db ? "logarithmic " : "")}colour scale. "
                + $"A red square is the cube with the largest average.{AboutReadings(stacks)}",
            stacks,
            [DepthSlider(depthsMm, stacks.Length)],
            chosen);
    }

    private static (double X, double Y)[] Readings(Scan[] scans, Region shown) => scans.Sum(scan => scan.XMm.Length * scan.YMm.Length) > MostReadings
        ? []
        : [.. from scan in scans
              from xMm in scan.XMm
              from yMm in scan.YMm
              where shown.Contains(new Region(xMm, xMm, yMm, yMm))
              select (xMm, yMm)];

    private static string AboutReadings(SliceStack[] stacks) =>
        stacks.Any(stack => stack.ReadingsMm.Count > 0) ? " White dots mark the probe's points." : "";

    private static Slider DepthSlider(double[] depthsMm, int panels) => new("Depth", depthsMm, [.. Enumerable.Range(0, panels)]);

    /// <summary>Whole millimetres from the surface to about the far face of a cube, or as deep as the data goes.</summary>
    private static double[] Depths(double massKg, double knownMm)
    {
        double stepMm = Math.Ceiling(SurfaceCube.SideMmOf(massKg) / DepthSteps);
        return [.. Enumerable.Range(0, DepthSteps + 1).Select(step => step * stepMm).Where(depthMm => depthMm <= knownMm)];
    }

    private static Slice SliceOf(SarMap sar, Region region, string title, SurfaceCube? cube, double depthMm)
    {
        int nx = sar.Raster.XMm.Length, ny = sar.Raster.YMm.Length;
        MapAxis Side(string name, double lowMm, double lengthMm, int count) =>
            new(name, Axis.Uniform(lowMm / 1000, lengthMm / 1000 / count, count), 0, count, Math.Max(region.WidthMm, region.HeightMm) / 1000);
        double unitWKg = sar.PeakWKg > 0 ? sar.PeakWKg : 1;
        var map = new Map(Side("x", region.X0Mm, region.WidthMm, nx), Side("y", region.Y0Mm, region.HeightMm, ny), unitWKg);
        for (int at = 0; at < sar.SarWKg.Length; at++)
        {
            map.Add(at / ny, at % ny, (float)(sar.SarWKg[at] / unitWKg));
        }

        return new Slice(map, $"{title}, z = {Words.Mm(depthMm)} mm", depthMm <= cube?.SideMm ? cube.Footprint : null);
    }
}
