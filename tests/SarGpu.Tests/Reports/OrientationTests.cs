using SarGpu.Compute.Model;
using SarGpu.Reports.Drawing;
using SarGpu.Views;
using SkiaSharp;

namespace SarGpu.Tests.Reports;

/// <summary>No picture is mirrored, transposed or out of scale.</summary>
public sealed class OrientationTests : IDisposable
{
    private static readonly double[] SpotMm = [12, 34, 21];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Slices_show_an_off_centre_spot_where_it_is_on_a_graded_grid()
    {
        // Cells grow along each axis, from 0.7 to 3.3 mm, so a map drawn by index would put the spot some 7 mm off.
        static Axis Growing(double lengthMm, int count) =>
            new([.. Enumerable.Range(0, count + 1).Select(i => (double)i / count).Select(t => 1e-3 * lengthMm * t * (1 + (2 * t)) / 3)]);
        string body = new BodyFile
        {
            Grid = new Grid(Growing(42, 21), Growing(50, 25), Growing(58, 29)),
            Density = (x, y, z) => x > 34 || y < 8 || z > 48 ? 0 : 1000,
            Sar = (x, y, z) => Math.Exp(-double.Hypot(double.Hypot(x - SpotMm[0], y - SpotMm[1]), z - SpotMm[2]) / 6),
        }.Write(scratch["body.h5"]);
        double[] peakMm = Sargpu.Json("average", body, "--mass", "1", "--figures", scratch["f.svg"]).Numbers("averages.0.position_mm");
        Sargpu.Run("average", body, "--mass", "1", "--figures", scratch["f.png"]).Succeeded();

        SeenMap[] maps = SeenMap.In(scratch["f.svg"]);
        (int Across, int Up)[] axes = [(1, 2), (0, 2), (0, 1)];
        Assert.Equal(3, maps.Length);
        foreach ((int normal, (SeenMap map, (int across, int up))) in maps.Zip(axes).Index())
        {
            Assert.Equal([$"{"xyz"[across]} (mm)", $"{"xyz"[up]} (mm)"], map.AxisLabels);
            Assert.StartsWith($"{"xyz"[normal]} = ", map.Title);
            Assert.Equal(SpotMm[normal], map.PlaneMm, 1.4);
            AssertSpot(map, "f.png", SpotMm[across], SpotMm[up], toleranceMm: 1.4);
            AssertNear(map, new SKPoint(map.Cube.MidX, map.Cube.MidY), peakMm[across], peakMm[up], 0.01);
            Close.Relative(10, map.Cube.Width * map.Scale.Across, 1e-3, "the cube's side");
            Close.Relative(maps[0].Scale.Across, map.Scale.Up, 1e-3, "the scale");
        }

        Assert.All(
            new[] { maps[0].ColourAt(6.5, 20), maps[0].ColourAt(30, 49.5), maps[1].ColourAt(35.5, 20), maps[2].ColourAt(20, 6.5) }, air => Assert.Equal(SKColors.White, air));
        Assert.Contains(SKColors.Black, Enumerable.Range(0, 40).Select(step => maps[0].ColourAt(6.5 + (0.08 * step), 20)));
    }

    [Fact]
    public void Scans_and_bands_show_their_spots_where_they_are()
    {
        string Scan(string name, double xMm, double yMm)
        {
            IEnumerable<string> rows =
                from x in Enumerable.Range(0, 13).Select(i => (5 * i) - 20)
                from y in Enumerable.Range(0, 9).Select(j => 5 * j)
                from z in Enumerable.Range(0, 7).Select(k => 2 + (5 * k))
                select $"{x},{y},{z},{Math.Exp(-(Math.Pow(double.Hypot(x - xMm, y - yMm), 2) / 150) - (z / 9.0))}";
            File.WriteAllLines(scratch[name], rows.Prepend("x_mm,y_mm,z_mm,sar_w_kg"));
            return $"[[band]]\nname = '{name}'\nvolume = '{name}'\n";
        }

        File.WriteAllText(scratch["study.toml"], Scan("a.csv", -7, 27) + Scan("b.csv", 26, 13));
        foreach (string format in new[] { "svg", "png" })
        {
            Sargpu.Run("scan", scratch["a.csv"], "--mass", "1", "--figures", scratch[$"scan.{format}"]).Succeeded();
            Sargpu.Run("multiband", scratch["study.toml"], "--figures", scratch[$"bands.{format}"]).Succeeded();
        }

        SeenMap scan = SeenMap.In(scratch["scan.svg"]).Single();
        SeenMap[] bands = SeenMap.In(scratch["bands-maps.svg"]);
        Assert.All(bands.Append(scan), map => Assert.Equal(["x (mm)", "y (mm)"], map.AxisLabels));
        Assert.Equal(["a.csv, z = 0 mm", "b.csv, z = 0 mm", "Sum, z = 0 mm"], bands.Select(map => map.Title));
        AssertSpot(scan, "scan.png", -7, 27, 0.5);
        AssertSpot(bands[0], "bands-maps.png", -7, 27, 0.5);
        AssertSpot(bands[1], "bands-maps.png", 26, 13, 0.5);
        AssertNear(bands[1], new SKPoint(bands[1].Cube.MidX, bands[1].Cube.MidY), 26, 13, 0.5);
    }

    [Fact]
    public void One_hot_cell_shows_wherever_it_lies_among_more_cells_than_pixels()
    {
        var cells = Axis.Uniform(0, 1e-4, 5003);
        var thin = new MapAxis("y", cells, 0, 20, cells.LengthM);
        foreach (int hot in Enumerable.Range(0, 40).Concat(Enumerable.Range(cells.Count - 40, 40)))
        {
            var map = new Map(new MapAxis("x", cells, 0, cells.Count, cells.LengthM), thin, 1);
            for (int cell = 0; cell < cells.Count; cell++)
            {
                map.Add(cell, 0, cell == hot ? 1 : 0);
            }

            using var bitmap = SKBitmap.Decode(map.ToPng(new ColourScale(ColorScale.Linear, 1)));
            Assert.InRange(bitmap.Width, 400, 700);
            Assert.Equal((hot + 0.5) / cells.Count, SeenMap.Hottest(bitmap, bitmap.Info.Rect).X / bitmap.Width, 0.005);
        }
    }

    private static void AssertNear(SeenMap map, SKPoint pixel, double acrossMm, double upMm, double toleranceMm)
    {
        (double across, double up) = map.ToMm(pixel.X, pixel.Y);
        Assert.Equal(acrossMm, across, toleranceMm);
        Assert.Equal(upMm, up, toleranceMm);
    }

    private void AssertSpot(SeenMap map, string png, double acrossMm, double upMm, double toleranceMm)
    {
        Assert.True(map.Scale.Across > 0, "The first axis runs to the right.");
        Close.Relative(map.Scale.Across, map.Scale.Up, 1e-3, "millimetres a pixel, upwards");
        AssertNear(map, map.Hottest(), acrossMm, upMm, toleranceMm);

        using var bitmap = SKBitmap.Decode(scratch[png]);
        SKPoint hottest = SeenMap.Hottest(bitmap, SKRectI.Round(SKMatrix.CreateScale(FigureCanvas.Zoom, FigureCanvas.Zoom).MapRect(map.Area)));
        AssertNear(map, new SKPoint(hottest.X / FigureCanvas.Zoom, hottest.Y / FigureCanvas.Zoom), acrossMm, upMm, toleranceMm);
    }
}
