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

    public double[] Conductivity(SceneSource source, Box box)
    {
        Material conductivity = scene.ConductivityOf(source);
        if (conductivity.Grid == scene.Density.Grid)
        {
            return AtCentres(conductivity, box);
        }

        ReferenceRefinement old = Around(box, conductivity.Tissue!, conductivity, _ => []);
        return [.. Density(box).Select((density, at) =>
            density > 0 && old.Donor(CellOf(box, at), density, null) is { } donor ? old.At(donor).Conductivity : 0)];
    }

    /// <summary>The values of each of the source's arrays.</summary>
    public Complex[][] Source(SceneSource source, Box box)
    {
        if (source.Grid == scene.Grid)
        {
            return [.. source.Arrays.Select(array => Read(array, box))];
        }

        if (!scene.IsRemappedAlone(source))
        {
            Complex[][] cells = Refine(source, box);
            return [.. source.Arrays.Select((_, w) => Array.ConvertAll(cells, cell => source.IsField ? cell[w] : cell[w] * cell[w]))];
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

    private static int[] CellOf(Box box, int at)
    {
        (int i, int j, int k) = box.CellOf(at);
        return [i, j, k];
    }

    private Complex[][] Refine(SceneSource source, Box box)
    {
        Material? beside = scene.ConductivityBeside(source);
        ReferenceRefinement old = Around(box, scene.TissueOf(source), beside, region => source.IsField
            ? [.. source.Arrays.Select(array => Read(array, region))]
            : [Array.ConvertAll(Real(source.Arrays[0], region), sar => new Complex(Math.Sqrt(sar), 0))]);
        Complex[][] cells = Array.ConvertAll(old.Refine(box), sample => sample.Components);
        if (source.Grid == scene.Density.Grid)
        {
            return cells;
        }

        double[] density = Density(box);
        double[]? conductivity = beside is null ? null : Conductivity(source, box);
        for (int at = 0; at < cells.Length; at++)
        {
            int[] cell = CellOf(box, at);
            int[]? donor = density[at] > 0 ? old.Donor(cell, density[at], conductivity?[at]) : null;
            cells[at] = donor is null ? new Complex[cells[at].Length]
                : donor.SequenceEqual(old.Parent(cell)) ? cells[at]
                : old.FromDonor(cell, donor);
        }

        return cells;
    }

    // The samples around a box, with 0 for background.
    private ReferenceRefinement Around(Box box, Material tissue, Material? conductivity, Func<Box, Complex[][]> read)
    {
        Box region = tissue.Grid.Around(scene.Grid, box, 3);
        double[] density = Clean(Real(tissue.Values, region));
        double[]? sigma = conductivity is null ? null : Real(conductivity.Values, region);
        Complex[][] arrays = read(region);
        MaterialSample[] samples =
        [
            .. density.Select((rho, at) => rho == 0
                ? new MaterialSample(0, 0, new Complex[arrays.Length])
                : new MaterialSample(rho, sigma?[at] ?? 0, Array.ConvertAll(arrays, array => array[at]))),
        ];
        return samples.All(sample => sample.Conductivity >= 0 && double.IsFinite(sample.DensityKgM3 + sample.Conductivity + sample.Power))
            ? new ReferenceRefinement(scene, tissue.Grid, region, samples)
            : throw CellFaults.Explain(scene, box);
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
