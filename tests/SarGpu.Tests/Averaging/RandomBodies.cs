using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Averaging;

/// <summary>Seeded bodies of odd, unequal sizes: overlapping blobs of several tissues, with holes, fins, and often a sliver far away.</summary>
internal static class RandomBodies
{
    /// <summary>How many a test tries. Set SARGPU_BODIES for a longer run.</summary>
    public static readonly int Count = int.TryParse(Environment.GetEnvironmentVariable("SARGPU_BODIES"), out int bodies) ? bodies : 12;

    public static Scene Create(int seed, int cells = 26) => Create(seed, cells, length: 1, out _);

    /// <summary>A body that is <paramref name="length"/> times as long along one axis.</summary>
    public static Scene Create(int seed, int cells, int length, out CountedArray sar)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low + (random.NextDouble() * (high - low));
        int kind = seed % 4;
        Axis Along(int axis) => AxisOf(random, kind, axis == seed % 3 ? length * cells : cells);
        var grid = new Grid(Along(0), Along(1), Along(2));
        double[] sizeMm = [grid.X.LengthM * 1e3, grid.Y.LengthM * 1e3, grid.Z.LengthM * 1e3];
        bool sliver = random.Next(3) > 0, smooth = random.Next(4) == 0;
        var blobs = Enumerable.Range(0, 9).Select(n => (
            Centre: sizeMm.Select(size => size * (n == 0 ? 0.42 : Between(0.15, 0.7))).ToArray(),
            Radius: sizeMm.Select(size => size * (n == 0 ? Between(0.33, 0.48) : Between(0.02, 0.22))).ToArray(),
            Power: random.Next(2) == 0 ? 2 : 12,
            Density: n > 6 ? 0 : Between(n == 1 ? 400 : 900, 1950))).ToArray();
        double[] hotMm = [.. sizeMm.Select(size => size * Between(0, 1))];
        double decayMm = Math.Sqrt(sizeMm.Sum(size => size * size)) / Math.Log(1e6) / 1.5;

        double Density(double x, double y, double z)
        {
            double[] at = [x, y, z];
            bool inSliver = sliver && x > grid.X.EdgesM[^2] * 1e3 && y > grid.Y.EdgesM[^4] * 1e3 && z > grid.Z.EdgesM[^3] * 1e3;
            double density = blobs.LastOrDefault(b => Enumerable.Range(0, 3).Sum(a => Math.Pow((at[a] - b.Centre[a]) / b.Radius[a], b.Power)) < 1).Density;
            return inSliver ? 1100 : density * (smooth ? 1 + (0.2 * Math.Sin((x / 5) + (y / 7) - (z / 3))) : 1);
        }

        // Some 60 dB from the hot spot to the far corner.
        double Sar(double x, double y, double z) =>
            (1.5 + Math.Sin(x + (2 * y) - z)) * Math.Exp(-double.Hypot(double.Hypot(x - hotMm[0], y - hotMm[1]), z - hotMm[2]) / decayMm);

        sar = new CountedArray(TestVolumes.Real(grid, Sar));
        return Scene.Create([TestVolumes.Sar(grid, Density, (_, _, _) => 0) with { Sources = [new SarSource(sar)] }]);
    }

    /// <summary>Two masses whose cubes span about a tenth and a quarter of the body.</summary>
    public static double[] MassesKg(Scene scene)
    {
        double boxKg = 1000 * scene.Grid.X.LengthM * scene.Grid.Y.LengthM * scene.Grid.Z.LengthM;
        return [boxKg * 0.0012, boxKg * 0.012];
    }

    // Uniform, anisotropic, smoothly graded, or with widths that jump by up to six times.
    private static Axis AxisOf(Random random, int kind, int cells)
    {
        int count = (cells + random.Next(cells / 2)) | 1;
        double stepM = 1e-3 * (kind == 1 ? 0.7 + random.NextDouble() : 1.3), phase = 6 * random.NextDouble();
        var edgesM = new double[count + 1];
        for (int i = 0; i < count; i++)
        {
            edgesM[i + 1] = edgesM[i] + (stepM * (kind < 2 ? 1 : kind == 2 ? Math.Exp(0.7 * Math.Sin(phase + (7.0 * i / count))) : 0.3 + (1.5 * random.NextDouble())));
        }

        return new Axis(edgesM);
    }
}
