using System.Diagnostics;
using System.Numerics;
using SarGpu.Compute.Scenes;
using SarGpu.Compute.Volumes;

namespace SarGpu.Compute.Reference;

/// <summary>Boxes of the inputs on the scene's grid, in SI units.</summary>
internal sealed class ReferenceSampler(Scene scene)
{
    public TimeSpan ReadTime { get; private set; }

    public double[] Material(Material material, Box box) =>
        Array.ConvertAll(Read(material.Grid == scene.Grid ? material.Values : new NearestArray(material.Values, material.Grid, scene.Grid), box), value => value.Real);

    /// <summary>The values of each of the source's arrays.</summary>
    public Complex[][] Source(SceneSource source, Box box) => [.. source.Arrays.Select(array => Read(array, box))];

    private Complex[] Read(ICellArray array, Box box)
    {
        var stored = new float[box.CellCount * array.FloatsPerCell];
        long start = Stopwatch.GetTimestamp();
        array.Read(box, stored);
        ReadTime += Stopwatch.GetElapsedTime(start);
        var values = new Complex[box.CellCount];
        for (int at = 0; at < values.Length; at++)
        {
            values[at] = array.FloatsPerCell == 1 ? stored[at] * array.Unit : new Complex(stored[2 * at] * array.Unit, stored[(2 * at) + 1] * array.Unit);
        }

        return values;
    }
}
