using System.Numerics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Resample;

/// <summary>Seeded scenes of odd, unequal sizes: a two-tissue body with holes, NaN in its air, and sources on one or two meshes.</summary>
internal static class RandomScenes
{
    public static Scene Create(int seed, Interpolation method)
    {
        var random = new Random(seed);
        (int nx, int ny, int nz) = (random.Next(5, 9), random.Next(6, 12), random.Next(7, 24));
        double[] sidesMm = [2 * nx, 2 * ny, 2 * nz];
        double Radius(double x, double y, double z) =>
            Math.Sqrt(Math.Pow((x / sidesMm[0]) - 0.6, 2) + Math.Pow((y / sidesMm[1]) - 0.5, 2) + Math.Pow((z / sidesMm[2]) - 0.45, 2));
        bool twoMeshes = seed % 3 == 0, fields = seed % 4 != 1;

        Volume Make(string name, Grid grid, double frequencyHz)
        {
            MemoryArray density = TestVolumes.Real(grid, (x, y, z) =>
                Radius(x, y, z) > 0.55 ? double.NaN : !twoMeshes && random.Next(12) == 0 ? 0 : Radius(x, y, z) > 0.4 ? 1100 : 1000);
            MemoryArray conductivity = TestVolumes.Real(grid, (x, y, z) => Radius(x, y, z) > 0.55 ? double.NaN : Radius(x, y, z) > 0.4 ? 1.1 : 1);
            Complex Value(int axis, double x, double y, double z) =>
                Radius(x, y, z) > 0.55 ? double.NaN : new Complex(random.NextDouble(), random.NextDouble() - 0.5);
            Source Next() => fields
                ? TestVolumes.Field(grid, conductivity, Value, frequencyHz)
                : new SarSource(TestVolumes.Real(grid, (x, y, z) => Value(0, x, y, z).Real));
            return new Volume(name, grid, density, [Next(), Next()]);
        }

        List<Volume> volumes = [Make("a.h5", seed % 2 == 0 ? TestVolumes.Graded(nx, ny, nz, 2, seed) : TestVolumes.Uniform(nx, ny, nz, 2), 1e9)];
        if (twoMeshes)
        {
            volumes.Add(Make("b.h5", TestVolumes.Uniform((int)(nx / 1.1) + 1, (int)(ny / 1.1) + 1, (int)(nz / 1.1) + 1, 2.2), seed % 2 == 0 ? 1e9 : 2e9));
        }

        double[] Each(double most) => [.. Enumerable.Range(0, 2 * volumes.Count).Select(_ => most * random.NextDouble())];
        var drive = new Drive { Rule = (Combine)random.Next(fields ? 0 : 2, 4), PowerW = Each(2), PhaseDeg = Each(360) };
        return Scene.Create(volumes, drive, new Resampling(seed % 9 == 0 ? null : 1e-3 * (0.7 + (3 * Math.Pow(random.NextDouble(), 2))), method));
    }
}
