using System.Numerics;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Mimo;

/// <summary>A seeded body of odd, unequal sizes with holes and a sliver apart, among antennas whose waves decay into it. Its air holds NaN.</summary>
internal sealed class RandomArray
{
    public static readonly double[] MassesKg = [0.0002, 0.001];

    private readonly Random random;

    /// <param name="seed">An odd one gives a graded grid.</param>
    /// <param name="sources">The number of antennas.</param>
    /// <param name="bands">The number of frequencies, which they take in turn.</param>
    /// <param name="resolutionMm">The cell size to resample to.</param>
    public RandomArray(int seed, int sources, int bands = 1, double? resolutionMm = null)
    {
        (random, Sources) = (new Random(seed), sources);
        (int nx, int ny, int nz) = (13 + (2 * random.Next(3)), 11 + (2 * random.Next(2)), 15 + (2 * random.Next(2)));
        Grid grid = seed % 2 == 1 ? TestVolumes.Graded(nx, ny, nz, 2, seed) : TestVolumes.Uniform(nx, ny, nz, 2);
        var density = new Dictionary<(double, double, double), double>();
        bool IsBody(double x, double y, double z) => Math.Pow((x / (nx - 3)) - 1, 2) + Math.Pow((y / ny) - 1, 2) + Math.Pow((z / nz) - 1, 2) < 1.1;
        double Density(double x, double y, double z) => density[(x, y, z)] =
            (IsBody(x, y, z) && random.NextDouble() > 0.03) || (x > (2 * nx) - 2 && y < 2 && z < 4) ? 900 + (900 * random.NextDouble()) : 0;

        MemoryArray body = TestVolumes.Real(grid, Density);
        MemoryArray[] conductivities = [.. Enumerable.Range(0, bands).Select(_ => TestVolumes.Real(grid, (_, _, _) => 0.2 + (2 * random.NextDouble())))];
        Volume[] antennas = [.. Enumerable.Range(0, sources).Select(k => new Volume($"antenna{k + 1}.h5", grid, body,
            [TestVolumes.Field(grid, conductivities[k % bands], Wave(2 * nx, 2 * ny, 2 * nz, (x, y, z) => density[(x, y, z)] > 0), 1e9 * (1 + (k % bands)))]))];
        Scene = Scene.Create(antennas, resampling: new Resampling(resolutionMm / 1000));
    }

    public Scene Scene { get; }

    public int Sources { get; }

    public FieldMatrices Matrices(IBackend backend) => new(Scene, backend, new AveragingPass(MassesKg));

    public Excitation Beam(string name = "beam") => new(name, Draw(() => 0.05 + random.NextDouble()), Phases());

    public double[] Phases() => Draw(() => 360 * random.NextDouble());

    /// <summary>The peaks by the reference back end's ordinary averaging, which knows no matrices.</summary>
    public double[] Truth(Drive drive) => Peaks(new ReferenceBackend(), drive);

    public double AbsorbedW(Drive drive) => new ReferenceBackend().Average(Scene.With(drive), new AveragingPass([MassesKg[0]])).AbsorbedPowerW;

    public double[] Peaks(IBackend backend, Drive drive) =>
        [.. backend.Average(Scene.With(drive), new AveragingPass(MassesKg)).Averages.Select(average => average.Peak.Value.AverageWKg)];

    private double[] Draw(Func<double> value) => [.. Enumerable.Range(0, Sources).Select(_ => value())];

    private Func<int, double, double, double, Complex> Wave(double xMm, double yMm, double zMm, Func<double, double, double, bool> isTissue)
    {
        var feed = new Vector3((float)xMm * random.NextSingle(), random.Next(2) == 0 ? -4 : (float)yMm + 4, (float)zMm * random.NextSingle());
        Complex[] polarisation = [.. Enumerable.Range(0, 3).Select(_ => Complex.FromPolarCoordinates(random.NextDouble(), 7 * random.NextDouble()))];
        return (axis, x, y, z) =>
        {
            double r = Vector3.Distance(feed, new Vector3((float)x, (float)y, (float)z));
            return isTissue(x, y, z) ? polarisation[axis] * Complex.FromPolarCoordinates(300 * Math.Exp(-r / 12), -0.3 * r) : Complex.NaN;
        };
    }
}
