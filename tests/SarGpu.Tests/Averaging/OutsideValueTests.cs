using System.Collections.Concurrent;
using System.Text.Json;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Averaging;

/// <summary>Figures that other people's programs gave. <c>docs/validation.md</c> says what each proves.</summary>
public sealed class OutsideValueTests : IDisposable
{
    // The standard's grid has 280 cells a side. The outermost 28 are air.
    private const int Cropped = 28, Cells = 280 - (2 * Cropped);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_rebuilt_SAR_Star_has_the_cubes_and_the_counts_of_the_standards_reference()
    {
        Grid grid = TestVolumes.Uniform(Cells, Cells, Cells, 1);
        static double FromCentre(double mm) => Math.Floor(mm) + 0.5 - (Cells / 2);
        Volume star = TestVolumes.Sar(grid, (x, y, z) => StarDensity(FromCentre(x), FromCentre(y), FromCentre(z)), (_, _, _) => 1);
        static long Cell(int i, int j, int k) => ((((long)(i - Cropped) * Cells) + j - Cropped) * Cells) + k - Cropped;
        var cubes = new CubesOfCells(Cell(66, 120, 129), Cell(77, 118, 128));
        using IBackend backend = TestBackends.Open("cpu");

        CellCounts[] counts = [.. backend.Average(Scene.Create([star]), new([0.001, 0.01]) { Cubes = cubes }).Averages.Select(mass => mass.Cells)];

        Assert.All(counts, count => Assert.Equal(1_498_184, count.Valid + count.Used + count.Unused));
        Assert.Contains(cubes.VolumesMm3[0], volumeMm3 => Math.Abs((volumeMm3 / 1001.92642) - 1) < 2e-6);
        Assert.Contains(cubes.VolumesMm3[1], volumeMm3 => Math.Abs((volumeMm3 / 10060.2043) - 1) < 2e-6);
        Close.Relative(1_046_928, counts[0].Valid + counts[0].Unused, 2.5e-4);
        Close.Relative(678_280, counts[1].Valid + counts[1].Unused, 2.5e-4);

        // The STASIS implementation on this same copy of the body.
        Assert.Equal([(967_076, 80_068), (590_880, 87_484)], counts.Select(count => (count.Valid, count.Unused)));
    }

    [SkippableTheory]
    [InlineData("25 0.35 5800 48.4846 4.9616", 70.154, 40.392)]
    [InlineData("50 0.7 2450 52.7295 1.7388", 50.938, 29.400)]
    public void The_exact_field_in_a_sphere_gives_Sim4Lifes_peaks_to_one_percent(string sphere, double at1gMicroWKg, double at10gMicroWKg)
    {
        JsonElement result = Made("make_sphere.py", [scratch["body.h5"], .. sphere.Split(' '), "1090.4"]);

        Close.Relative(at1gMicroWKg * 1e-6, result.Number("averages.0.peak_sar_w_kg"), 0.01);
        Close.Relative(at10gMicroWKg * 1e-6, result.Number("averages.1.peak_sar_w_kg"), 0.01);
    }

    [SkippableFact]
    public void A_real_head_gives_the_peaks_of_circuitRF()
    {
        JsonElement result = Made("make_colin.py", [Needs.Shared("data/public/colin27_v3.mat"), scratch["body.h5"]]);

        Close.Relative(12.08861, result.Number("averages.0.peak_sar_w_kg"), 1e-6);
        Close.Relative(5.470021, result.Number("averages.1.peak_sar_w_kg"), 1e-6);
    }

    /// <summary>A hollow core with six pegs, in a shell with six necks and cones. Lengths are in millimetres from its centre.</summary>
    private static double StarDensity(double x, double y, double z)
    {
        double box = Math.Max(Math.Abs(x), Math.Max(Math.Abs(y), Math.Abs(z)));
        if (box < 40)
        {
            return box is > 7 and < 12 ? 0 : 2000;
        }

        (double u, double v) = box == Math.Abs(x) ? (y, z) : box == Math.Abs(y) ? (x, z) : (x, y);
        double radius = Math.Sqrt((u * u) + (v * v));
        bool IsShell() => box < 45
            || (box < 50 ? Faceted(sides: 24, turn: 0) <= 15 : Faceted(sides: 35, turn: 0.5) <= (0.75 * (110 - box)) + 0.0008);
        return box < 85 && radius <= 10 ? 2000 : (box < 45 || radius < 46) && IsShell() ? 1100 : 0;

        // The corner radius of the regular polygon through (u, v), whose first corner is turned by that share of a side.
        double Faceted(int sides, double turn)
        {
            double step = Math.Tau / sides;
            double angle = (Math.Atan2(v, u) - (turn * step) + (2 * Math.Tau)) % step;
            return radius * Math.Cos(angle - (step / 2)) / Math.Cos(step / 2);
        }
    }

    private JsonElement Made(string tool, string[] arguments)
    {
        string script = Needs.Shared($"tools/{tool}");
        Python.Need("scipy");
        Python.Need("h5py");
        Processes.Run([Python.Executable, script, .. arguments]).Succeeded();
        return Sargpu.Json("average", scratch["body.h5"], "--backend", "cpu");
    }

    /// <summary>The cubes of one cell for each mass.</summary>
    private sealed class CubesOfCells(params long[] cells) : ICubeSink
    {
        public ConcurrentBag<double>[] VolumesMm3 { get; } = [[], []];

        public double FloorWKg(int massIndex) => 0;

        public void Accept(int massIndex, ReadOnlySpan<Cube> cubes)
        {
            foreach (Cube cube in cubes)
            {
                if (cube.Cell == cells[massIndex])
                {
                    VolumesMm3[massIndex].Add(Math.Pow(cube.SideM * 1000, 3));
                }
            }
        }
    }
}
