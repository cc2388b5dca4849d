using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>Compares materials on different grids. Two meshes of one body never agree cell for cell, but they agree to within a cell.</summary>
internal static class MeshComparison
{
    private const double MostUncovered = 0.01, MostMeanDifference = 0.1;

    /// <returns>A warning, where a little of the body has no sample of the other input near it.</returns>
    public static string? Densities(Material body, Material other)
    {
        double bare = UncoveredShare(body, other), beyond = UncoveredShare(other, body);
        if (Math.Max(bare, beyond) > MostUncovered)
        {
            (Material has, Material lacks) = bare >= beyond ? (body, other) : (other, body);
            throw new InputException(
                $"{lacks.Name}: it does not cover the body of {has.Name}: {100 * Math.Max(bare, beyond):G3} % of that tissue lies where it has none. " +
                "Export the same region of the same body, in the same coordinates and length unit.");
        }

        if (MeanDifference(body, other) is { } difference)
        {
            throw new InputException($"{other.Name}: its body is not that of {body.Name}: the density is {difference}. Combine only runs of one body.");
        }

        return bare > 0
            ? $"{other.Name} has no tissue within a cell of {100 * bare:G2} % of the tissue of {body.Name}, and may add no SAR there."
            : null;
    }

    /// <summary>Says how the means over tissue differ, unless they are close.</summary>
    public static string? MeanDifference(Material a, Material b)
    {
        (double first, double second) = (Mean(a), Mean(b));
        return Math.Abs(first - second) > MostMeanDifference * Math.Max(first, second) ? $"{second:G4} against {first:G4} on average" : null;
    }

    private static float[] Plane(Material material, int i)
    {
        var values = new float[material.Grid.Y.Count * material.Grid.Z.Count];
        material.Values.Read(material.Grid.Bounds with { X0 = i, X1 = i + 1 }, values);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Mean(Material material)
    {
        Grid grid = material.Grid;
        double sum = 0, tissueM3 = 0;
        for (int i = 0; i < grid.X.Count; i++)
        {
            float[] values = Plane(material, i), density = material.Tissue is { } tissue ? Plane(tissue, i) : values;
            for (int j = 0, at = 0; j < grid.Y.Count; j++)
            {
                for (int k = 0; k < grid.Z.Count; k++, at++)
                {
                    if (density[at] > 0)
                    {
                        sum += values[at] * grid.VolumeM3(i, j, k);
                        tissueM3 += grid.VolumeM3(i, j, k);
                    }
                }
            }
        }

        return material.Values.Unit * sum / tissueM3;
    }

    // The share of one body's volume for which none of the eight samples of the other around a cell's centre is tissue.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double UncoveredShare(Material body, Material other)
    {
        Grid grid = body.Grid;
        int[][] xs = Around(other.Grid.X, grid.X), ys = Around(other.Grid.Y, grid.Y), zs = Around(other.Grid.Z, grid.Z);
        double tissueM3 = 0, uncoveredM3 = 0;
        for (int i = 0; i < grid.X.Count; i++)
        {
            float[] density = Plane(body, i);
            float[][] planes = Array.ConvertAll(xs[i], plane => Plane(other, plane));
            for (int j = 0, at = 0; j < grid.Y.Count; j++)
            {
                for (int k = 0; k < grid.Z.Count; k++, at++)
                {
                    if (density[at] > 0)
                    {
                        tissueM3 += grid.VolumeM3(i, j, k);
                        uncoveredM3 += AnyTissue(planes, ys[j], zs[k], other.Grid.Z.Count) ? 0 : grid.VolumeM3(i, j, k);
                    }
                }
            }
        }

        return uncoveredM3 > 0 ? uncoveredM3 / tissueM3 : 0;
    }

    private static bool AnyTissue(float[][] planes, int[] rows, int[] cells, int rowLength)
    {
        foreach (float[] plane in planes)
        {
            foreach (int j in rows)
            {
                foreach (int k in cells)
                {
                    if (plane[(j * rowLength) + k] > 0)
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    // The last centre at or below a position, from -1, and the share of the way to the next. The outer centres hold.
    private static (int Below, double Share) Between(Axis axis, double positionM)
    {
        int cell = Math.Clamp(axis.CellAt(positionM), 0, axis.Count - 1);
        int below = positionM < axis.CentreM(cell) ? cell - 1 : cell;
        return below < 0 ? (below, 1)
            : below + 1 == axis.Count ? (below, 0)
            : (below, (positionM - axis.CentreM(below)) / (axis.CentreM(below + 1) - axis.CentreM(below)));
    }

    // For each cell, the samples that have weight at its centre; none when that is more than half a cell outside their grid.
    private static int[][] Around(Axis samples, Axis cells) =>
    [
        .. Enumerable.Range(0, cells.Count).Select(cells.CentreM).Select(int[] (centreM) =>
        {
            (int below, double share) = Between(samples, centreM);
            bool outside = centreM < samples.EdgesM[0] - (samples.WidthM(0) / 2) || centreM > samples.EdgesM[^1] + (samples.WidthM(samples.Count - 1) / 2);
            return outside ? [] : share == 0 ? [below] : share == 1 ? [below + 1] : [below, below + 1];
        }),
    ];
}
