using System.Diagnostics;
using System.Numerics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>Boxes of the inputs on the scene's grid, in SI units. A value that cannot be in tissue comes out as NaN.</summary>
internal sealed class ReferenceSampler(Scene scene)
{
    public TimeSpan ReadTime { get; private set; }

    /// <summary>With 0 for background.</summary>
    public double[] Density(Box box) => Clean(AtCentres(scene.Density, box));

    public double[] Conductivity(Material conductivity, Box box) => conductivity.Grid == scene.Density.Grid
        ? AtCentres(conductivity, box)
        : Array.ConvertAll(Interpolate(conductivity.Values, conductivity.Tissue!, box, null), value => value.Real);

    /// <summary>The values of each of the source's arrays.</summary>
    public Complex[][] Source(SceneSource source, Box box)
    {
        if (source.Grid == scene.Grid)
        {
            return [.. source.Arrays.Select(array => Read(array, box))];
        }

        if (scene.MethodFor(source) != Interpolation.Conservative)
        {
            return [.. source.Arrays.Select(array => Interpolate(array, source.Tissue, box, scene.MethodFor(source)))];
        }

        double[] sar = Remap(source.Grid, box, region =>
            (Clean(Real(source.Tissue.Values, region)), Array.ConvertAll(Real(source.Arrays[0], region), value => value >= 0 ? value : double.NaN)));
        return [Array.ConvertAll(sar, value => new Complex(value, 0))];
    }

    /// <summary>Local SAR that conserves the power of another grid's cells, which <paramref name="read"/> gives for a box of that grid.</summary>
    public double[] Remap(Grid from, Box box, Func<Box, (double[] Density, double[] Sar)> read)
    {
        Box region = from.Around(scene.Grid, scene.Grid.Around(scene.Grid, box, 1), 0);
        Box reached = scene.Grid.Around(from, region, 1).Union(box);
        (double[] density, double[] sar) = read(region);
        return ReferenceRemap.Share(new(from, region, density), sar, new(scene.Grid, reached, Density(reached)), box);
    }

    private static double[] Clean(double[] density) =>
        Array.ConvertAll(density, value => double.IsNaN(value) ? 0 : value >= 0 && double.IsFinite(value) ? value : double.NaN);

    private double[] AtCentres(Material material, Box box) =>
        Real(material.Grid == scene.Grid ? material.Values : new NearestArray(material.Values, material.Grid, scene.Grid), box);

    private Complex[] Interpolate(ICellArray array, Material tissue, Box box, Interpolation? method)
    {
        Box region = tissue.Grid.Around(scene.Grid, box, 2);
        bool real = array.FloatsPerCell == 1;
        TissueSample[] samples =
        [
            .. Read(array, region).Zip(Clean(Real(tissue.Values, region)), (value, density) =>
                density == 0 ? default : new TissueSample(density > 0 && !(real && value.Real < 0) ? value : double.NaN, 1)),
        ];
        Complex[] values = new ReferenceInterpolation(tissue.Grid, scene.Grid, method).Resample(samples, region, box);
        return real ? Array.ConvertAll(values, value => new Complex(Math.Max(value.Real, 0), 0)) : values;
    }

    private double[] Real(ICellArray array, Box box) => Array.ConvertAll(Read(array, box), value => value.Real);

    private Complex[] Read(ICellArray array, Box box)
    {
        var stored = new float[box.CellCount * array.FloatsPerCell];
        long start = Stopwatch.GetTimestamp();
        array.Read(box, stored);
        ReadTime += Stopwatch.GetElapsedTime(start);
        var values = new Complex[box.CellCount];
        double unit = array.Unit;
        for (int at = 0; at < values.Length; at++)
        {
            values[at] = stored.Length == values.Length ? stored[at] * unit : new Complex(stored[2 * at] * unit, stored[(2 * at) + 1] * unit);
        }

        return values;
    }
}
