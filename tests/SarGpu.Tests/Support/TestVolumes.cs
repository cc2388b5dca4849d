using System.Numerics;
using SarGpu.Compute.Backends;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Support;

/// <summary>Volumes in memory, from functions of a cell's centre in millimetres.</summary>
internal static class TestVolumes
{
    public static Grid Uniform(int nx, int ny, int nz, double stepMm) =>
        new(Axis.Uniform(0, stepMm * 1e-3, nx), Axis.Uniform(0, stepMm * 1e-3, ny), Axis.Uniform(0, stepMm * 1e-3, nz));

    /// <summary>Cell widths wander between 0.6 and 1.4 times the step, and add up to the same lengths as <see cref="Uniform"/>.</summary>
    public static Grid Graded(int nx, int ny, int nz, double stepMm, int seed = 1)
    {
        var random = new Random(seed);
        Axis Wander(int count) =>
            new([.. Enumerable.Range(0, count + 1).Select(i => (i + (i % count == 0 ? 0 : 0.4 * (random.NextDouble() - 0.5))) * stepMm * 1e-3)]);
        return new Grid(Wander(nx), Wander(ny), Wander(nz));
    }

    public static T[] Sample<T>(Grid grid, Func<double, double, double, T> at)
    {
        var values = new T[grid.CellCount];
        for (int cell = 0; cell < values.Length; cell++)
        {
            (int i, int j, int k) = grid.CellOf(cell);
            values[cell] = at(grid.X.CentreM(i) * 1e3, grid.Y.CentreM(j) * 1e3, grid.Z.CentreM(k) * 1e3);
        }

        return values;
    }

    public static MemoryArray Real(Grid grid, Func<double, double, double, double> at) => new(grid, Sample(grid, (x, y, z) => (float)at(x, y, z)));

    public static MemoryArray Phasors(Grid grid, Func<double, double, double, Complex> at) =>
        new(grid, Sample(grid, at).SelectMany(value => new[] { (float)value.Real, (float)value.Imaginary }).ToArray(), 2);

    /// <summary>A volume of local SAR.</summary>
    public static Volume Sar(Grid grid, Func<double, double, double, double> density, Func<double, double, double, double> sar, string name = "sar.h5") =>
        new(name, grid, Real(grid, density), [new SarSource(Real(grid, sar))]);

    /// <summary>A peak field, from a function of the axis and the position.</summary>
    public static FieldSource Field(Grid grid, ICellArray conductivity, Func<int, double, double, double, Complex> at, double? frequencyHz = null) =>
        new([.. Enumerable.Range(0, 3).Select(axis => Phasors(grid, (x, y, z) => at(axis, x, y, z)))], Amplitude.Peak, conductivity)
        {
            FrequencyHz = frequencyHz,
        };

    /// <summary>A whole scene through a back end's reader, with SAR in W/kg.</summary>
    public static (float[] DensityKgM3, double[] SarWKg) ReadAll(this IBackend backend, Scene scene)
    {
        float[] density = new float[scene.Grid.CellCount], sar = new float[scene.Grid.CellCount];
        using ISceneReader reader = backend.Open(scene);
        reader.ReadLocalSar(scene.Grid.Bounds, density, sar);
        return (density, Array.ConvertAll(sar, value => value * scene.SarUnitWKg));
    }
}
